import math
from dataclasses import replace

import highspy
import numpy as np
import pytest
from listed import METHODS, falsehoods, pricer_over

from colgen import InputError
from colgen.engine import Column, Priced, Problem, solve


def singles_or_pair(single, pair):
    return [Column(single, (0,)), Column(single, (1,)), Column(pair, (0, 1))]


def problem_of(columns, missed=(), pricer=None, **known):
    known = {"lower": [1, 1], "upper": 1, "groups": [(0, 6)]} | known
    tasks = int(np.logical_and(np.equal(known["lower"], 1), np.equal(known["upper"], 1)).sum())
    price, lister = pricer_over(columns, tasks, len(known["lower"]), 1, missed)
    if known.pop("listing", False):
        known["lister"] = lister
    return Problem(price if pricer is None else lambda request: pricer(price(request)), **known)


@pytest.mark.parametrize("first", range(0, 240, 60))
def test_no_bound_or_status_is_false(first):
    results = {seed: falsehoods(seed) for seed in range(first, first + 60)}
    assert {seed: found for seed, (found, _) in results.items() if found} == {}
    assert {"optimal", "infeasible"} <= {status for _, status in results.values()}


@pytest.mark.parametrize("seed", [550, 1156, 2167, 11897, 11921])
def test_cases_with_few_columns_or_vast_duals_are_judged_rightly(seed):
    assert falsehoods(seed)[0] == []


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("scale", [1e-12, 1e-7, 1, 300, 3e6, 1e15])
def test_the_optimum_is_found_from_nothing_at_any_scale(scale, exact):
    outcome = solve(problem_of(singles_or_pair(2 * scale, 3 * scale)), exact=exact)
    assert (outcome.status, outcome.value, outcome.stopped) == ("optimal", 3 * scale, "finished")


@pytest.mark.parametrize("method", METHODS)
def test_infeasibility_is_proven_without_a_ceiling(method):
    outcome = solve(problem_of([Column(7e5, (0,))]), method=method)
    assert (outcome.status, outcome.bound) == ("infeasible", math.inf)
    assert outcome.reason == "there is no solution; the pricer gave no column with row 1"


def test_a_column_that_the_pricer_misses_keeps_the_bound_down():
    columns = [*singles_or_pair(12, 7), Column(0, (0, 1, 2), 0, (1, 1, 9))]
    limits = {"lower": [1, 1, 0], "upper": [1, 1, 4], "groups": [(0, 2)]}
    outcome = solve(problem_of(columns, missed=columns[2:3], start=columns[:2], **limits), exact=True)
    assert (outcome.status, outcome.value) == ("feasible", 24)
    assert outcome.bound <= 7


def test_a_gap_that_is_small_beside_the_costs_is_not_called_optimal():
    columns = singles_or_pair(1e12, 2e12 - 1)
    outcome = solve(problem_of(columns, missed=columns[2:], start=columns[:2]), exact=True)
    assert outcome.status == "feasible"
    assert 2e12 - 100 < outcome.bound <= 2e12 - 1


def weighing(cost, weight):
    return Column(cost, (0,), 0, (weight,))


ONE_ROW = {"groups": [(0, math.inf)], "upper": math.inf}


def test_a_small_weight_beside_a_huge_one_is_not_lost():
    columns = [weighing(1e6, 1e9), weighing(1, 1)]
    outcome = solve(problem_of(columns, start=columns[:1], listing=True, lower=[1e5], **ONE_ROW), exact=True)
    assert outcome.bound <= outcome.value == 1e5


def test_an_unlimited_group_may_hide_many_light_columns():
    columns = [weighing(10, 1e6), weighing(0, 1)]
    outcome = solve(problem_of(columns, missed=columns[1:], start=columns[:1], lower=[1e6], cost_step=1, **ONE_ROW))
    assert outcome.status == "feasible" and outcome.bound <= 0


def test_an_unlimited_group_gets_a_bound_from_a_cautious_pricer():
    def cautious(priced):
        return Priced(priced.columns, np.subtract(priced.bounds, 1e-7))

    outcome = solve(problem_of([weighing(1, 2.5)], pricer=cautious, lower=[10], **ONE_ROW))
    assert 3.9999 < outcome.bound <= outcome.value == 4


def test_only_a_problem_without_limits_is_unbounded():
    columns = [weighing(-1, 100), weighing(-1, 1)]
    assert solve(problem_of(columns, lower=[0], **ONE_ROW | {"upper": 100})).value == -100
    with pytest.raises(InputError, match="unbounded"):
        solve(problem_of(columns, lower=[0], **ONE_ROW))


@pytest.mark.parametrize(("gain", "penalty"), [(1e-14, None), (1e-8, 1e6), (1e-3, 1e12)])
def test_small_gains_are_found_where_nothing_is_a_solution(gain, penalty):
    outcome = solve(problem_of([Column(-gain, (0,))], lower=[0], penalty=penalty))
    assert (outcome.status, outcome.value) == ("optimal", -gain)


@pytest.mark.parametrize(("columns", "status"), [([Column(1e7, (1,))], "optimal"), ([], "unknown")])
def test_a_pricer_that_overflows_proves_no_infeasibility(columns, status):
    price, _ = pricer_over([Column(1, (0,)), *columns], 2, 2, 1)

    def in_integers(request):
        return price(replace(request, duals=np.ceil(1024 * request.duals).astype(np.int64) / 1024))

    outcome = solve(Problem(in_integers, lower=[1, 1], upper=1))
    assert outcome.status == status
    assert columns or "give a ceiling" in outcome.reason


def test_a_lister_closes_a_problem_whose_root_gives_no_solution():
    pairs = [Column(2, rows) for rows in ((0, 1), (1, 2), (0, 2))]
    columns, limits = [*pairs, Column(50, (0, 1, 2))], {"lower": [1] * 3, "upper": 1.5}
    outcome = solve(problem_of(columns, listing=True, **limits), exact=True)
    assert (outcome.status, outcome.value) == ("optimal", 50)


@pytest.mark.parametrize(
    ("known", "message"),
    [
        (
            {"pricer": lambda priced: Priced(priced.columns, np.add(priced.bounds, 10))},
            "the pricer's bound for group 0",
        ),
        ({"bound": 2.5}, "bound.* 2.5"),
        ({"cost_step": 1}, "cost_step"),
        ({"ceiling": 1}, "ceiling"),
        ({"pricer": lambda _: None}, "must return Priced"),
        ({"pricer": lambda priced: list(priced.columns)}, "must return Priced"),
        ({"pricer": lambda priced: Priced(priced.columns, [0, 0])}, "a number for each of the 1 groups"),
        ({"pricer": lambda priced: Priced(priced.columns, [math.nan])}, "a number for each"),
        ({"pricer": lambda _: Priced(None)}, "in place of a list of columns"),
        ({"pricer": lambda _: Priced([(1.0, (0,))])}, "in place of a Column"),
        ({"pricer": lambda _: Priced([Column(1, (0.5,))])}, "whole numbers"),
        ({"pricer": lambda _: Priced([Column(1, np.array([False, True]))])}, "list of numbers"),
        ({"pricer": lambda _: Priced([Column(1, (0,), data=[1])])}, "hashable"),
        ({"pricer": lambda _: Priced([Column(1e20, (0,))])}, "under 1e20"),
        ({"pricer": lambda _: Priced([Column(1, (0,), weights=(1e15,))])}, "weight"),
    ],
)
def test_a_refuted_promise_or_a_malformed_answer_is_named(known, message):
    columns = singles_or_pair(1.4, 2.1)
    with pytest.raises(InputError, match=message):
        solve(problem_of(columns, start=columns[:2], **known), exact=True)


@pytest.mark.parametrize(
    ("options", "stopped", "reason"),
    [
        ({"settings": {"max_iterations": 1}}, "iteration limit", "max_iterations"),
        ({"time_limit": 1e-9}, "time limit", "time ran out"),
        ({}, "finished", "without a pricer's bounds"),
    ],
)
def test_it_says_why_it_stopped(options, stopped, reason):
    outcome = solve(problem_of(singles_or_pair(2, 3), pricer=lambda priced: Priced(priced.columns)), **options)
    assert outcome.stopped == stopped
    assert reason in outcome.reason


@pytest.mark.parametrize("fault", [RuntimeError("bad pivot"), MemoryError()])
def test_the_start_survives_a_failure_in_highs(monkeypatch, fault):
    def fail(_):
        raise fault

    monkeypatch.setattr(highspy.Highs, "run", fail)
    columns = singles_or_pair(2, 3)
    outcome = solve(problem_of(columns, start=columns[:2]), exact=True)
    assert (outcome.status, outcome.value, outcome.stopped) == ("feasible", 4, "failed")
    assert "HiGHS" in outcome.reason
