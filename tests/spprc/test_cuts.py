from itertools import pairwise

import numpy as np
import pytest

import spprc


def case(seed):
    """A tour through customers, with all its elementary paths and their reduced costs."""
    rng = np.random.default_rng(seed)
    nodes, count = int(rng.integers(4, 8)), int(rng.choice([1, 5, 70]))
    tails, heads = np.nonzero(~np.eye(nodes, dtype=bool))
    own, demand = rng.integers(1, 5, len(tails)), rng.integers(1, 4, nodes) * (np.arange(nodes) > 0)
    reduced = own + rng.integers(-9, 4, len(tails))
    network = spprc.Network(tails, heads, own, demand[heads], source=0, sink=0, upper=8, tags=heads - 1)
    members = rng.permuted(np.tile(np.arange(nodes - 1) < 3, (count, 1)), axis=1)
    cuts = spprc.SubsetRows(members, rng.integers(0, 9, count) / count * 4, rng.random(members.shape) < 0.5)
    number, routes, costs = {arc: k for k, arc in enumerate(zip(tails, heads, strict=True))}, [(0,)], {}
    for route in routes:
        routes += [
            (*route, stop) for stop in range(1, nodes) if stop not in route and demand[[*route, stop]].sum() <= 8
        ]
        if len(route) > 1:
            arcs, odd, due = [number[arc] for arc in pairwise((*route, 0))], np.zeros(count, bool), 0.0
            for tag in np.subtract(route[1:], 1):
                due += cuts.penalties @ (odd & members[:, tag])
                odd = np.where(members[:, tag], ~odd, odd & cuts.memory[:, tag])
            costs[tuple(arcs)] = reduced[arcs].sum() + due
    return network, reduced, cuts, costs


@pytest.mark.parametrize("seed", range(60))
def test_penalties_are_paid_as_by_brute_force(seed):
    network, reduced, cuts, costs = case(seed)
    exact = network.solve(reduced, elementary=True, paths=5, true_best=False, subset_rows=cuts)
    assert exact.status == "optimal" and exact.path.cost == pytest.approx(min(costs.values()))
    for path in (*exact.paths, *network.solve(reduced, elementary=True, beam=1, subset_rows=cuts).paths):
        assert path.cost == pytest.approx(costs[tuple(path.arcs)])


@pytest.mark.parametrize("seed", range(60))
def test_narrowing_keeps_every_arc_and_set_that_can_matter(seed):
    network, reduced, cuts, costs = case(seed)
    below, outline = min(costs.values()) + 6.001, network.outline
    found = spprc.narrow(network, reduced, below=below, subset_rows=cuts)
    listed = {tuple(arcs) for arcs in np.split(found.arcs, found.first[1:-1])}
    assert all(costs[arcs] < below for arcs in listed)
    cheapest = {}
    for arcs in costs:
        key = frozenset(outline.heads[list(arcs)])
        cheapest[key] = min(cheapest.get(key, np.inf), outline.costs[list(arcs)].sum())
    for arcs in (list(arcs) for arcs, cost in costs.items() if cost < below):
        assert found.usable[arcs].all()
        assert tuple(arcs) in listed or outline.costs[arcs].sum() > cheapest[frozenset(outline.heads[arcs])]
    assert spprc.narrow(network, reduced, below=below, subset_rows=cuts, path_limit=0).first is None


def test_a_copy_can_have_one_more_resource():
    network = spprc.Network([1, 0, 0], [2, 1, 2], [1, 1, 9], [6, 5, 2], source=0, sink=2, total_upper=12)
    fewer = network.limited([1, 1, 1], 1)
    assert (network.solve().path.arcs, fewer.solve().path.arcs) == ([1, 0], [2])
    assert fewer.solve().path.resources.tolist() == [2, 1]
    assert fewer.outline.costs.tolist() == [1, 1, 9]


@pytest.mark.parametrize(
    ("cuts", "message"),
    [
        (spprc.SubsetRows([[1, 1]], [-1]), r"penalties\[0\] is -1"),
        (spprc.SubsetRows([[1]], [1]), "a column for all 2 tags"),
        (spprc.SubsetRows([[1, 2]], [1]), "true and false"),
        ([[1, 1]], "must be an spprc.SubsetRows"),
    ],
)
def test_bad_cuts_are_named(cuts, message):
    with pytest.raises(ValueError, match=message):
        spprc.Network([0, 1], [1, 2], 1.0, source=0, sink=2, tags=[0, 1]).solve(subset_rows=cuts)


@pytest.mark.parametrize("seed", range(20))
def test_a_memory_changes_no_cost(seed):
    (network, reduced, cuts, _), memory, rng = case(seed), spprc.NgMemory(), np.random.default_rng(seed)
    for _ in range(6):
        costs, options = reduced + rng.random(len(reduced)), {"elementary": True, "subset_rows": cuts}
        cold, warm = network.solve(costs, **options), network.solve(costs, memory=memory, **options)
        assert warm.path.cost == pytest.approx(cold.path.cost) and len(set(warm.path.tags)) == len(warm.path.tags)


def test_a_memory_saves_labels_on_long_routes():
    rng, (tails, heads) = np.random.default_rng(0), np.nonzero(~np.eye(25, dtype=bool))
    places = rng.random((25, 2))
    lengths = np.hypot(*(places[tails] - places[heads]).T)
    network = spprc.Network(tails, heads, lengths, heads > 0, source=0, sink=0, upper=10)
    series = [lengths - 0.3 + rng.normal(0, 0.002, 25)[heads] for _ in range(8)]
    cold, warm = (
        sum(network.solve(costs, elementary=True, memory=memory).labels for costs in series)
        for memory in (None, spprc.NgMemory())
    )
    assert warm < cold
