from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, linprog, milp

from colgen.engine.problem import Column, Priced, Problem
from colgen.engine.search import solve
from colgen.settings import Settings

METHODS = ["cg", "dca", "mpdca", "bdca"]
TASKS = 12


class ListPricer:
    """Prices by scanning a list. It ignores the links, so the engine has to filter."""

    levels = 1

    def __init__(self, columns):
        self.columns = columns

    def price(self, request):
        net = [c.cost - request.duals[list(c.rows)].sum() for c in self.columns]
        wanted = [c for c, cost in zip(self.columns, net, strict=True) if cost < request.thresholds[c.group]]
        return Priced(wanted, np.array([min(net)]))


def random_problem(seed, share=0.25, with_start=True):
    rng = np.random.default_rng(seed)
    sets = [rows for size in (2, 3, 4) for rows in combinations(range(TASKS), size) if rng.random() < share / size**1.5]
    start = [Column(30.0, tuple(range(k, k + 3))) for k in range(0, TASKS, 3)]
    columns = [Column(float(rng.integers(1, 20)), rows) for rows in sets] + start
    ones, four = np.ones(TASKS), np.array([4.0])
    problem = Problem(ones, ones, four, four, ListPricer(columns), start if with_start else ())
    matrix = np.array([[task in c.rows for c in columns] for task in range(TASKS)] + [[True] * len(columns)], float)
    costs, sides = [c.cost for c in columns], [*ones, 4]
    integer = milp(costs, constraints=LinearConstraint(matrix, sides, sides), integrality=np.ones(len(costs))).fun
    return problem, linprog(costs, A_eq=matrix, b_eq=sides).fun, integer


@pytest.mark.parametrize(
    "options",
    [{}, {"lp": "dual"}, {"lp": "ipm"}, {"disaggregation": "even"}, {"disaggregation": "lp"}, {"smoothing": 0.9}],
)
@pytest.mark.parametrize("method", METHODS)
def test_the_root_reaches_the_full_lp(method, options):
    for seed in range(4):
        problem, relaxed, _ = random_problem(seed, share=1.5)
        outcome = solve(problem, method, Settings(exact=True, root_only=True, **options))
        assert outcome.statistics.root_value == pytest.approx(relaxed)
        assert outcome.bound == pytest.approx(relaxed)


@pytest.mark.parametrize("method", METHODS)
def test_a_dive_gives_a_partition_between_the_bound_and_the_start(method):
    for seed in range(15):
        problem, _, integer = random_problem(seed, share=1)
        outcome = solve(problem, method)
        assert sorted(task for column in outcome.columns for task in column.rows) == list(range(TASKS))
        assert outcome.value == sum(column.cost for column in outcome.columns)
        assert outcome.bound - 1e-6 <= integer <= outcome.value + 1e-6 <= 120 + 1e-6


def test_backtracking_rescues_dives_from_dead_ends():
    problems = [random_problem(seed, share=1)[0] for seed in range(25)]
    without, with_it = ([solve(p, "cg", Settings(backtracks=count)).value for p in problems] for count in (0, 20))
    assert all(after <= before for before, after in zip(without, with_it, strict=True))
    assert sum(with_it) < sum(without)


def test_an_iteration_budget_is_kept_and_the_start_survives():
    outcome = solve(random_problem(0)[0], "cg", Settings(max_iterations=1))
    assert (outcome.statistics.iterations, outcome.value) == (1, 120)
