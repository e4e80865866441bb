import csv
import itertools

import numpy as np
import pytest
import samples
import tiny

from colgen.bidlines.arrays.month import OPEN, line_totals, to_month
from colgen.bidlines.arrays.objective import inequity, make_objective
from colgen.bidlines.heuristics.anneal import Segment, anneal
from colgen.bidlines.heuristics.energy import Energy
from colgen.bidlines.heuristics.lines import is_legal, trim
from colgen.bidlines.heuristics.local_search import Effort, improve
from colgen.bidlines.heuristics.tabu_search import tabu
from colgen.bidlines.model import Instance
from colgen.core.control import Control
from colgen.kernels.rng import new_rng

DATA = samples.SHARED / "data" / "bidlines"
FEASIBLE = [seed for seed in range(100) if next(tiny.rosters(tiny.random_instance(seed)), None)]


def all_open(month):
    return np.full(len(month.start), OPEN)


def loose_month(seed, **size):
    month = to_month(tiny.random_instance(seed, **size))
    return tiny.with_limits(month, min_credits=0, max_credits=10**15, min_days_off=0)


def totals_of_rosters(instance):
    """Indexed by [credits or days off, roster, line]."""
    return np.array([[line[1:3] for line in roster] for roster in tiny.rosters(instance)]).transpose(2, 0, 1)


@pytest.mark.parametrize("seed", FEASIBLE)
def test_reaches_the_least_inequity_from_nothing(seed):
    instance = tiny.random_instance(seed)
    month, (credits, days_off) = to_month(instance), totals_of_rosters(instance)
    owner = improve(month, all_open(month), Effort(Control(), seed, threads=1, moves=150_000))
    assert is_legal(month, owner)
    assert OPEN not in owner
    assert inequity(month, owner) == pytest.approx((credits.var(axis=1) / 120**2 + days_off.var(axis=1)).min())


@pytest.mark.parametrize("name", ["step", "truncated", "quadratic"])
@pytest.mark.parametrize("seed", FEASIBLE[:12])
def test_reaches_the_least_value_of_an_objective(seed, name):
    instance = tiny.random_instance(seed)
    month, (credits, days_off) = to_month(instance), totals_of_rosters(instance)
    start = tabu(month, Control(), seed, 0).owner
    objective = make_objective(name, month, start)
    owner = improve(month, start, Effort(Control(), seed, threads=1, moves=40_000), objective=objective)
    assert objective.value(month, owner) == pytest.approx(objective.table[credits, days_off].mean(axis=1).min())


@pytest.mark.parametrize("seed", range(40))
def test_leaves_the_fewest_credits_open(seed):
    instance = tiny.random_instance(seed, crew=2, days=6)
    month, credits = to_month(instance), {p.id: p.credits for p in instance.pairings}
    choices = itertools.product(*(list(tiny.legal_lines(instance, member)) for member in instance.crew))
    flown = [one.pairings + other.pairings for one, other in choices if not set(one.pairings) & set(other.pairings)]
    owner = improve(month, tabu(month, Control(), seed).owner, Effort(Control(), seed, threads=1, moves=60_000))
    assert is_legal(month, owner) == bool(flown)
    if flown:
        assert month.credits[owner != OPEN].sum() == max(sum(map(credits.get, ids)) for ids in flown)


@pytest.mark.parametrize("days", [12, 62, 63, 64, 100])
@pytest.mark.parametrize("seed", range(6))
def test_the_running_score_equals_the_recomputed_one(seed, days):
    month = loose_month(seed, pairings=2 * days, crew=6, days=min(days, 62))
    month = month._replace(days=days, base_days_off=month.base_days_off + days - month.days)
    generator = np.random.default_rng(seed)
    start = trim(month, generator.integers(6, size=2 * days))
    energy = Energy(np.zeros((1, 1)), 0.0, 0.0, 1e-6, np.nan, 1.0, 2.0)
    outcome = anneal(month, start, Segment(energy, np.arange(6), True, 30.0, 1.0, 3000, 2), new_rng(generator))
    assert not np.array_equal(outcome.best, start)
    assert np.array_equal(trim(month, outcome.last), outcome.last)
    assert outcome.best_score.inequity == pytest.approx(inequity(month, outcome.best))
    assert outcome.best_score.uncovered == month.credits[outcome.best == OPEN].sum()


@pytest.mark.parametrize("crew", [12, 120])
def test_a_budget_of_moves_gives_one_roster_on_any_threads(crew):
    month = loose_month(3, pairings=4 * crew, crew=crew, days=30)
    start = tabu(month, Control(), 0, 0).owner
    one, two, three = (
        improve(month, start, Effort(Control(), 5, threads=threads, moves=80_000)) for threads in (1, 2, 3)
    )
    assert np.array_equal(one, two)
    assert np.array_equal(one, three)
    assert is_legal(month, one)
    assert inequity(month, one) < inequity(month, start)
    assert inequity(month, improve(month, one, Effort(Control(), 6, moves=500))) <= inequity(month, one)


def test_stops_at_the_floor_and_on_an_interrupt():
    month = loose_month(3, pairings=48, crew=12, days=30)
    start = tabu(month, Control(), 0, 0).owner
    objective = make_objective("quadratic", month, start)
    assert np.array_equal(
        improve(month, start, Effort(Control(), 0), objective=objective, floor=objective.value(month, start)), start
    )
    reports = []
    control = Control(progress=lambda progress: (reports.append(progress), control.interrupt()))
    owner = improve(month, start, Effort(control, 0))
    assert [(report.stage, report.value) for report in reports] == [
        ("local search", pytest.approx(inequity(month, owner)))
    ]


@pytest.mark.parametrize(("pairings", "crew", "credits"), [(0, 1, 1), (0, 3, 1), (2, 1, 1), (6, 3, 0)])
def test_ends_by_itself_on_degenerate_months(pairings, crew, credits):
    month = loose_month(3, pairings=pairings, crew=crew, days=30)
    month = tiny.with_limits(month._replace(credits=month.credits * credits), max_run=10**9)
    for start in (tabu(month, Control(), 0).owner, all_open(month)):
        owner = improve(month, start, Effort(Control(), 0))
        assert is_legal(month, owner)
        assert OPEN not in owner


@pytest.mark.skipif(not DATA.is_dir(), reason="the benchmark data is absent")
@pytest.mark.parametrize("name", ["synthetic-506", "gerad-3-base2", "gerad-7-base2"])
def test_beats_the_reference_on_a_benchmark_month(name):
    month = to_month(Instance.model_validate_json((DATA / f"{name}.json").read_text()))
    reference = {row["instance"]: row for row in csv.DictReader((DATA / "reference.csv").read_text().splitlines())}
    owner = improve(month, tabu(month, Control(), 0, 0).owner, Effort(Control(), 0, moves=600_000))
    assert is_legal(month, owner)
    assert inequity(month, owner) < float(reference[name]["inequity"])
    assert line_totals(month, owner)[0].std() < 3


@pytest.mark.skipif(not DATA.is_dir(), reason="the benchmark data is absent")
def test_packs_a_short_month_almost_to_the_maximum():
    month = to_month(Instance.model_validate_json((DATA / "gerad-7-base3-short.json").read_text()))
    owner = improve(month, all_open(month), Effort(Control(), 0, moves=1_500_000))
    least = month.credits.sum() - (month.max_credits - month.base_credits).sum()
    assert is_legal(month, owner)
    assert least <= month.credits[owner == OPEN].sum() <= 1.01 * least
