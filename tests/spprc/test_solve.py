import numpy as np
import pytest
from walks import all_paths, random_problem

from spprc import Extension, Network, Round, harvest


def random_case(seed, cyclic, plain=False, rule="walk"):
    problem, terminal = random_problem(seed, cyclic, plain)
    rng, nodes = np.random.default_rng(seed + 1), problem["nodes"]
    options = {"tag_costs": rng.choice([0, -1.5, 2, np.inf], 5, p=[0.45, 0.3, 0.2, 0.05])}
    if seed % 2:
        options["multipliers"] = rng.normal(size=(3, problem["consumption"].shape[1]))
    ng = None
    if rule == "elementary":
        ng, options["elementary"] = [set(range(nodes))] * nodes, True
    if rule == "ng":
        ng = options["ng"] = [set(np.flatnonzero(rng.random(nodes) < 0.5).tolist()) for _ in range(nodes)]
    return problem, options, all_paths(problem, terminal, options["tag_costs"], ng)


def assert_feasible(result, problem, expected):
    assert len({tuple(path.arcs) for path in result.paths}) == len(result.paths)
    for path in result.paths:
        cost, resources = expected[tuple(path.arcs)]
        assert path.cost == pytest.approx(cost)
        assert path.resources == pytest.approx(resources)
        assert path.nodes == [problem["source"], *problem["heads"][path.arcs]]
        assert path.tags == [tag for tag in problem["tags"][path.arcs] if tag >= 0]


KINDS = [
    (False, False, "walk"),
    *((True, plain, rule) for plain in (False, True) for rule in ("walk", "elementary", "ng")),
]


@pytest.mark.parametrize(("cyclic", "plain", "rule"), KINDS)
def test_the_k_best_paths_are_those_of_brute_force(cyclic, plain, rule):
    feasible = 0
    for seed in range(300):
        problem, options, expected = random_case(seed, cyclic, plain, rule)
        network, feasible = Network(**problem), feasible + bool(expected)
        for k, below, true_best in ((1, np.inf, True), (4, np.inf, True), (3, -2.25, True), (5, 1.25, False)):
            result = network.solve(paths=k, below=below, true_best=true_best, **options)
            costs = sorted(cost for cost, _ in expected.values() if cost < below)[: k if true_best else 1]
            assert result.status == ("optimal" if costs else "infeasible"), (seed, k)
            assert [path.cost for path in result.paths][: k if true_best else 1] == pytest.approx(costs), (seed, k)
            assert all(path.cost < below for path in result.paths)
            assert_feasible(result, problem, expected)
    assert feasible > 80


@pytest.mark.parametrize(
    ("cyclic", "heuristic"),
    [
        (False, {"grain": 4.0}),
        (False, {"grain": np.inf}),
        (False, {"label_limit": 3}),
        (True, {"label_limit": 6}),
        (True, {"beam": 1}),
    ],
)
def test_a_search_that_is_cut_short_says_so_and_has_a_true_bound(cyclic, heuristic):
    cut_short = 0
    for seed in range(200):
        problem, options, expected = random_case(seed, cyclic, cyclic and seed % 3 > 0, "elementary")
        result = Network(**problem).solve(paths=2, true_best=False, **options, **heuristic)
        best = min((cost for cost, _ in expected.values()), default=np.inf)
        assert_feasible(result, problem, expected)
        assert result.bound <= best + 1e-9
        cut_short += result.status == "limit"
        if result.status != "limit":
            assert (result.path.cost if result.path else np.inf) == pytest.approx(best), seed
    assert cut_short > 0


def complete_graph(seed, nodes, capacity):
    rng = np.random.default_rng(seed)
    places, demand = rng.uniform(0, 100, (nodes, 2)), rng.integers(0, 9, nodes)
    tails, heads = np.nonzero(~np.eye(nodes, dtype=bool))
    costs = np.hypot(*(places[tails] - places[heads]).T) - rng.uniform(10, 60, nodes)[heads]
    return Network(tails, heads, costs, demand[heads], source=0, sink=0, upper=capacity)


def test_both_algorithms_agree_on_tours_too_long_to_enumerate():
    for seed in range(12):
        network = complete_graph(seed, 15, 30)
        bidirectional, best_first = network.solve(elementary=True), network.solve(elementary=True, paths=2)
        assert bidirectional.status == best_first.status == "optimal"
        assert bidirectional.path.cost == pytest.approx(best_first.path.cost)


@pytest.mark.parametrize("paths", [1, 2])
@pytest.mark.parametrize(
    "limit", [{"label_limit": 5000}, {"memory_limit": 1e6}, {"stop": lambda: True}, {"time_limit": 0.05}]
)
def test_limits_end_a_hopeless_search(limit, paths):
    result = complete_graph(0, 150, 400).solve(elementary=True, paths=paths, **limit)
    assert result.status == "limit"
    assert result.labels <= limit.get("label_limit", np.inf) + 2
    assert all(len(set(path.nodes)) == len(path.nodes) - 1 for path in result.paths)


def test_a_search_that_outgrows_its_buffers_solves_a_subset_sum():
    weights = np.random.default_rng(0).integers(100, 900, 22) * 2
    steps, use = np.repeat(np.arange(22), 2), np.column_stack([np.zeros(22), weights]).ravel()
    limit, sums = weights.sum() // 4 * 2 + 1, {0}
    for weight in weights:
        sums |= {total + weight for total in sums}
    result = Network(steps, steps + 1, -use, use, source=0, sink=22, upper=limit).solve()
    assert result.labels > 10_000
    assert result.path.cost == -max(total for total in sums if total <= limit)


def tire(arc, values, data):
    """The last resource grows with the first, and high values cost extra."""
    values[-1] += np.floor(values[0] * data[0]) * (arc % 2)
    return np.inf if values[-1] > 14 else 0.5 * max(0.0, values[-1] - 6)


def fold(arc, values, data):
    values[-1] = abs(values[-1] - 3)
    return 0.0


@pytest.mark.parametrize(("function", "monotone"), [(tire, True), (fold, False)])
def test_an_extension_function_gives_the_paths_of_brute_force(function, monotone):
    extension, feasible = Extension(function, [0.25], monotone=monotone), 0
    for seed in range(200):
        problem, terminal = random_problem(seed, cyclic=seed % 2 == 0)
        expected = (
            all_paths(problem, terminal, extend=lambda arc, values: function(arc, values, [0.25]))
            if "terminal" not in problem
            else None
        )
        if expected is not None:
            result, feasible = Network(**problem, extension=extension).solve(paths=3), feasible + bool(expected)
            assert [p.cost for p in result.paths] == pytest.approx(sorted(c for c, _ in expected.values())[:3]), seed
    assert feasible > 30


def test_harvested_paths_are_feasible_and_the_best_of_each_search_share_no_tag():
    repeated = 0
    for seed in range(200):
        problem, options, expected = random_case(seed, cyclic=False)
        rounds = [Round([0, 0, 0], np.append(options.pop("tag_costs")[:4], np.inf))]
        crop = harvest(Network(**problem), rounds, below=3.0, renew_after=1 + seed % 3, **options)
        legal = [(c, tuple(t for t in problem["tags"][list(arcs)] if t >= 0)) for arcs, (c, _) in expected.items()]
        legal = [(cost, tags) for cost, tags in legal if 4 not in tags]
        assert crop.bounds[0] <= min(legal, default=(np.inf,))[0] + 1e-9
        for cost, tags in zip(crop.costs, crop.tags, strict=True):
            assert (cost, tags) in legal
            assert cost == min(legal)[0] < 3.0
            legal = [(other, own) for other, own in legal if not set(own) & set(tags)]
        repeated += len(crop.tags) > 1
    assert repeated > 20


def paths_with_items(seed, plain):
    problem, terminal = random_problem(seed, seed % 3 > 0, plain)
    items = np.random.default_rng(seed).integers(-1, 4, problem["nodes"])
    items[[problem["source"], problem["sink"]]] = -1
    paths = all_paths(problem, terminal, ng=[set(range(problem["nodes"]))] * problem["nodes"])
    visited = {arcs: [items[node] for node in problem["heads"][list(arcs)] if items[node] >= 0] for arcs in paths}
    return problem, items, {arcs: path for arcs, path in paths.items() if len({*visited[arcs]}) == len(visited[arcs])}


@pytest.mark.parametrize("plain", [False, True])
def test_an_elementary_path_visits_one_node_of_each_item(plain):
    for seed in range(300):
        problem, items, expected = paths_with_items(seed, plain)
        network, best = Network(**problem, items=items), min((cost for cost, _ in expected.values()), default=np.inf)
        result = network.solve(elementary=True, below=20)
        assert result.bound == pytest.approx(min(best, 20)), seed
        assert_feasible(result, problem, expected)
        assert_feasible(network.solve(elementary=True, beam=1), problem, expected)


def cheapest_by_set(problem, items, paths, below):
    """For each set of items, the least cost among these paths, which map arcs to a cost and resources."""
    names, cheapest = np.where(items < 0, -1 - np.arange(len(items)), items), {}
    for arcs, (cost, _) in paths.items():
        key = frozenset(names[[problem["source"], *problem["heads"][list(arcs)]]].tolist())
        cheapest[key] = min(cost, cheapest.get(key, np.inf))
    return {key: cost for key, cost in cheapest.items() if cost < below}


def assert_enumerated(result, problem, items, expected, below):
    cheapest = cheapest_by_set(problem, items, expected, below)
    found = {tuple(path.arcs): (path.cost, None) for path in result.paths}
    assert cheapest_by_set(problem, items, found, np.inf) == cheapest
    assert [path.cost for path in result.paths] == sorted(cheapest.values())
    assert result.status == ("optimal" if cheapest else "infeasible")
    assert result.bound == min(cheapest.values(), default=below)
    assert_feasible(result, problem, expected)


@pytest.mark.parametrize("below", [2.25, np.inf])
def test_enumeration_gives_the_cheapest_path_of_each_set_of_items(below):
    for seed in range(400):
        problem, items, expected = paths_with_items(seed, True)
        assert_enumerated(Network(**problem, items=items).enumerate_paths(below=below), problem, items, expected, below)


@pytest.mark.parametrize("cyclic", [False, True])
def test_enumeration_takes_new_costs_and_needs_no_items(cyclic):
    for seed in range(300):
        problem, options, expected = random_case(seed, cyclic, True, "elementary")
        network, below = Network(**problem | {"costs": 0.0}), (1.25, np.inf)[seed % 2]
        result = network.enumerate_paths(problem["costs"], forbidden=[0], tag_costs=options["tag_costs"], below=below)
        allowed = {arcs: path for arcs, path in expected.items() if 0 not in arcs}
        assert_enumerated(result, problem, np.full(problem["nodes"], -1), allowed, below)


def test_enumeration_gives_all_of_many_paths_or_none():
    tails, heads = np.nonzero(~np.eye(71, dtype=bool))  # More items than a word has bits.
    network, sets = Network(tails, heads, 1.0, 1.0, source=0, sink=0, upper=3), 70 + 70 * 69 // 2
    assert len(network.enumerate_paths(path_limit=sets).paths) == sets
    too_many = network.enumerate_paths(path_limit=sets - 1)
    assert (too_many.status, too_many.paths, too_many.bound) == ("limit", (), 2)


@pytest.mark.parametrize("capacity", [8, 400])  # With 8, it is the last stage that cannot end.
@pytest.mark.parametrize("limit", [{"label_limit": 50_000}, {"memory_limit": 2e7}, {"time_limit": 0.2}])
def test_limits_end_a_hopeless_enumeration(limit, capacity):
    tails, heads = np.nonzero(~np.eye(60, dtype=bool))
    result = Network(tails, heads, 1.0, 1.0, source=0, sink=0, upper=capacity).enumerate_paths(**limit)
    assert (result.status, result.paths) == ("limit", ())
    assert result.bound <= 2


def test_enumeration_respects_the_memory_limit_on_a_long_chain():
    steps = np.arange(20_000)
    assert Network(steps, steps + 1, 1.0, source=0, sink=20_000).enumerate_paths(memory_limit=4e7).status == "limit"
