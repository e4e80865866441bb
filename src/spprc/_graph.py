"""A network as the arrays that kernels read, and the passes that prepare them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spprc._jit import kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Flags = NDArray[np.bool_]

TOLERANCE = 1e-9
"""A real resource may pass a limit by this much, so that rounding in a sum rejects no path."""


class Graph(NamedTuple):
    """Arcs are sorted by tail: node i has the arcs first[i]:first[i + 1]."""

    sink: int
    first: Ints
    order: Ints  # topological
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
def tighten(graph: Graph) -> None:
    """Narrows each node's limits to the values from which the sink can be reached, and carries `safe` back."""
    for index in range(len(graph.order) - 1, -1, -1):
        node = graph.order[index]
        if node == graph.sink:
            continue
        for r in range(graph.use.shape[1]):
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
            graph.safe[node, r] = max(graph.safe[node, r], safe)
            graph.lower[node, r] = max(graph.lower[node, r], lower)
            graph.upper[node, r] = min(graph.upper[node, r], upper)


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
