"""The answer does not depend on the units of costs or resources, nor on the multipliers."""

import sys

import numpy as np
import pytest
from walks import all_paths, random_problem

from spprc import Network, Round, harvest

LIMITS = ("consumption", "initial", "upper", "lower", "earliest", "total_lower", "total_upper")


def cases(count):
    """Problems without a terminal cost, whose resources may be in any unit, with the least cost of a path."""
    for seed in range(count):
        problem, _ = random_problem(seed, cyclic=seed % 2, plain=seed % 3 == 0)
        if "terminal" not in problem:
            yield seed, problem, all_paths(problem)


@pytest.mark.parametrize(("money", "unit"), [(1e-13, 1), (1e17, 1), (1, 1e-12), (1, 1e9 / 3), (1e-9, 1e12 / 7)])
def test_any_unit_gives_the_same_path(money, unit):
    for seed, problem, paths in cases(300):
        scaled = problem | {name: problem[name] * unit for name in LIMITS} | {"costs": problem["costs"] * money}
        result, best = Network(**scaled).solve(), min((cost for cost, _ in paths.values()), default=np.inf)
        assert result.status == ("optimal" if paths else "infeasible"), seed
        assert result.bound / money == pytest.approx(best), seed
        assert not paths or paths[tuple(result.path.arcs)][0] == best


def test_an_offset_hides_no_difference():
    """Every path pays 1e13 on its way out of the source."""
    for seed, problem, paths in cases(300):
        if seed % 2 == 0 and paths:
            costs = problem["costs"] + 1e13 * (problem["tails"] == problem["source"])
            result = Network(**problem | {"costs": costs}).solve()
            assert result.bound - 1e13 == min(cost for cost, _ in paths.values()), seed


@pytest.mark.parametrize("size", [1e9, 1e17, 1e99])
def test_multipliers_affect_speed_alone(size):
    for seed, problem, paths in cases(200):
        multipliers = size * np.random.default_rng(seed).normal(size=(2, problem["consumption"].shape[1])).clip(-2, 2)
        result = Network(**problem).solve(multipliers=multipliers)
        assert result.bound == min((cost for cost, _ in paths.values()), default=np.inf), seed


def fork(costs=(1, 1, 9)):
    return Network([0, 1, 0], [1, 2, 2], costs, [5, 6, 2], source=0, sink=2, upper=20, tags=[0, 1, 2])


def test_numbers_that_would_overflow_are_refused():
    with pytest.raises(ValueError, match=r"multipliers.*1e\+308"):
        fork().solve(multipliers=[1e308])
    with pytest.raises(ValueError, match="overflow"):
        fork([1e308, 1e308, np.inf]).solve()
    assert fork([sys.float_info.max, 1, 9]).solve().path.cost == 9


def test_a_small_negative_cycle_is_unbounded_and_a_free_one_is_not():
    def status(costs):
        return Network([0, 1, 2, 3, 1], [1, 2, 3, 1, 4], costs, source=0, sink=4).solve(label_limit=10_000).status

    assert status([1e-12, 1e-12, 1e-12, -3e-12, 0]) == "unbounded"
    assert status([0.7, 0.1, 0.2, -0.3, 0]) != "unbounded"


@pytest.mark.parametrize("limit", ["renew_after", "settle_after", "label_limit"])
def test_a_harvest_without_a_limit_has_a_true_bound(limit):
    crop = harvest(fork(), [Round([0])], below=99, **{limit: sys.maxsize})
    assert (crop.costs.tolist(), crop.bounds.tolist()) == ([2], [2])


def test_a_harvest_that_is_stopped_keeps_no_bound_of_an_earlier_round():
    polls = iter([False, True])
    rounds = [Round([0], [0, 0, 0])] * 200_000 + [Round([0], [-50, 0, 0])]
    assert harvest(fork(), rounds, below=99, stop=lambda: next(polls)).bounds[0] <= -48


def test_a_fractional_label_limit_ends_the_search():
    assert fork().solve(label_limit=1.5).status == "limit"
