"""The cases in which users of other libraries have met wrong answers. Arcs are (tail, head, cost, consumptions)."""

# ruff: noqa: E501

import numpy as np
import pytest

from spprc import Network

INF = np.inf
CASES = {
    "a lower limit that the cheapest path misses": ([(0, 1, 1, 1), (1, 3, 1, 1), (0, 2, 5, 3), (2, 3, 5, 3)], 5, 9, 10),
    "a lower limit met only through the first arc": ([(0, 1, 9, 5), (0, 1, 1, 0), (1, 2, 1, 0), (2, 3, 1, 0)], 5, 9, 11),
    "arcs that consume nothing": ([(0, 1, 1, 0), (1, 2, 0, 0), (2, 1, 0, 0), (2, 3, 1, 0), (0, 3, 5, 0)], 0, 0, 2),
    "a first arc with negative consumption": ([(0, 1, 3, -4), (0, 1, 1, 0), (1, 2, 0, 3), (2, 3, 0, 3)], -INF, 2, 3),
    "a total that comes back under its limit": ([(0, 1, 1, 9), (1, 3, 1, -8), (0, 3, 7, 1)], 0, 2, 2),
    "a negative cycle that the limits allow once": ([(0, 1, 1, 1), (1, 2, -3, 1), (2, 1, -3, 1), (1, 3, 1, 1)], 0, 5, -4),
    "a negative arc in an acyclic graph": ([(0, 1, 5, 1), (1, 2, -9, 1), (0, 2, 1, 1), (2, 3, 1, 1)], 0, 9, -3),
    "the same nodes in a worse order": (
        [(0, 1, 1, 4), (1, 2, 1, 4), (0, 2, 2, 1), (2, 1, 2, 1), (1, 3, 1, 1), (2, 3, 1, 1), (0, 1, 0, 9)], 3, 4, 5),
    "one feasible path under two tight resources": (
        [(0, 1, 1, 3, 1), (0, 1, 1, 1, 3), (0, 1, 8, 2, 2), (1, 3, 1, 3, 0), (1, 3, 1, 0, 4), (1, 3, 8, 1, 1)], 3, 3, 16),
    "an arc into the source": ([(0, 1, -2, 1), (1, 0, -2, 1), (0, 3, 1, 1)], 0, 4, -3),
    "an arc out of the sink": ([(0, 3, 1, 1), (3, 2, -2, 1), (2, 3, -2, 1)], 0, 4, -3),
    "a lower limit met by going round": ([(0, 1, 1, 1), (1, 1, 2, 3), (1, 3, 1, 1)], 10, INF, 8),
    "a negative cycle that leads nowhere": ([(0, 3, 1, 1), (0, 1, 0, 0), (1, 1, -1, 0)], 0, 5, 1),
    "a negative cycle that the limits keep from the sink": ([(0, 3, 1, 1), (0, 1, 0, 0), (1, 1, -1, 0), (1, 3, 0, 6)], 0, 5, 1),
    "no path within the limits": ([(0, 1, 1, 2), (1, 1, -1, 2), (1, 3, 1, 2)], 5, 5, INF),
    "a negative cycle that nothing limits": ([(0, 1, 1, 1), (1, 2, -3, 0), (2, 1, 1, 0), (1, 3, 1, 1)], 0, 5, -INF),
    "a negative cycle on a resource without a limit": ([(0, 1, 1, 1), (1, 1, -1, 1), (1, 3, 1, 1)], 7, INF, -INF),
    "two cycles that pay for each other": ([(0, 1, 0, 0), (1, 1, -3, 2), (1, 2, 1, -1), (2, 1, 1, -1), (1, 3, 0, 0)], 0, 3, -INF),
}  # fmt: skip


def cheapest_walk(arcs, lower, upper, steps, elementary):
    best, walks = INF, {(0, (0,) * (len(arcs[0]) - 3), frozenset([0])): 0}
    for _ in range(steps):
        longer = {}
        for (node, used, seen), cost in walks.items():
            for _, head, price, *use in (arc for arc in arcs if arc[0] == node and not (elementary and arc[1] in seen)):
                key = head, tuple(np.add(used, use)), seen | {head}
                longer[key] = min(longer.get(key, INF), cost + price)
        walks = longer
        ends = [
            cost for (node, used, _), cost in walks.items() if node == 3 and lower <= min(used) <= max(used) <= upper
        ]
        best = min([best, *ends])
    return best


def test_a_lower_total_that_a_cycle_feeds_is_not_tightened_too_soon():
    arcs = [
        (0, 1, 9, [2, 4]),
        (0, 4, -2, [2, 3]),
        (1, 3, -9, [2, 1]),
        (1, 4, -8, [4, 0]),
        (2, 1, 1, [2, 2]),
        (3, 2, 6, [2, 2]),
        (3, 4, 7, [1, 3]),
    ]
    network = Network(*map(list, zip(*arcs, strict=True)), source=0, sink=4, upper=[7, 12], total_lower=[0, 5])
    assert network.solve().path.cost == network.solve(elementary=True).path.cost == 7


def test_a_bound_gives_way_where_huge_costs_cancel():
    assert Network([0, 1, 2], [1, 2, 3], [-1, -1e36, 1e36], [0, 0, 0], source=0, sink=3).solve().bound <= -1


@pytest.mark.parametrize("name", CASES)
def test_the_answer_is_that_of_brute_force(name):
    arcs, lower, upper, expected = CASES[name]
    table = np.array(arcs)
    network = Network(*table.T[:3], table[:, 3:], source=0, sink=3, total_lower=lower, total_upper=upper)
    result, short, long = network.solve(), *(cheapest_walk(arcs, lower, upper, steps, False) for steps in (12, 24))
    assert (long if long == short else -INF) == result.bound
    assert result.status == {INF: "infeasible", -INF: "unbounded"}.get(result.bound, "optimal")
    assert (result.path.cost if result.path else result.bound) == expected
    assert network.solve(elementary=True).bound == cheapest_walk(arcs, lower, upper, 4, True)
