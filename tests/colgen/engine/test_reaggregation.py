import signal

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import colgen
from colgen.engine import Column, Priced, Problem, solve
from colgen.engine.batch import Batch
from colgen.engine.heuristics.splitting import split
from colgen.engine.master.highs_master import HighsMaster
from colgen.engine.params import REAGGREGATION

SLOTS = 4


def balancing(count, seed=0, timed=True, **known):
    """Each column takes one task from each slot, and costs the square of their sum. A perfect solution is planted."""
    rng = np.random.default_rng(seed)
    sizes = rng.integers(-20, 21, (SLOTS, count))
    sizes[-1] = -sizes[:-1].sum(axis=0)
    sizes = rng.permuted(sizes, axis=1).ravel()

    def column(rows):
        return Column(float(sizes[list(rows)].sum() ** 2), tuple(map(int, rows)))

    def price(request):
        """Draws columns that the links allow."""
        links, draws = request.links, np.random.default_rng(int(np.abs(request.duals).sum() * 1000))
        rows = np.full((SLOTS, 3000), -1)
        for slot in range(SLOTS):
            free = slot * count + np.flatnonzero(links.enter[slot * count : (slot + 1) * count] != -1)
            following = links.successor[rows[slot - 1]] if slot else rows[0]
            rows[slot] = np.where(following >= 0, following, draws.choice(free, 3000) if len(free) else -1)
        rows = rows[:, (rows >= 0).all(axis=0)]
        net = sizes[rows].sum(axis=0) ** 2 - request.duals[rows].sum(axis=0)
        return Priced([column(rows[:, k]) for k in np.argsort(net)[:200] if net[k] < request.thresholds[0]])

    start = [column(range(k, SLOTS * count, count)) for k in range(count)]
    times = np.repeat(np.arange(SLOTS), count) if timed else None
    return Problem(price, lower=1, upper=np.ones(SLOTS * count), start=start, times=times, **{"bound": 0} | known)


@pytest.fixture
def masters(monkeypatch):
    """The rows of every LP that HiGHS is given."""
    rows, pass_model = [], HighsMaster._pass_model
    monkeypatch.setattr(
        HighsMaster, "_pass_model", lambda self: (pass_model(self), rows.append(self._highs.getNumRow()))
    )
    return rows


@pytest.mark.parametrize("timed", [True, False])
def test_any_problem_is_improved_by_small_masters(masters, timed):
    problem = balancing(200, timed=timed)
    outcome = solve(problem, method="bdca", settings={"max_iterations": 250})
    assert sorted(row for column in outcome.columns for row in column.rows) == list(range(problem.rows))
    assert outcome.value < 0.1 * sum(column.cost for column in problem.start)
    assert outcome.statistics.iterations <= 250
    assert 0 < max(masters) <= REAGGREGATION.rows + SLOTS + 1


@pytest.mark.parametrize("objective", ["quadratic", "truncated"])
def test_the_master_of_a_large_month_stays_small(masters, objective):
    month, options = colgen.generate("bidlines", pairings=1200, seed=1), {"objective": objective, "threads": 1}
    start = colgen.check(month, colgen.solve(month, method="tabu", **options))
    result = colgen.solve(month, method="bdca", settings={"max_iterations": 250}, **options)
    verdict = colgen.check(month, result)
    assert verdict.legal and verdict.complete
    assert verdict.credits.sd < 0.75 * start.credits.sd
    assert max(row.rows for row in result.statistics.log) <= max(masters) < 200


def test_a_run_repeats():
    one, other = (solve(balancing(60), method="bdca", seed=3, settings={"max_iterations": 60}) for _ in range(2))
    assert one.columns == other.columns


def test_the_whole_lp_takes_over_where_the_bound_stays_far():
    problem = balancing(110, bound=-1e9)
    outcome = solve(problem, method="bdca", settings={"max_iterations": 1000}, progress=until_whole)
    rows = [row.rows for row in outcome.statistics.log if row.rows]
    assert rows[0] <= REAGGREGATION.rows + SLOTS + 1
    assert max(rows) == problem.rows + 1


def test_clusters_can_come_from_the_lp_alone():
    settings = {"aggregate_around": "lp", "max_iterations": 1}
    assert solve(balancing(200), method="bdca", settings=settings).statistics.log[0].rows == 201


@pytest.mark.parametrize("width", REAGGREGATION.widths)
def test_a_cut_keeps_only_links_of_the_chosen_columns(width):
    problem = balancing(200)
    solution = Batch.listing(problem.start)
    for seed in range(20):
        chosen, links = split(problem, solution, np.zeros(200), width, np.random.default_rng(seed))
        _, *pairs = solution.paths.take(chosen).pairs()
        assert set(map(tuple, links)) < set(zip(*pairs, strict=True))
        assert REAGGREGATION.rows <= SLOTS * len(chosen) - len(links) < REAGGREGATION.rows + SLOTS


def test_it_goes_on_without_a_bound():
    log = solve(balancing(200, bound=-np.inf), method="bdca", settings={"max_iterations": 100}).statistics.log
    assert sum(0 < row.rows < 200 for row in log) >= 3


def test_ctrl_c_keeps_the_gains_that_are_not_yet_offered():
    problem, values = balancing(1000), []

    def interrupt(row):
        if row.rows:
            values.append(row.value)
            signal.raise_signal(signal.SIGINT)

    outcome = solve(problem, method="bdca", progress=interrupt)
    assert (outcome.stopped, len(values)) == ("interrupted", 1)
    assert values[0] <= outcome.value < sum(column.cost for column in problem.start)


@pytest.mark.parametrize("seed", range(3))
def test_an_exact_search_with_groups_and_a_capacity_agrees_with_a_mip(seed):
    rng, tasks = np.random.default_rng(seed), 140
    pairs = [(a, b) for a in range(tasks) for b in (a + 1, a + 3) if b < tasks]
    columns = [
        Column(int(rng.integers(-5, 20)), (*pair, tasks), group, (1, 1, 1 + group))
        for pair in pairs
        for group in (0, 1)
    ]
    start = [one for one in columns if one.group == 0 and one.rows[0] % 2 == 0 and one.rows[1] == one.rows[0] + 1]
    matrix, costs = np.zeros((tasks + 1, len(columns))), np.array([one.cost for one in columns])
    for k, one in enumerate(columns):
        matrix[list(one.rows), k] = one.weights

    steps = np.pad(pairs, ((0, 0), (1, 1)), constant_values=-1)

    def price(request):
        allowed = [np.isfinite(request.links.degrees(steps[:, :-1], steps[:, 1:], g)).all(axis=1) for g in (0, 1)]
        net = np.where(np.column_stack(allowed), (costs - request.duals @ matrix).reshape(-1, 2), np.inf)
        return Priced([columns[k] for k in np.flatnonzero(net < request.thresholds)], net.min(axis=0))

    lower, upper = [1] * tasks + [0], [1] * tasks + [90]
    problem = Problem(price, lower=lower, upper=upper, groups=[(0, tasks)] * 2, start=start, cost_step=1)
    outcome = solve(problem, method="bdca", exact=True, settings={"neighbourhoods": 1})
    best = milp(costs, constraints=LinearConstraint(matrix, lower, upper), integrality=1)
    assert (outcome.status, outcome.value) == ("optimal", round(best.fun))


def test_the_published_bdca_leaves_cg_its_master():
    month, options = colgen.generate("bidlines", pairings=750), {"method": "cg", "threads": 1}
    logs = [
        colgen.solve(month, settings={"max_iterations": 2, "aggregate_around": around}, **options).statistics.log
        for around in ("incumbent", "lp")
    ]
    assert [row.value for row in logs[0]] == [row.value for row in logs[1]]


def test_without_neighbourhoods_the_whole_lp_follows_even_near_the_bound():
    outcome = solve(
        balancing(110), method="bdca", settings={"neighbourhoods": 0, "max_iterations": 1000}, progress=until_whole
    )
    assert max(row.rows for row in outcome.statistics.log) > 440


def until_whole(row):
    if row.rows > 440:
        signal.raise_signal(signal.SIGINT)
