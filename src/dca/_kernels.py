"""The compiled loops: following clusters, finding broken links, and solving difference constraints."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline, kernel

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Breaks = tuple[Ints, Ints, Ints]  # See `breaks`.


@kernel
def chains(successor: Ints, heads: Ints) -> Ints:
    """The cluster of each task, or -1 for one that no chain from `heads` reaches."""
    cluster = np.full(len(successor), -1)
    for index, task in enumerate(heads):
        while task >= 0 and cluster[task] < 0:
            cluster[task], task = index, successor[task]
    return cluster


@kernel
def breaks(successor: Ints, predecessor: Ints, first: Ints, tasks: Ints) -> Breaks:
    """The links that each column breaks, as a sparse matrix by rows: (start, link, sign).

    Column k has the entries start[k]:start[k + 1]. A link is named by its first task. The sign is +1 where the column
    leaves a cluster midway, and -1 where it enters one midway.
    """
    link, sign = np.empty(2 * len(tasks), np.int64), np.empty(2 * len(tasks), np.int64)
    start, size = np.zeros(len(first), np.int64), 0
    for column in range(len(first) - 1):
        for k in range(first[column], first[column + 1]):
            task = tasks[k]
            if predecessor[task] >= 0 and (k == first[column] or tasks[k - 1] != predecessor[task]):
                link[size], sign[size] = predecessor[task], -1
                size += 1
            if successor[task] >= 0 and (k + 1 == first[column + 1] or tasks[k + 1] != successor[task]):
                link[size], sign[size] = task, 1
                size += 1
        start[column + 1] = size
    return start, link[:size], sign[:size]


class Constraints(NamedTuple):
    """Difference constraints: potential[end[0, k]] - potential[end[1, k]] <= room[k]. The last node stays at zero."""

    end: Ints
    room: Floats
    potential: Floats


class _Search(NamedTuple):
    """The accepted constraints by node, as linked lists, and the arrays of Dijkstra's algorithm."""

    newest: Ints  # [direction, node]: the last accepted constraint that a move of the node can violate
    older: Ints  # [direction, constraint]: the one before it
    distance: Floats
    via: Ints
    reached: Ints


@kernel
def satisfy(system: Constraints, tolerance: float) -> Ints:
    """Adds the constraints one by one, and changes the potentials as little as it can to satisfy each.

    A constraint that would close a negative cycle is rejected. Returns, for each constraint, the first rejected one on
    whose cycle it lies, or -1.
    """
    nodes, count = len(system.potential), len(system.room)
    newest, older = np.full((2, nodes), -1), np.full((2, count), -1)
    search = _Search(newest, older, np.full(nodes, np.inf), np.full(nodes, -1), np.full(nodes, -1))
    cycle = np.full(count, -1)
    for k in range(count):
        # Lower the first end by half the excess, raise the second by the rest, and then try each once more. If one of
        # those last two moves falls short, its shortest path is part of a negative cycle with k.
        for attempt in range(4):
            excess = -_slack(system, k)
            if excess <= tolerance:
                break
            direction = attempt % 2
            node = _move(system, search, k, direction, excess / 2 if attempt == 0 else excess)
            if attempt >= 2 and -_slack(system, k) > tolerance:
                cycle[k] = k
                while node != system.end[direction, k]:
                    on_cycle = search.via[node]
                    cycle[on_cycle] = k if cycle[on_cycle] < 0 else cycle[on_cycle]
                    node = system.end[1 - direction, on_cycle]
        if cycle[k] < 0:
            for direction in range(2):
                node = system.end[1 - direction, k]
                older[direction, k], newest[direction, node] = newest[direction, node], k
    return cycle


@inline
def _slack(system: Constraints, k: int) -> float:
    return system.room[k] - system.potential[system.end[0, k]] + system.potential[system.end[1, k]]


@inline
def _move(system: Constraints, search: _Search, k: int, direction: int, amount: float) -> int:
    """Lowers the first end of constraint k (direction 0), or raises the second (1), by up to `amount`.

    Other nodes move with it as far as the accepted constraints require; Dijkstra's algorithm on the slacks finds them.
    The move is cut short where it would shift the fixed node or the other end of k. Returns the node that cut it short,
    or else the end that was moved.
    """
    origin, fixed = system.end[direction, k], len(system.potential) - 1
    distance, reached = search.distance, search.reached
    distance[origin], reached[0], size, settled, obstacle = 0.0, origin, 1, 0, origin
    while settled < size:
        nearest = settled
        for place in range(settled + 1, size):
            if distance[reached[place]] < distance[reached[nearest]]:
                nearest = place
        node = reached[nearest]
        reached[nearest], reached[settled] = reached[settled], node
        if node == fixed or node == system.end[1 - direction, k]:
            amount, obstacle = distance[node], node
            break
        settled += 1
        other = search.newest[direction, node]
        while other >= 0:
            dragged, far = system.end[direction, other], distance[node] + max(_slack(system, other), 0.0)
            if far < min(amount, distance[dragged]):
                if distance[dragged] == np.inf:
                    reached[size] = dragged
                    size += 1
                distance[dragged], search.via[dragged] = far, other
            other = search.older[direction, other]
    for place in range(size):
        system.potential[reached[place]] += (2 * direction - 1) * max(amount - distance[reached[place]], 0.0)
        distance[reached[place]] = np.inf
    return obstacle


def warm_up() -> None:
    """Compiles the kernels of dca, or loads them from the disk cache, so that no time limit has to pay for it."""
    none, first = np.empty(0, np.int64), np.zeros(1, np.int64)
    chains(none, none)
    breaks(none, none, first, none)
    satisfy(Constraints(np.empty((2, 0), np.int64), np.empty(0), np.zeros(1)), 0.0)
