import numpy as np
import pytest

from spprc import Network, Solver, TerminalCost


def random_problem(seed):
    """Keyword arguments for a small network that uses a random choice of every feature."""
    rng = np.random.default_rng(seed)
    nodes, arcs, resources = rng.integers(3, 9), rng.integers(8, 34), rng.integers(1, 4)
    ends = np.sort([rng.choice(nodes, 2, replace=False) for _ in range(arcs)], axis=1)
    name = rng.permutation(nodes)
    use = rng.integers(-2 if rng.random() < 0.3 else 0, 5, (arcs, resources)).astype(float)
    problem = {
        "tails": name[ends[:, 0]],
        "heads": name[ends[:, 1]],
        "costs": rng.integers(-9, 10, arcs) / 2,
        "consumption": use,
        "source": name[0],
        "sink": name[-1],
        "nodes": nodes,
        "initial": rng.integers(0, 3, resources),
        "upper": np.where(rng.random((nodes, resources)) < 0.8, rng.integers(5, 16, (nodes, resources)), np.inf),
        "lower": np.full((nodes, resources), -np.inf),
        "earliest": np.full((nodes, resources), -np.inf),
        "resets": np.zeros((arcs, resources), bool),
        "tags": rng.integers(-1, 5, arcs),
    }
    if rng.random() < 0.5:
        problem["lower"][name[-1]] = rng.integers(0, 7, resources)
        problem["lower"][name[1], 0] = rng.integers(0, 4)
    if rng.random() < 0.3:
        problem["earliest"][name[1:], 0] = rng.integers(0, 6, nodes - 1)
    if rng.random() < 0.3:
        problem["resets"][:, -1] = rng.random(arcs) < 0.3
    table, priced = None, ()
    if rng.random() < 0.5:
        priced = tuple(rng.permutation(resources)[: rng.integers(1, resources + 1)])
        table = np.where(rng.random((12,) * len(priced)) < 0.8, rng.integers(-6, 7, (12,) * len(priced)), np.inf)
        problem["terminal"] = TerminalCost(priced, table)
    for r in set(range(resources)) - set(priced):
        use[:, r] *= rng.choice([1, 0.75])
    return problem, priced, table


def all_paths(problem, priced, table, tag_costs):
    """Every feasible path, as arcs -> cost."""
    found = {}

    def walk(node, values, cost, arcs):
        values = np.maximum(values, problem["earliest"][node])
        if (values < problem["lower"][node]).any() or (values > problem["upper"][node]).any() or cost == np.inf:
            return
        if node == problem["sink"]:
            cell = tuple(int(values[r]) for r in priced)
            if all(0 <= k < 12 for k in cell) and (table is None or table[cell] < np.inf):
                found[arcs] = cost + (0 if table is None else table[cell])
            return
        for arc in np.flatnonzero(problem["tails"] == node):
            after = np.where(problem["resets"][arc], 0, values) + problem["consumption"][arc]
            price = problem["costs"][arc] + (tag_costs[problem["tags"][arc]] if problem["tags"][arc] >= 0 else 0)
            walk(problem["heads"][arc], after, cost + price, (*arcs, arc))

    walk(problem["source"], problem["initial"], 0.0, ())
    return found


def loaded(seed, solver):
    problem, priced, table = random_problem(seed)
    rng = np.random.default_rng(seed + 1)
    tag_costs = rng.choice([0, -1.5, 2, np.inf], 5, p=[0.4, 0.3, 0.2, 0.1])
    multipliers = rng.normal(size=(3, problem["consumption"].shape[1])) if seed % 2 else None
    solver.load(Network(**problem), tag_costs=tag_costs, multipliers=multipliers)
    return problem, all_paths(problem, priced, table, tag_costs)


def test_the_k_best_paths_are_those_of_brute_force():
    solver, feasible = Solver(), 0
    for seed in range(600):
        problem, expected = loaded(seed, solver)
        feasible += bool(expected)
        for k, below in ((1, np.inf), (4, np.inf), (3, -2.25)):
            result = solver.search(paths=k, below=below)
            costs = sorted(cost for cost in expected.values() if cost < below)[:k]
            assert result.status == ("optimal" if costs else "infeasible"), seed
            assert [path.cost for path in result.paths] == pytest.approx(costs), seed
            for path in result.paths:
                assert expected[tuple(path.arcs)] == pytest.approx(path.cost)
                assert list(path.nodes) == [problem["source"], *problem["heads"][path.arcs]]
                assert list(path.tags) == [tag for tag in problem["tags"][path.arcs] if tag >= 0]
    assert feasible > 300


@pytest.mark.parametrize("options", [{"grain": 4.0}, {"grain": np.inf}, {"label_limit": 3}])
def test_a_heuristic_gives_feasible_paths_and_a_true_bound(options):
    solver, cut_short = Solver(), 0
    for seed in range(300):
        _, expected = loaded(seed, solver)
        result, best = solver.search(paths=2, true_best=False, **options), min(expected.values(), default=np.inf)
        assert all(expected[tuple(path.arcs)] == pytest.approx(path.cost) for path in result.paths)
        assert result.bound <= best + 1e-9
        cut_short += result.status == "limit"
        if result.status != "limit":
            assert (result.path.cost if result.path else np.inf) == pytest.approx(best)
    assert cut_short > 0


def test_a_search_that_outgrows_its_buffers_solves_a_subset_sum():
    weights = np.random.default_rng(0).integers(1000, 9000, 24) * 2
    steps = np.repeat(np.arange(24), 2)
    use = np.column_stack([np.zeros(24), weights]).ravel()
    limit = weights.sum() // 4 * 2 + 1
    sums = {0}
    for weight in weights:
        sums |= {total + weight for total in sums}
    solver = Solver()
    solver.load(Network(steps, steps + 1, -use, use, source=0, sink=24, upper=limit))
    result = solver.search()
    assert result.labels > 10_000
    assert result.path.cost == -max(total for total in sums if total <= limit)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"costs": [1, np.nan]}, r"costs\[1\] is nan"),
        ({"consumption": [[1], [2], [3]]}, "consumption has shape"),
        ({"heads": [1, 7], "nodes": 3}, r"heads\[1\] is 7"),
        ({"heads": [1]}, "2 tails but 1 heads"),
        ({"consumption": [0.5, 1], "terminal": TerminalCost([0], [0, 1])}, "whole values"),
    ],
)
def test_bad_input_is_refused_by_name(change, message):
    arguments = {"tails": [0, 1], "heads": [1, 2], "costs": [1, 1], "consumption": [1, 1], "source": 0, "sink": 2}
    with pytest.raises(ValueError, match=message):
        Network(**arguments | change)
