import ast
import runpy
from functools import cache
from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
import samples
from scipy.optimize import LinearConstraint, milp

from colgen.engine import solve

EXAMPLES = samples.ROOT / "examples"


@cache
def example(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"))


def optimum(columns, costs, lower, upper, whole=1):
    """Each column is a list of rows."""
    matrix = np.array([np.bincount(column, minlength=len(lower)) for column in columns]).T
    return milp(costs, constraints=LinearConstraint(matrix, lower, upper), integrality=whole).fun


def test_examples_import_public_modules_alone():
    trees = [ast.parse(path.read_text()) for path in EXAMPLES.glob("*.py")]
    modules = {node.module for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    assert {name for name in modules if name.startswith(("colgen", "dca", "spprc"))} == {"colgen.engine", "dca"}


@pytest.mark.parametrize(
    ("name", "start"), [("cutting_stock", "453 rolls, optimal"), ("aggregation_alone", "LP value")]
)
def test_an_example_runs_as_a_program(name, start, capsys):
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    assert capsys.readouterr().out.startswith(start)


@pytest.mark.parametrize("seed", range(20))
def test_cutting_stock_proves_the_optimum(seed):
    rng = np.random.default_rng(seed)
    widths, demands = rng.choice(range(9, 30), 4, replace=False).tolist(), rng.integers(1, 30, 4).tolist()
    patterns = [np.repeat(range(4), counts) for counts in product(range(6), repeat=4) if np.dot(counts, widths) <= 50]
    outcome = example("cutting_stock")["cut"](50, widths, demands)
    fewest = round(optimum(patterns, np.ones(len(patterns)), demands, np.inf))
    assert (outcome.status, outcome.value) == ("optimal", fewest)
    assert (np.bincount([k for column in outcome.columns for k in column.rows]) >= demands).all()


@pytest.mark.parametrize("method", ["cg", "mpdca"])
def test_crew_scheduling_proves_the_optimum(method, tmp_path):
    statuses = set()
    for seed in range(10):
        rng = np.random.default_rng(seed)
        start = np.sort(rng.integers(0, 100, 11))
        finish = start + rng.integers(3, 12, 11)
        moves = {
            (a, b): rng.integers(1, 50)
            for a, b in combinations(range(11), 2)
            if finish[a] <= start[b] and rng.random() < 0.7
        }
        numbers = [
            11,
            60,
            *np.column_stack((start, finish)).ravel(),
            *np.ravel([(a + 1, b + 1, c) for (a, b), c in moves.items()]),
        ]
        (tmp_path / "csp.txt").write_text(" ".join(map(str, numbers)))
        duties = [
            d
            for size in range(1, 8)
            for d in combinations(range(11), size)
            if set(pairwise(d)) <= set(moves) and finish[d[-1]] - start[d[0]] <= 60
        ]
        sides = [1] * 11 + [3 + seed % 3]
        best = optimum([(*d, 11) for d in duties], [sum(map(moves.get, pairwise(d))) for d in duties], sides, sides)
        code = example("crew_scheduling")
        outcome = code["schedule"](*code["read"](tmp_path / "csp.txt"), sides[-1], method)
        assert (outcome.status, outcome.value) == (("infeasible", np.inf) if best is None else ("optimal", round(best)))
        statuses.add(outcome.status)
    assert len(statuses) == 2


@pytest.mark.parametrize("seed", range(5))
def test_vehicle_routing_proves_the_optimum(seed, tmp_path):
    rng = np.random.default_rng(seed)
    places, demand, ready = rng.integers(0, 30, (8, 2)), rng.integers(8, 15, 8), rng.integers(0, 90, 8)
    demand[0] = ready[0] = 0
    due, service = np.append(250, ready[1:] + 60), np.append(0, np.full(7, 10))
    table = np.column_stack((range(8), places, demand, ready, due, service))
    (tmp_path / "r.txt").write_text(
        "R\nVEHICLE\n25 35\nCUSTOMER\n" + "\n".join(" ".join(map(str, row)) for row in table)
    )
    routes = {}
    for stops in (s for size in range(1, 5) for s in permutations(range(1, 8), size) if demand[list(s)].sum() <= 35):
        time = length = late = 0
        for a, b in pairwise((0, *stops, 0)):
            leg = int(10 * np.hypot(*(places[a] - places[b]))) / 10
            time, length = max(time + service[a] + leg, ready[b]), length + leg
            late += time > due[b] + 1e-9
        if not late:
            routes[tuple(stop - 1 for stop in stops)] = length
    code = example("vehicle_routing")
    outcome = solve(code["routing_problem"](*code["read"](tmp_path / "r.txt")), exact=True)
    assert outcome.status == "optimal"
    assert sum(routes[column.rows] for column in outcome.columns) == pytest.approx(outcome.value)
    assert outcome.value == pytest.approx(optimum(list(routes), list(routes.values()), np.ones(7), 1))


@pytest.mark.parametrize("seed", range(4))
def test_aggregation_alone_solves_the_full_lp_on_fewer_rows(seed):
    code = example("aggregation_alone")
    columns, costs, start = code["shifts"](80, seed)
    value, rows = code["solve_lp"](80, columns, costs, start)
    assert value == pytest.approx(optimum(columns, costs, np.ones(80), 1, whole=0))
    assert rows < 60


@pytest.mark.parametrize("seed", range(3))
def test_depots_proves_the_optimum(seed):
    rng, fleets = np.random.default_rng(seed), np.array([2, 3])
    order, costs = np.append([0, 0], 1 + rng.permutation(7)), rng.integers(1, 50, (9, 9))
    costs[(order[:, None] >= order) & (order > 0) | (order[:, None] + order == 0)] = -1
    costs[:2, 2:] += 100
    trips = 2 + np.argsort(order[2:])
    tours = [(depot, *own, depot) for depot in (0, 1) for size in range(1, 8) for own in combinations(trips, size)]
    prices = [sum(costs[arc] for arc in pairwise(tour)) for tour in tours]
    best = optimum([tour[1:] for tour in tours], prices, [0, 0, *[1] * 7], [*fleets, *[1] * 7])
    outcome = example("depots")["schedule"](fleets, costs, exact=True)
    assert (outcome.status, outcome.value) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("seed", range(4))
def test_assignment_proves_the_optimum(seed, tmp_path):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 100, (3, 16))
    costs, capacities = 111 - weights + rng.integers(-10, 11, weights.shape), weights.sum(axis=1) * 8 // 30
    (tmp_path / "gap.txt").write_text(" ".join(map(str, [3, 16, *costs.flat, *weights.flat, *capacities])))
    code, loads = example("assignment"), np.repeat(np.eye(3), 16, axis=1) * weights.ravel()
    outcome = solve(code["assignment_problem"](*code["read"](tmp_path / "gap.txt")), exact=True)
    rows = [LinearConstraint(np.tile(np.eye(16), 3), 1, 1), LinearConstraint(loads, ub=capacities)]
    best = milp(costs.ravel(), constraints=rows, integrality=1, options={"mip_rel_gap": 0}).fun
    assert (outcome.status, outcome.value) == ("optimal", round(best))


@pytest.mark.parametrize("seed", range(3))
def test_capacitated_routing_proves_the_optimum(seed, tmp_path):
    rng = np.random.default_rng(seed)
    places, demand = rng.integers(0, 99, (11, 2)), np.append(0, rng.integers(7, 12, 10))
    lines = ["NAME : A-n11-k4", "CAPACITY : 28", "NODE_COORD_SECTION"]
    lines += [f"{k} {x} {y}" for k, (x, y) in enumerate(places, 1)] + ["DEMAND_SECTION"]
    lines += [f"{k} {own}" for k, own in enumerate(demand, 1)] + ["DEPOT_SECTION", "1", "-1", "EOF"]
    (tmp_path / "a.vrp").write_text("\n".join(lines))
    routes = [s for size in range(1, 5) for s in permutations(range(1, 11), size) if demand[list(s)].sum() <= 28]
    lengths = [sum(round(np.hypot(*(places[a] - places[b]))) for a, b in pairwise((0, *s, 0))) for s in routes]
    code, sides = example("capacitated_routing"), [4] + [1] * 10
    outcome = solve(code["routing_problem"](*code["read"](tmp_path / "a.vrp")), exact=True)
    best = optimum([(0, *stops) for stops in routes], lengths, sides, sides)
    assert (outcome.status, outcome.value) == ("optimal", round(best))
