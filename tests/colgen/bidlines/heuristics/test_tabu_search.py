import numpy as np
import pytest
import samples
import tiny

from cachedjit import kernel
from colgen.bidlines.arrays.month import OPEN, line_totals, to_month
from colgen.bidlines.arrays.objective import inequity
from colgen.bidlines.heuristics.energy import CREDITS_SQUARED, DAYS_OFF_SQUARED
from colgen.bidlines.heuristics.lines import is_legal, to_lines
from colgen.bidlines.heuristics.params import TABU
from colgen.bidlines.heuristics.tabu_costs import adjust_weights, new_costs, violation
from colgen.bidlines.heuristics.tabu_moves import EVEN_CREDITS, Context, find_move
from colgen.bidlines.heuristics.tabu_search import advance, new_search, tabu
from colgen.bidlines.model import Instance
from colgen.core.control import Control

DATA = samples.SHARED / "data" / "bidlines"


@pytest.mark.parametrize("seed", range(80))
def test_finds_a_complete_roster_exactly_when_one_exists(seed):
    instance = tiny.random_instance(seed)
    month = to_month(instance)
    result = tabu(month, Control(), seed)
    exists = next(tiny.rosters(instance), None) is not None
    assert result.legal == is_legal(month, result.owner)
    assert (result.legal and OPEN not in result.owner) == exists
    assert (result.first_legal_iteration is not None) == exists


@pytest.mark.parametrize("seed", range(20))
def test_incremental_costs_equal_recomputed_ones(seed):
    month = to_month(tiny.random_instance(seed, pairings=40, crew=9, days=20))
    search = new_search(month, seed)
    for until in range(1, 2000, 97):
        advance(month, search, until)
        lines = to_lines(month, search.journal.owner)
        costs = new_costs(month, lines)
        assert np.array_equal(search.costs.faults, costs.faults)
        assert np.array_equal(search.costs.total, costs.faults.sum(axis=1))
        assert search.tally[DAYS_OFF_SQUARED] == (lines.days_off**2).sum()
        assert search.tally[CREDITS_SQUARED] == (lines.credits**2).sum()
        for faults, violators, count in zip(
            costs.faults, search.costs.violators, search.costs.violator_count, strict=True
        ):
            assert sorted(violators[:count]) == list(np.flatnonzero(faults))


@kernel
def _find_move(month, search, now, kind):
    return find_move(month, search, now, kind)


@pytest.mark.parametrize("seed", range(20))
def test_a_move_changes_the_objective_as_predicted(seed):
    instance = tiny.random_instance(seed, pairings=40, crew=9, days=20)
    limits = [{"days": 2, "max_credits": 300}, {"days": 7, "max_credits": 500}] * (seed % 2)
    month = to_month(instance.replace(rules=instance.rules.replace(rolling_credit_limits=limits)))
    search = new_search(month, seed)
    now = Context(1, True, search.lines.credits.mean(), search.lines.days_off.mean(), 0.0)

    def objective(owner):
        lines = to_lines(month, owner)
        costs = new_costs(month, lines)
        credits = (lines.credits - now.mean_credits) / month.credits_per_day_off
        squares = (credits**2).sum(), ((lines.days_off - now.mean_days_off) ** 2).sum()
        return violation.py_func(costs) + costs.weights[-2:] @ squares

    kinds = [*np.flatnonzero(search.costs.violator_count), EVEN_CREDITS, EVEN_CREDITS + 1]
    moves = [move for kind in kinds if (move := _find_move(month, search, now, kind)).pairing >= 0]
    assert moves
    for move in moves:
        moved = search.journal.owner.copy()
        moved[move.pairing] = move.target
        assert move.change == pytest.approx(objective(moved) - objective(search.journal.owner), abs=1e-6)


@kernel
def _adjust(weights, legal, seen):
    adjust_weights(weights, legal, seen)


@pytest.mark.parametrize(
    ("share", "factors"), [(0.1, [1.5, 1 / 1.5, 1.5, 1 / 1.5, 1, 1]), (0.3, [1] * 6), (0.5, [1, 1, 1, 1, 1.5, 1.5])]
)
def test_weights_follow_the_share_of_legal_rosters(share, factors):
    weights = np.ones(6)
    _adjust(weights, int(share * TABU.period), 0b0101)
    assert weights == pytest.approx(factors)


def test_a_seed_repeats_and_another_differs():
    month = to_month(tiny.random_instance(1, pairings=40, crew=12, days=30))
    one, again, other = (tabu(month, Control(), seed, 7000).owner for seed in (1, 1, 2))
    assert np.array_equal(one, again)
    assert not np.array_equal(one, other)


def test_an_expired_control_still_gives_lines_without_conflicts():
    month = tiny.with_limits(to_month(tiny.random_instance(1, pairings=40, crew=6)), min_credits=0, min_days_off=0)
    result = tabu(month, Control(0.0), 0)
    assert result.iterations == 0
    assert result.legal
    assert OPEN in result.owner


@pytest.mark.skipif(not DATA.is_dir(), reason="the benchmark data is absent")
@pytest.mark.parametrize("name", ["synthetic-291", "gerad-7-base3", "gerad-5-base1-personal"])
def test_phase_two_evens_out_a_benchmark_month(name):
    month = to_month(Instance.model_validate_json((DATA / f"{name}.json").read_text()))
    result = tabu(month, Control(), 0)
    assert is_legal(month, result.owner)
    assert OPEN not in result.owner
    assert (
        inequity(month, result.owner) < (result.first_legal_credits_sd / 120) ** 2 + result.first_legal_days_off_sd**2
    )
    assert line_totals(month, result.owner)[0].std() < 150
