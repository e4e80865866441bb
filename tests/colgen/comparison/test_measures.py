import math

import pytest

import colgen
from colgen.cli.comparing import table_lines
from colgen.comparison.measures import measures
from colgen.comparison.records import Record, Trace
from colgen.comparison.study import _trace
from colgen.comparison.summary import summary
from colgen.comparison.tables import tables


def run(method, *curve, seconds=10.0, seed=0, **others):
    fields = dict.fromkeys(("master_seconds", "pricing_seconds", "subproblems", "iterations", "nodes"), 1)
    fields |= {"instance": "x", "objective": "cost", "status": "feasible", "capped": False, "key": method}
    fields |= {"root_fractional": 0, "root_value": None, "bound": None, "trace": Trace(), "improvements": curve}
    return Record(**fields | others, method=method, seed=seed, seconds=seconds, value=curve[-1][1] if curve else None)


def test_the_target_is_the_first_methods_last_value_and_the_integral_is_to_the_best():
    runs = [
        run("a", (1, 200), (8, 100)),
        run("b", (1, 200), (2, 100), (4, 50), seconds=5),
        run("c", (1, 200)),
        run("d"),
    ]
    assert [tuple(each) for each in measures(runs)] == [
        (8, 1, pytest.approx(1 + 7 * 0.75 + 2 * 0.5)),
        (2, 4, pytest.approx(1 + 0.75 + 2 * 0.5)),
        (math.inf, 0, pytest.approx(1 + 9 * 0.75)),
        (math.inf, 0, 10),
    ]


def test_a_maximised_value_is_reached_from_below():
    runs = [run("a", (1, 5), (6, 8), maximised=True), run("b", (2, 7), (3, 9), maximised=True)]
    assert [each.target_seconds for each in measures(runs)] == [6, 3]


@pytest.mark.parametrize("capped", ["a", "b"])
def test_a_capped_run_gives_no_speed_up(capped):
    runs = [run(name, (seconds, 7), capped=name == capped) for name, seconds in (("a", 9), ("b", 1))]
    assert measures(runs)[1][:2] == (1, None)
    work, short = next(table for table in tables(runs) if table.title == "Work"), summary(runs)[0]
    assert work.rows[1][work.header.index("Total speed-up")] == short.rows[1][short.header.index("Speed-up")] == "-"


def test_a_record_from_before_improvements_were_kept_has_a_curve():
    trace = Trace(seconds=(1, 2, 3), best=(None, 2e6, 1234570))
    old = run("a", (3, 1234567.5), trace=trace).model_copy(update={"improvements": None})
    assert list(old.curve) == [(2, 2e6), (3, 1234567.5)]


def test_the_summary_shows_the_spread_of_seeds_in_100_columns():
    wide = {"instance": "n" * 150, "pairings": 9, "credits_sd": 1234.5, "days_off_sd": 1.5, "bound": 1e7}
    runs = [
        run(name, (seconds * (seed + 1), 12_345_678.25), seed=seed, seconds=12_345, **wide)
        for seed in range(3)
        for name, seconds in (("destroy-repair", 1000), ("b", 0.5))
    ]
    (table,) = summary(runs)
    assert [row[table.header.index("Target s")] for row in table.rows[3:]] == ["1.00", "0.50", "1.50"]
    assert max(map(len, table_lines(table))) <= 100


def test_the_median_of_two_seeds_lies_between_them_and_never_counts_as_no_speed_up():
    runs = [run("a", (8, 1)), run("b", (1, 1)), run("a", (8, 1), seed=1), run("b", (1, 2), seed=1)]
    (table,) = summary(runs)
    assert [row[table.header.index("Speed-up")] for row in table.rows[3:]] == ["4.0", "0.0", "8.0"]


def test_a_seed_without_the_first_method_has_no_target():
    runs = [run("a", (8, 1)), run("b", (1, 1)), run("b", (1, 1), seed=1)]
    assert measures(runs)[2][:2] == (None, None)


def test_the_common_start_is_no_target_and_the_terms_are_kept():
    month = colgen.generate("bidlines", pairings=60)
    runs = colgen.compare([month], settings={"max_iterations": 1}, threads=1).runs
    assert [each.target_seconds for each in measures(runs)] == [None, None]
    assert "no target" in summary(runs)[0].note and "Terms: threads=1, max_iterations=1." in summary(runs)[0].note


def test_thinning_keeps_both_kinds_of_points_when_they_alternate():
    trace = _trace([(k, 1.0, 2.0, 9) if k % 2 else (k, None, 2.0, None) for k in range(700)])
    assert 150 <= trace.rows.count(9) <= 200 and 150 <= trace.rows.count(None) <= 201


def test_routes_have_values_before_their_search_ends():
    runs = colgen.compare(["instances/routing.json"], iterations=20_000, threads=1).runs
    assert all(len(one.curve) > 1 or one.curve[0][0] < one.seconds for one in runs)
