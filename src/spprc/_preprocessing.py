"""The kernels that prepare a graph: they order its nodes, tighten its limits and classify its resources."""

from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from spprc._graph import ROUNDING, Flags, Floats, Graph, Incoming, Ints

_SLACK = 1e-9  # See docs/precision.md.


class Limits(NamedTuple):
    """The arrays of a `Graph` that `tighten` changes."""

    lower: Floats
    upper: Floats
    safe: Floats


class Traits(NamedTuple):
    """What each resource does somewhere in the network."""

    jumps: Flags  # it is reset, or set by an extension function
    waits: Flags  # it has an `earliest` value
    falls: Flags  # its consumption is negative
    must_grow: Flags  # a lower limit is above an initial value


@kernel
def group_by(keys: Ints, count: int) -> tuple[Ints, Ints]:
    """A counting sort. Returns `first` and `order`: the indices of key k are order[first[k]:first[k + 1]]."""
    first, order = np.zeros(count + 2, np.int32), np.empty(len(keys), np.int32)
    for key in keys:
        first[key + 2] += 1
    for key in range(count):
        first[key + 2] += first[key + 1]
    for place, key in enumerate(keys):
        order[first[key + 1]] = place
        first[key + 1] += 1
    return first[:-1], order


@kernel
def topological_order(first: Ints, head: Ints) -> Ints:
    """Leaves out the nodes on or after a cycle. It stays close to the given numbering, for locality of memory."""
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
def tighten(graph: Graph, given: Limits, resources: Flags) -> Flags:
    """Narrows each node's limits to the values from which the sink can be reached, and propagates `safe` backwards.

    It makes one round over the nodes, which is enough for an acyclic graph, for the resources that are flagged. Returns
    what has changed, as [lower, upper or safe; resource].
    """
    changed = np.zeros((3, len(resources)), np.bool_)
    for index in range(len(graph.order) - 1, -1, -1):
        node = graph.order[index]
        for r in range(len(resources)):
            if node != graph.sink and resources[r]:
                lower, upper, safe = _propagated(graph, node, r)
                lower, upper = max(given.lower[node, r], lower), min(given.upper[node, r], upper)
                safe = max(given.safe[node, r], safe)
                changed[0, r] |= lower != graph.lower[node, r]
                changed[1, r] |= upper != graph.upper[node, r]
                changed[2, r] |= safe != graph.safe[node, r]
                graph.lower[node, r], graph.upper[node, r], graph.safe[node, r] = lower, upper, safe
    return changed


@inline
def _propagated(graph: Graph, node: int, r: int) -> tuple[float, float, float]:
    """The node's lower, upper and safe values of a resource, as its successors imply them."""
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
def tighten_upper(graph: Graph) -> None:
    """Does the work of all rounds of `tighten` more quickly, if resources only grow and have no lower limits.

    Each round looks only at the arcs whose head has changed since their tail was last visited.
    """
    given, nodes = graph.upper.copy(), len(graph.upper)
    changed_at, seen_at, clock = np.full(nodes, -1), np.zeros(nodes, np.int64), 0
    for node in range(nodes):
        for r in range(graph.use.shape[1] if node != graph.sink else 0):
            graph.upper[node, r] = -np.inf
    changed_at[graph.sink], last_change, swept = 0, 0, -1
    while last_change > swept:
        swept = clock
        for index in range(len(graph.order) - 1, -1, -1):
            node, clock = graph.order[index], clock + 1
            for arc in range(graph.first[node], graph.first[node + 1] if node != graph.sink else 0):
                if changed_at[graph.head[arc]] >= seen_at[node] and _raise_upper(graph, given, node, arc):
                    changed_at[node] = last_change = clock
            seen_at[node] = clock


@inline
def _raise_upper(graph: Graph, given: Floats, node: int, arc: int) -> bool:
    """Raises the node's upper limits to what this arc allows, within the given ones. Says whether any rose."""
    tail, via, head, raised = np.uint64(node), np.uint64(arc), np.uint64(graph.head[arc]), False
    for r in range(np.uint64(graph.use.shape[1])):
        old, through = graph.upper[tail, r], graph.upper[head, r] - graph.use[via, r]
        through = through if through < given[tail, r] else given[tail, r]
        raised |= through > old
        graph.upper[tail, r] = through if through > old else old
    return raised


@kernel
def traits_of(graph: Graph, initial: Floats) -> Traits:
    flags = np.zeros((4, graph.use.shape[1]), np.bool_)
    for r in range(graph.use.shape[1]):
        jumps, falls, waits, lower, least = False, False, False, -np.inf, np.inf
        for arc in range(np.uint64(len(graph.head))):
            jumps, falls = jumps | graph.reset[arc, r], falls | (graph.use[arc, r] < 0)
        for node in range(len(graph.earliest)):
            waits, lower = waits | (graph.earliest[node, r] > -np.inf), max(lower, graph.lower[node, r])
        for start in range(len(initial)):
            least = min(least, initial[start, r])
        flags[0, r], flags[1, r], flags[2, r], flags[3, r] = jumps, waits, falls, lower > least
    return Traits(flags[0], flags[1], flags[2], flags[3])


@kernel
def allow_for_rounding(graph: Graph, initial: Floats, extended: bool) -> None:
    """Sets each resource's slack, and widens the limits that are so large that rounding could exceed the slack.

    The slack is smaller for a resource whose numbers are all under 1, unless the network is `extended` by a function,
    whose values are unknown. Sums of whole numbers are exact, so their limits stay as they are.
    """
    for r in range(graph.use.shape[1]):
        size = 1.0 if extended else max(_size(graph.use, r), _size(initial, r), _size(graph.earliest, r))
        graph.slack[r] = _SLACK * size
        large = False
        for node in range(len(graph.upper)):
            large |= _is_large(graph.lower[node, r]) | _is_large(graph.upper[node, r])
        if large and not (_is_whole(graph.use, r) and _is_whole(initial, r) and _is_whole(graph.earliest, r)):
            for node in range(len(graph.upper)):
                graph.lower[node, r] -= ROUNDING * abs(graph.lower[node, r])
                graph.upper[node, r] += ROUNDING * abs(graph.upper[node, r])


@inline
def _size(table: Floats, r: int) -> float:
    """The largest finite magnitude in a column, up to 1."""
    size = 0.0
    for row in range(len(table)):
        if size < abs(table[row, r]) < np.inf:
            size = abs(table[row, r])
            if size >= 1:
                return 1.0
    return size


@inline
def _is_large(limit: float) -> bool:
    return _SLACK < ROUNDING * abs(limit) < np.inf


@inline
def _is_whole(table: Floats, r: int) -> bool:
    whole = True
    for row in range(len(table)):
        whole &= table[row, r] == np.floor(table[row, r])
    return whole
