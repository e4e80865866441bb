"""Completion bounds: lower bounds on the cost from a label to the sink, by dynamic programming on an acyclic graph.

Up to two integer resources with few values, the axes, are part of the state. The others are relaxed with several
vectors of Lagrangian multipliers at once. Each vector gives a bound that is linear in a label's resources, which we
call a tangent, and a label takes the highest of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import hot_kernel, inline
from spprc._graph import Floats, Graph, Ints, Prices

_FAR = 1 << 30  # beyond any value of an axis
_MOVES, _VALUES = range(2)  # the entries of Bounds.counts
# The columns of Bounds.moves. An arc relaxes a run of values for each value of the outer axis, a stride apart.
_ARC, _HERE, _THERE, _LENGTH, _RUNS, _STRIDE_HERE, _STRIDE_THERE = range(7)


class Axes(NamedTuple):
    """The outer (0) and inner (1) axis. A missing axis has resource -1 and stays at zero."""

    resource: Ints  # [axis]
    step: Ints  # [arc, axis]
    limits: Ints  # [node, 4]: least and most of the outer axis, then of the inner


class Bounds(NamedTuple):
    """Node i keeps a value for each tangent and each pair of axis values in span[i], from offset[i] on."""

    axes: Axes
    multipliers: Floats  # [tangent, resource]
    at_sink: Floats  # [outer value, inner value, tangent], where values count from the sink's least
    span: Ints  # like Axes.limits, narrowed to what the starts can reach
    offset: NDArray[np.int64]
    values: Floats
    scratch: Floats  # [tangent]
    moves: NDArray[np.uint32]  # what each arc does to `values`, last arc first. It spares `fill` all work on indices.
    counts: NDArray[np.int64]

    @staticmethod
    def of(graph: Graph, axes: Axes, multipliers: Floats, at_sink: Floats, values: Floats) -> "Bounds":
        """Bounds that have yet to be laid out and filled."""
        nodes, moves = len(graph.lower), np.empty((len(graph.head), 7), np.uint32)
        by_node = np.empty((nodes, 4), np.int32), np.empty(nodes, np.int64)
        return Bounds(
            axes, multipliers, at_sink, *by_node, values, np.empty(len(multipliers)), moves, np.zeros(2, np.int64)
        )


@hot_kernel
def lay_out(graph: Graph, prices: Prices, bounds: Bounds, starts: Ints) -> int:
    """Finds the axis values that can occur at each node, and returns how many `values` they need.

    `starts` has a row (node, outer value, inner value) for each place where a path can begin. The layout serves any
    prices that forbid at least the arcs that these do.
    """
    span, axes = bounds.span, bounds.axes
    for node in range(len(span)):
        span[node, 0], span[node, 1], span[node, 2], span[node, 3] = _FAR, -_FAR, _FAR, -_FAR
    for row in range(len(starts)):
        _widen(span, starts[row, 0], starts[row, 1], starts[row, 1], starts[row, 2], starts[row, 2])
    size = 0
    for node in graph.order:
        a, b = max(span[node, 0], axes.limits[node, 0]), min(span[node, 1], axes.limits[node, 1])
        c, d = max(span[node, 2], axes.limits[node, 2]), min(span[node, 3], axes.limits[node, 3])
        if a > b or c > d:
            a, b, c, d = 0, -1, 0, -1
        span[node, 0], span[node, 1], span[node, 2], span[node, 3] = a, b, c, d
        bounds.offset[node] = size
        size += (b - a + 1) * (d - c + 1) * len(bounds.multipliers)
        if a <= b and node != graph.sink:
            for arc in range(graph.first[node], graph.first[node + 1]):
                if prices.arc[arc] + prices.tag[graph.tag[arc]] < np.inf:
                    outer, inner = axes.step[arc, 0], axes.step[arc, 1]
                    _widen(span, graph.head[arc], a + outer, b + outer, c + inner, d + inner)
    bounds.counts[_MOVES], bounds.counts[_VALUES] = 0, size
    for index in range(len(graph.order) - 1, -1, -1):
        node = graph.order[index]
        if span[node, 0] <= span[node, 1] and node != graph.sink:
            for arc in range(graph.first[node], graph.first[node + 1]):
                if prices.arc[arc] + prices.tag[graph.tag[arc]] < np.inf:
                    _add_move(bounds, node, arc, graph.head[arc])
    return size


@inline
def _add_move(bounds: Bounds, node: int, arc: int, head: int) -> None:
    span, tangents = bounds.span, len(bounds.multipliers)
    outer, inner = bounds.axes.step[arc, 0], bounds.axes.step[arc, 1]
    a, b = max(span[node, 0], span[head, 0] - outer), min(span[node, 1], span[head, 1] - outer)
    c, d = max(span[node, 2], span[head, 2] - inner), min(span[node, 3], span[head, 3] - inner)
    if a <= b and c <= d:
        move = bounds.moves[bounds.counts[_MOVES]]
        move[_ARC], move[_LENGTH], move[_RUNS] = arc, (d - c + 1) * tangents, b - a + 1
        move[_HERE], move[_THERE] = _cell(bounds, node, a, c), _cell(bounds, head, a + outer, c + inner)
        move[_STRIDE_HERE] = (span[node, 3] - span[node, 2] + 1) * tangents
        move[_STRIDE_THERE] = (span[head, 3] - span[head, 2] + 1) * tangents
        bounds.counts[_MOVES] += 1


@inline
def _widen(span: Ints, node: int, a: int, b: int, c: int, d: int) -> None:
    """Makes the node's span include the outer values a to b and the inner values c to d."""
    span[node, 0], span[node, 1] = min(span[node, 0], a), max(span[node, 1], b)
    span[node, 2], span[node, 3] = min(span[node, 2], c), max(span[node, 3], d)


@hot_kernel
def fill(graph: Graph, prices: Prices, bounds: Bounds) -> None:
    """Computes the values that `lay_out` made room for."""
    for k in range(np.uint64(bounds.counts[_VALUES])):
        bounds.values[k] = np.inf
    _fill_sink(bounds, graph.sink)
    for k in range(np.uint64(bounds.counts[_MOVES])):
        arc = bounds.moves[k, _ARC]
        cost = prices.arc[arc] + prices.tag[graph.tag[arc]]
        if cost < np.inf:
            _relax(bounds, k, cost, _price_resources(graph, bounds, arc, cost, bounds.scratch))


@inline
def _fill_sink(bounds: Bounds, sink: int) -> None:
    span, limits = bounds.span, bounds.axes.limits
    for outer in range(span[sink, 0], span[sink, 1] + 1):
        for inner in range(span[sink, 2], span[sink, 3] + 1):
            at = _cell(bounds, sink, outer, inner)
            for k in range(len(bounds.multipliers)):
                bounds.values[at + k] = bounds.at_sink[outer - limits[sink, 0], inner - limits[sink, 2], k]


@inline
def _relax(bounds: Bounds, move: int, cost: float, priced: bool) -> None:
    """Lowers a tail's values to the cost of going on from the head. If `priced`, the arc's costs are in `scratch`."""
    moves, values, tangents = bounds.moves, bounds.values, np.uint64(len(bounds.scratch))
    # Unsigned indices spare the test for a negative one, which lets these loops use vector instructions.
    here, there, length = np.uint64(moves[move, _HERE]), np.uint64(moves[move, _THERE]), np.uint64(moves[move, _LENGTH])
    for _ in range(moves[move, _RUNS]):
        if priced:
            for k in range(tangents):
                added, j = bounds.scratch[k], np.uint64(k)
                while j < length:
                    values[here + j] = _less(values[there + j] + added, values[here + j])
                    j += tangents
        else:
            for i in range(length):
                values[here + i] = _less(values[there + i] + cost, values[here + i])
        here, there = here + moves[move, _STRIDE_HERE], there + moves[move, _STRIDE_THERE]


@inline
def _less(a: float, b: float) -> float:
    return a if a < b else b


@inline
def _price_resources(graph: Graph, bounds: Bounds, arc: int, cost: float, extra: Floats) -> bool:
    """Puts the arc's Lagrangian cost for each tangent in `extra`. False if it uses no relaxed resource."""
    priced = False
    for r in range(graph.use.shape[1]):
        if graph.use[arc, r] != 0 and r != bounds.axes.resource[0] and r != bounds.axes.resource[1]:
            for k in range(len(extra)):
                extra[k] = (extra[k] if priced else cost) + bounds.multipliers[k, r] * graph.use[arc, r]
            priced = True
    return priced


@inline
def _cell(bounds: Bounds, node: int, outer: int, inner: int) -> int:
    """The index in `values` of the first tangent for this node and these axis values."""
    span = bounds.span
    place = (outer - span[node, 0]) * (span[node, 3] - span[node, 2] + 1) + inner - span[node, 2]
    return bounds.offset[node] + place * len(bounds.multipliers)


@inline
def cost_to_go(bounds: Bounds, node: int, resources: Floats) -> float:
    """No path from this node and these resources to the sink costs less, terminal cost included."""
    outer = int(resources[bounds.axes.resource[0]]) if bounds.axes.resource[0] >= 0 else 0
    inner = int(resources[bounds.axes.resource[1]]) if bounds.axes.resource[1] >= 0 else 0
    span = bounds.span
    if outer < span[node, 0] or outer > span[node, 1] or inner < span[node, 2] or inner > span[node, 3]:
        return np.inf
    at, best = _cell(bounds, node, outer, inner), -np.inf
    for k in range(len(bounds.multipliers)):
        value = bounds.values[at + k]
        for r in range(len(resources)):
            value += bounds.multipliers[k, r] * resources[r]
        best = max(best, value)
    return best
