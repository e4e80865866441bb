"""The first-order master, columns as arrays, and the search of neighbourhoods, on problems whose columns are listed."""

import re

import numpy as np
import pytest
from listed import pricer_over
from scipy import sparse
from scipy.optimize import linprog

from colgen import InputError, Settings
from colgen.engine import Column, Columns, Priced, Problem, search, solve
from colgen.engine.params import NEIGHBOURHOOD
from dca import Paths


def timeline(seed, tasks=420, offset=0.0, **known):
    """Chains of nearby tasks in two groups, with a weighted budget row. Returns the problem and its LP's optimum."""
    rng = np.random.default_rng(seed)
    chains = [(task,) for task in range(tasks)]
    chains += [
        tuple(rng.integers(1, 4, rng.integers(2, 5)).cumsum() + rng.integers(-1, tasks)) for _ in range(30 * tasks)
    ]
    chains = [chain for chain in dict.fromkeys(chains) if chain[-1] < tasks]
    sizes, paths = np.array(list(map(len, chains))), Paths.of([(*chain, tasks) for chain in chains])
    costs, groups = rng.integers(60, 100, len(chains)) + (10 + offset) * sizes, rng.integers(2, size=len(chains))
    weights, groups[:tasks] = np.ones(len(paths.tasks)), 0
    weights[paths.first[1:] - 1] = np.where(sizes > 1, rng.integers(100, 900, len(chains)), 1)
    matrix = sparse.csr_array((weights, paths.tasks, paths.first))
    owner, before, after = Paths.of([(0, *np.add(chain, 1), 0) for chain in chains]).pairs()

    def price(request):
        degrees = np.bincount(owner, request.links.degrees(before - 1, after - 1))
        net = np.where(
            degrees <= (request.links.max_degree or 0) + 1e9 * (request.links.max_degree is None),
            costs - matrix @ request.duals,
            np.inf,
        )
        wanted = np.flatnonzero(net < request.thresholds[groups])
        wanted = wanted[np.argsort(net[wanted], kind="stable")[:tasks]]
        own = matrix[wanted]
        columns = Columns(costs[wanted], own.indptr, own.indices, groups[wanted], own.data, data=wanted)
        return Priced(columns, [net[groups == group].min(initial=np.inf) for group in (0, 1)])

    limits, counts = np.append(np.ones(tasks), 110.0 * tasks), [(0, tasks), (0, tasks // 12)]
    rows = sparse.vstack((matrix.T[[tasks]], groups[None]))
    best = linprog(costs, rows, [limits[-1], tasks // 12], matrix.T[:tasks], limits[:-1]).fun
    if known.pop("started", False):
        known["start"] = [Column(costs[task], (task, tasks), data=(task,)) for task in range(tasks)]
    return Problem(price, lower=np.append(np.ones(tasks), -np.inf), upper=limits, groups=counts, **known), best, chains


def assert_partitions(outcome, chains, tasks=420):
    assert sorted(task for column in outcome.columns for task in chains[column.data[0]]) == list(range(tasks))
    assert sum((column.weights or [1])[-1] for column in outcome.columns) <= 110 * tasks
    assert sum(column.group for column in outcome.columns) <= tasks // 12


@pytest.mark.parametrize(
    ("method", "known"),
    [
        ("cg", {}),
        ("cg", {"dual_limits": (0, 200)}),
        ("cg", {"dual_limits": (90, 95)}),
        ("mpdca", {"started": True}),
    ],
)
def test_the_root_is_proven_to_its_gap_whatever_the_limits_on_duals(method, known):
    problem, best, _ = timeline(0, **known)
    outcome = solve(problem, method=method, settings={"root_only": True})
    assert best * (1 - 1e-3) < outcome.bound <= best
    assert outcome.statistics.root_value == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize("loosened", [lambda bounds: np.subtract(bounds, 0.5), lambda _: None])
def test_the_root_ends_although_the_pricer_cannot_prove_it(loosened):
    problem, best, _ = timeline(0)
    inner = problem.pricer
    problem.pricer = lambda request: (priced := inner(request))._replace(bounds=loosened(priced.bounds))
    outcome = solve(problem, settings={"root_only": True, "max_iterations": 300})
    assert outcome.stopped == "finished" and outcome.statistics.root_value == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize("settings", [{"stabilisation": "fixed"}, {"lp": "highs"}, {"stopping": "stall"}])
def test_other_settings_reach_the_same_root(settings):
    problem, best, _ = timeline(1, tasks=100)
    outcome = solve(problem, settings={"root_only": True, "lp": "first-order"} | settings)
    assert best * (1 - 1e-3) < outcome.bound <= best + 1e-6


def test_a_step_of_whole_solutions_is_not_asked_of_their_parts():
    rng = np.random.default_rng(0)
    sets = [(task,) for task in range(24)] + [tuple(np.sort(rng.choice(24, 3, False)).tolist()) for _ in range(80)]
    price, _ = pricer_over([Column(int(rng.integers(5, 15)) + len(rows) / 4, rows) for rows in sets], 24, 24, 1)
    assert solve(Problem(price, lower=1, upper=np.ones(24), cost_step=1), exact=True).status == "optimal"


@pytest.mark.parametrize(
    ("sign", "rows", "limits"),
    [(-1, (-np.inf, 1), (-1, 0)), (-1, (-np.inf, 1), (0, np.inf)), (1, (1, np.inf), (20, 100))],
)
def test_limits_that_leave_the_lp_unbounded_give_way(sign, rows, limits):
    rng = np.random.default_rng(0)
    sets = [tuple(np.sort(rng.choice(25, 3, False)).tolist()) for _ in range(120)]
    price, _ = pricer_over([Column(sign * int(rng.integers(5, 40)), each) for each in sets], 0, 25, 1)
    known = {"lower": rows[0], "upper": np.full(25, rows[1]), "groups": [(0, np.inf if sign < 0 else 1000)]}
    best = solve(Problem(price, **known), exact=True, settings={"root_only": True}).statistics.root_value
    outcome = solve(Problem(price, **known, dual_limits=limits), settings={"lp": "first-order", "neighbourhoods": 0})
    assert (
        outcome.statistics.root_value == pytest.approx(best, rel=1e-2)
        and outcome.bound <= best + 1e-6 < outcome.value + 1
    )


def test_highs_finishes_an_exact_root():
    problem, best, _ = timeline(1)
    outcome = solve(problem, exact=True, settings={"root_only": True, "lp": "first-order"})
    assert outcome.bound == pytest.approx(best) == outcome.statistics.root_value


def test_a_constant_in_the_cost_does_not_end_the_root():
    problem, best, _ = timeline(2, offset=1e5, started=True)
    outcome = solve(problem, settings={"root_only": True})
    assert 0 <= best - outcome.bound < 0.05 * (outcome.value - best)


def test_neighbourhoods_improve_on_the_dive_and_repeat_on_two_threads():
    problem, best, chains = timeline(3, tasks=420, times=[*range(420), np.nan])
    dived = solve(problem, settings={"neighbourhoods": 0}).value
    one, other = (solve(problem, settings={"neighbourhoods": 2}, threads=2) for _ in "ab")
    assert best <= one.value < dived and one.columns == other.columns
    assert_partitions(one, chains)


def test_windows_replace_the_lp_of_a_very_large_problem(monkeypatch):
    monkeypatch.setattr(search, "NEIGHBOURHOOD", NEIGHBOURHOOD._replace(window_rows=400))
    problem, best, chains = timeline(4, times=[*range(420), np.nan], started=True)
    outcome = solve(problem, settings={"window_passes": 1})
    assert outcome.statistics.root_value is None and best <= outcome.value < 1.3 * best
    assert_partitions(outcome, chains)


def test_arrays_serve_as_a_start_and_bring_their_data_back():
    start = Columns([2, 3], [0, 1, 3], [0, 1, 2], weights=[1, 1, 2.5], data=[7, 8, 9], data_first=[0, 0, 3])
    outcome = solve(Problem(lambda _: Priced([]), lower=[1, 1, 2], upper=[1, 1, 3], start=start))
    assert outcome.columns == (Column(2, (0,), data=()), Column(3, (1, 2), 0, (1, 2.5), (7, 8, 9)))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (Columns([1], [0], [0]), "first has 1 entries, but needs 2"),
        (Columns([1], [0, 2], [0]), "first must rise from 0 to the length of rows, 1"),
        (Columns([np.nan], [0, 1], [0]), "costs must be finite"),
        (Columns([1], [0, 1], [0.5]), "rows must be a flat array of whole numbers"),
        (Columns([1], [0, 1], [5]), "there are only 2 rows"),
        (Columns([1], [0, 1], [0], groups=1), "there are only 1 groups"),
        (Columns([1], [0, 1], [0], weights=[2]), "the weight of a task must be 1"),
        (Columns([1], [0, 1], [0], data=[1, 2]), "data has 2 entries, but needs 1"),
    ],
)
def test_malformed_arrays_are_named(columns, message):
    with pytest.raises(InputError, match=re.escape(message)):
        solve(Problem(lambda _: Priced(columns), lower=[1, 1], upper=1))


@pytest.mark.parametrize(
    "known", [{"dual_limits": (1, 0)}, {"dual_limits": [1, 2, 3]}, {"times": [1]}, {"times": "ab"}]
)
def test_malformed_hints_are_named(known):
    with pytest.raises(InputError, match=next(iter(known))):
        Problem(lambda _: Priced([]), lower=[1, 1], upper=1, **known)


def test_new_settings_leave_the_keys_of_stored_comparisons_alone():
    assert repr(Settings()).endswith("max_iterations=None, step_levels=5)")
    assert repr(Settings(gap=0.1)).endswith("step_levels=5, gap=0.1)")
