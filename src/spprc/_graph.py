"""A network as the arrays that kernels read, and the passes that prepare them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spprc._jit import inline, kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]
Bits = NDArray[np.uint64]

TOLERANCE = 1e-9
"""A real resource may pass a limit by this much, so that rounding in a sum rejects no path."""


class Graph(NamedTuple):
    """Arcs are sorted by tail: node i has the arcs first[i]:first[i + 1]."""

    sink: int
    first: Ints
    order: Ints  # topological, if there is no cycle
    unlimited: Flags  # by resource: it has no upper limit anywhere
    # By arc.
    head: Ints
    tag: Ints  # -1 for none, which indexes a last entry of the arrays by tag
    use: Floats  # [arc, resource]
    reset: Flags  # [arc, resource]
    # By node and resource.
    earliest: Floats  # a smaller value is raised to this
    lower: Floats  # a smaller value is infeasible
    upper: Floats
    safe: Floats  # from this value up, less of the resource is never worse


class Incoming(NamedTuple):
    """The arcs by head: node i has arc[first[i]:first[i + 1]]."""

    first: Ints
    arc: Ints
    tail: Ints


class Limits(NamedTuple):
    lower: Floats
    upper: Floats
    safe: Floats


class Prices(NamedTuple):
    """An arc costs arc[a] + tag[graph.tag[a]]. Infinity forbids it."""

    arc: Floats
    tag: Floats


@kernel
def topological_order(first: Ints, head: Ints) -> Ints:
    """Leaves out the nodes on or after a cycle. Stays close to the given numbering, for the sake of the cache."""
    nodes = len(first) - 1
    waiting = np.zeros(nodes, np.int32)
    for node in head:
        waiting[node] += 1
    order, size, done = np.empty(nodes, np.int32), 0, 0
    for scan in range(nodes):
        if waiting[scan] == 0:
            order[size] = scan
            size += 1
        while done < size:
            for arc in range(first[order[done]], first[order[done] + 1]):
                waiting[head[arc]] -= 1
                if waiting[head[arc]] == 0 and head[arc] <= scan:
                    order[size] = head[arc]
                    size += 1
            done += 1
    return order[:size]


@kernel
def order_towards(sink: int, incoming: Incoming) -> Ints:
    """For a graph with cycles: the nodes that reach the sink, the farthest first."""
    order, seen = np.empty(len(incoming.first) - 1, np.int32), np.zeros(len(incoming.first) - 1, np.bool_)
    order[0], seen[sink], size, done = sink, True, 1, 0
    while done < size:
        for k in range(incoming.first[order[done]], incoming.first[order[done] + 1]):
            if not seen[incoming.tail[k]]:
                order[size], seen[incoming.tail[k]] = incoming.tail[k], True
                size += 1
        done += 1
    return order[:size][::-1].copy()


@kernel
def tighten(graph: Graph, stated: Limits, resources: Flags) -> Flags:
    """Narrows each node's limits to the values from which the sink can be reached, and carries `safe` back.

    One sweep settles an acyclic graph. Returns, for lower, upper and safe, which resources' values have changed.
    """
    changed = np.zeros((3, len(resources)), np.bool_)
    for index in range(len(graph.order) - 1, -1, -1):
        node = graph.order[index]
        for r in range(len(resources)):
            if node != graph.sink and resources[r]:
                lower, upper, safe = _carried_back(graph, node, r)
                lower, upper = max(stated.lower[node, r], lower), min(stated.upper[node, r], upper)
                safe = max(stated.safe[node, r], safe)
                changed[0, r] |= lower != graph.lower[node, r]
                changed[1, r] |= upper != graph.upper[node, r]
                changed[2, r] |= safe != graph.safe[node, r]
                graph.lower[node, r], graph.upper[node, r], graph.safe[node, r] = lower, upper, safe
    return changed


@inline
def _carried_back(graph: Graph, node: int, r: int) -> tuple[float, float, float]:
    lower, upper, safe = np.inf, -np.inf, -np.inf
    for arc in range(graph.first[node], graph.first[node + 1]):
        head, use = graph.head[arc], graph.use[arc, r]
        if graph.reset[arc, r]:
            lower, upper = -np.inf, np.inf
            continue
        earliest = graph.earliest[head, r]
        upper = max(upper, graph.upper[head, r] - use)
        lower = min(lower, graph.lower[head, r] - use if earliest < graph.lower[head, r] else -np.inf)
        if earliest < graph.safe[head, r]:
            safe = max(safe, graph.safe[head, r] - use)
    return lower, upper, safe


@kernel
def describe_resources(graph: Graph) -> tuple[Flags, Flags, Flags, Flags]:
    """For each resource: whether it is reset, waits, keeps whole values, and has a negative consumption."""
    count = graph.use.shape[1]
    resets, waits, falls = np.zeros(count, np.bool_), np.zeros(count, np.bool_), np.zeros(count, np.bool_)
    whole = np.ones(count, np.bool_)
    for r in range(count):
        for arc in range(len(graph.head)):
            resets[r] |= graph.reset[arc, r]
            falls[r] |= graph.use[arc, r] < 0
            whole[r] &= graph.use[arc, r] == np.floor(graph.use[arc, r])
        for node in range(len(graph.earliest)):
            waits[r] |= graph.earliest[node, r] > -np.inf
            whole[r] &= graph.earliest[node, r] == np.floor(graph.earliest[node, r])
    return resets, waits, whole, falls
