"""Plain shortest paths to the sink, and the Lagrangian multipliers that they lead to."""

import math
from collections.abc import Callable

import numpy as np

from cachedjit import inline, kernel
from spprc._graph import ROUNDING, Floats, Graph, Incoming, Ints
from spprc._inputs import LARGEST
from spprc._model import Model
from spprc._params import BOUNDS


def distances(model: Model, weights: Floats) -> tuple[Floats, Ints]:
    """Each node's distance to the sink, minus infinity if a negative cycle is on the way, and its next arc."""
    if model.acyclic:
        return _acyclic_distances(model.graph, weights)
    return _bellman_ford(model.graph, model.incoming, weights)


@kernel
def _acyclic_distances(graph: Graph, weights: Floats) -> tuple[Floats, Ints]:
    distance, via = np.full(len(graph.first) - 1, np.inf), np.full(len(graph.first) - 1, -1, np.int32)
    distance[graph.sink] = 0.0
    for index in range(len(graph.order) - 1, -1, -1):
        node = graph.order[index]
        for arc in range(graph.first[node], graph.first[node + 1]):
            if weights[arc] + distance[graph.head[arc]] < distance[node]:
                distance[node], via[node] = weights[arc] + distance[graph.head[arc]], arc
    return distance, via


@kernel
def _bellman_ford(graph: Graph, incoming: Incoming, weights: Floats) -> tuple[Floats, Ints]:
    """Bellman-Ford with a queue. Once in n scans it looks for a cycle in `via`, which must be a negative one."""
    nodes = len(graph.first) - 1
    distance, via = np.full(nodes, np.inf), np.full(nodes, -1, np.int32)
    ring, queued, mark = np.empty(nodes, np.int32), np.zeros(nodes, np.bool_), np.empty(nodes, np.int32)
    distance[graph.sink], ring[0], done, entered = 0.0, graph.sink, 0, 1
    while done < entered:
        node = ring[done % nodes]
        queued[node], done = False, done + 1
        for k in range(incoming.first[node], incoming.first[node + 1]):
            tail, through = incoming.tail[k], distance[node] + weights[incoming.arc[k]]
            if through < distance[tail] and (
                through == -np.inf or through + ROUNDING / 4 * abs(through) < distance[tail]
            ):
                distance[tail], via[tail] = through, incoming.arc[k]
                if not queued[tail]:
                    ring[entered % nodes], queued[tail], entered = tail, True, entered + 1
        looped = _node_on_cycle(graph, distance, via, mark) if done % nodes == 0 else -1
        if looped >= 0:
            distance[looped] = -np.inf
            if not queued[looped]:
                ring[entered % nodes], queued[looped], entered = looped, True, entered + 1
    return distance, via


@inline
def _node_on_cycle(graph: Graph, distance: Floats, via: Ints, mark: Ints) -> int:
    """A node at a finite distance on a cycle of `via`, or -1. `mark` is scratch."""
    for node in range(len(mark)):
        mark[node] = -1
    for origin in range(len(mark)):
        node = origin
        while mark[node] < 0 and via[node] >= 0 and distance[node] > -np.inf:
            mark[node], node = origin, graph.head[via[node]]
        if mark[node] == origin:
            return node
    return -1


@kernel
def _consumed(graph: Graph, via: Ints, node: int) -> Floats:
    """The total consumption along `via`, from this node to the sink."""
    total = np.zeros(graph.use.shape[1])
    for _ in range(len(via)):
        if node == graph.sink:
            break
        for r in range(len(total)):
            total[r] += graph.use[via[node], r]
        node = graph.head[via[node]]
    return total


def find_multipliers(model: Model, costs: Floats, start: int, expired: Callable[[], bool]) -> Floats:
    """Rows of multipliers for completion bounds: the best for a whole path, and others around it for partial paths."""
    best = _subgradient_ascent(model, costs, start, expired)
    rows = [factor * best for factor in BOUNDS.scales]
    varied = BOUNDS.varied_entries if np.count_nonzero(best) > 1 else 0
    for r in np.argsort(-np.abs(best * model.graph.use.mean(axis=0)))[:varied]:
        rows += [best * np.where(np.arange(len(best)) == r, factor, 1.0) for factor in BOUNDS.entry_scales]
    return np.unique(np.clip(rows, -LARGEST, LARGEST), axis=0)


def typical_cost(costs: Floats) -> float:
    """Their mean magnitude, or 1 if that is zero."""
    return float(np.minimum(np.abs(costs), LARGEST).sum()) / max(len(costs), 1) or 1.0


def _subgradient_ascent(model: Model, costs: Floats, start: int, expired: Callable[[], bool]) -> Floats:
    """Subgradient ascent on the Lagrangian bound, with a step that halves whenever the bound stops rising."""
    graph, source, initial = model.graph, int(model.sources[start]), model.initial[start]
    usable = np.isfinite(costs)
    use = np.abs(graph.use[usable]).mean(axis=0)
    unit = np.minimum(typical_cost(costs[usable]) / np.where(use > 1 / LARGEST, use, 1.0), LARGEST)
    lower, upper = graph.lower[graph.sink] - initial, graph.upper[graph.sink] - initial
    point = best = np.zeros(len(unit))
    record, step, failures = -np.inf, 1.0, 0
    for _ in range(BOUNDS.ascent_steps):
        distance, via = distances(model, costs + graph.use @ point)
        if distance[source] == np.inf or step < BOUNDS.least_step or expired():
            break
        slope = 1 / unit  # Under a negative cycle, every resource has to cost more.
        if distance[source] > -np.inf:
            used = _consumed(graph, via, source)
            limit = np.where(point > 0, upper, np.where(point < 0, lower, np.clip(used, lower, upper)))
            slope, value = used - limit, distance[source] - point @ limit
            failures = 0 if value > record else failures + 1
            best, record = (point, value) if value > record else (best, record)
        if failures == BOUNDS.ascent_patience:
            step, failures = step / 2, 0
        if not (length := math.hypot(*(slope * unit))) > 0:
            break
        moved = model.relaxation.admissible(point + step * unit * (slope * unit / length))
        point = np.where(moved * point < 0, 0.0, moved)
    return best
