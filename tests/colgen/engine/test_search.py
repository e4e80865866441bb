import subprocess
import sys
from itertools import combinations, pairwise

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from colgen import InputError
from colgen.engine import Column, Priced, Problem, solve

METHODS = ["cg", "dca", "mpdca", "bdca"]
TASKS = 12


def list_pricer(columns, groups, careful=True):
    """Prices by scanning a list. Unless `careful`, it ignores the links."""

    def price(request):
        def allowed(c):
            tasks = [-1, *(row for row in c.rows if row < TASKS), -1]
            return np.isfinite(request.links.degrees(*zip(*pairwise(tasks), strict=True), c.group)).all()

        net = {c: c.cost - request.duals[list(c.rows)] @ (c.weights or np.ones(len(c.rows))) for c in columns}
        ranking = sorted(net, key=net.get)
        best = [next((c for c in ranking if c.group == g and (not careful or allowed(c))), None) for g in range(groups)]
        return Priced([*filter(None, best), *ranking[:8]], [net.get(c, np.inf) for c in best])

    return price


def random_problem(seed, share=1.0, rich=False, careful=True):
    """Partition the tasks into four. A `rich` one has two groups, a budget row and a row to fill, and no start."""
    rng = np.random.default_rng(seed)
    sets = [rows for size in (2, 3, 4) for rows in combinations(range(TASKS), size) if rng.random() < share / size**1.5]
    start = [] if rich else [Column(30.0, tuple(range(k, k + 3))) for k in range(0, TASKS, 3)]
    columns = [Column(float(rng.integers(1, 20)), rows) for rows in sets] + start
    limits, groups = [(1, 1)] * TASKS, [(4, 4)]
    if rich:
        limits, groups = [*limits, (-np.inf, 5.5), (5, np.inf)], [(1, 2), (2, 3)]
        columns = [
            Column(c.cost + g, (*c.rows, TASKS, TASKS + 1), g, (1,) * len(c.rows) + tuple(rng.uniform(0.5, 2.5, 2)))
            for c in columns
            for g in (0, 1)
        ]
    matrix = np.zeros((len(limits) + len(groups), len(columns)))
    for k, column in enumerate(columns):
        matrix[list(column.rows), k], matrix[len(limits) + column.group, k] = column.weights or 1, 1
    rows, costs = LinearConstraint(matrix, *np.transpose(limits + groups)), [c.cost for c in columns]
    relaxed, integer = (milp(costs, constraints=rows, integrality=whole).fun for whole in (0, 1))
    lower, upper = np.transpose(limits)
    pricer = list_pricer(columns, len(groups), careful)
    return Problem(pricer, lower=lower, upper=upper, groups=groups, start=start, ceiling=200), relaxed, integer


@pytest.mark.parametrize(
    "options",
    [{}, {"lp": "dual"}, {"lp": "ipm"}, {"disaggregation": "even"}, {"disaggregation": "lp"}, {"smoothing": 0.9}],
)
@pytest.mark.parametrize("method", METHODS)
def test_the_root_reaches_the_full_lp(method, options):
    for seed in range(2):
        problem, relaxed, _ = random_problem(seed, rich=seed % 2)
        outcome = solve(problem, method=method, exact=True, settings={"root_only": True, **options})
        assert outcome.statistics.root_value == pytest.approx(relaxed)
        assert outcome.bound == pytest.approx(relaxed)


@pytest.mark.parametrize("method", METHODS)
def test_a_dive_gives_a_partition_between_the_bound_and_the_start(method):
    improved = 0
    for seed in range(8):
        problem, _, integer = random_problem(seed, careful=seed % 2)
        outcome = solve(problem, method=method)
        assert sorted(task for column in outcome.columns for task in column.rows) == list(range(TASKS))
        assert outcome.value == sum(column.cost for column in outcome.columns) <= 120
        improved += outcome.value < 120
        assert outcome.bound - 1e-6 <= integer <= outcome.value + 1e-6
    assert improved >= 6


@pytest.mark.parametrize("rich", [False, True])
@pytest.mark.parametrize("method", ["cg", "mpdca"])
def test_the_exact_tree_proves_the_optimum_or_that_there_is_none(method, rich):
    statuses = set()
    for seed in range(12):
        problem, _, integer = random_problem(seed, share=0.45, rich=rich)
        outcome = solve(
            problem, method=method, exact=True, settings={"mip_nodes": 0, "neighbourhoods": 0, "backtracks": 0}
        )
        assert outcome.status == ("infeasible" if integer is None else "optimal"), seed
        assert outcome.value == pytest.approx(np.inf if integer is None else integer)
        statuses.add(outcome.status)
    assert "optimal" in statuses


def test_a_pricer_that_ignores_branching_cannot_make_a_bound_false():
    for seed in range(8):
        problem, _, integer = random_problem(seed, careful=False)
        outcome = solve(problem, exact=True, settings={"mip_nodes": 0, "neighbourhoods": 0, "max_iterations": 400})
        assert outcome.bound - 1e-6 <= integer <= outcome.value + 1e-6


def test_a_pricer_without_bounds_proves_nothing():
    problem, _, integer = random_problem(3)
    inner, problem.pricer = problem.pricer, lambda request: Priced(inner(request).columns)
    outcome = solve(problem, exact=True, settings={"max_iterations": 300})
    assert (outcome.status, outcome.bound, outcome.gap) == ("feasible", -np.inf, np.inf)
    assert outcome.value >= integer - 1e-6


@pytest.mark.parametrize("better", [{"backtracks": 20}, {"mip_nodes": 100}, {"neighbourhoods": 5}])
def test_each_heuristic_improves_on_a_plain_dive(better):
    problems = [random_problem(seed, share=0.6)[0] for seed in range(15)]
    plain, helped = ([solve(p, settings={"backtracks": 0} | extra).value for p in problems] for extra in ({}, better))
    assert all(after <= before for before, after in zip(plain, helped, strict=True))
    assert sum(helped) < sum(plain)


def test_an_iteration_budget_is_kept_and_the_start_survives():
    outcome = solve(random_problem(0)[0], settings={"max_iterations": 1})
    assert (outcome.statistics.iterations, outcome.value) == (1, 120)


@pytest.mark.parametrize(
    ("priced", "message"),
    [
        (Priced([Column(1, (0, 5))]), "only 2 rows"),
        (Priced([Column(np.nan, (0,))]), "not finite"),
        (Priced([Column(1, (0,), 1)]), "only 1 groups"),
        (Priced([Column(1, (1,), 0, (-1,))]), "positive"),
        (Priced([Column(1, (0,), 0, (2,))]), "weight of a task"),
        (Priced([], [0, 0]), "for each of the 1 groups"),
        (Priced([Column(-1, (1,))]), "unbounded"),
    ],
)
def test_a_bad_answer_from_the_pricer_is_named(priced, message):
    with pytest.raises(InputError, match=message):
        solve(Problem(lambda request: priced, lower=[1, 1], upper=[1, np.inf]))


def test_limits_that_nothing_can_meet_are_named():
    with pytest.raises(InputError, match="row 1"):
        Problem(lambda request: Priced([]), lower=[0, 2], upper=[1, 1])


def test_the_statistics_load_neither_highs_nor_numba():
    code = "import sys; from colgen.engine import Statistics; print({'numba', 'highspy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
