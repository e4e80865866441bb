"""One pass of label setting in order of a resource, forwards or backwards.

A backward pass is a forward pass on the reversed graph, in which a resource is minus the latest value that still
reaches the sink. A label lives only if some label of the last pass in the other direction completes it, within the
limits and without a node that both remember, to a path under the cutoff.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import hot_kernel, inline
from spprc._graph import Bits, Flags, Floats, Ints
from spprc._heap import pop, push
from spprc._kd_trees import BLOCKS, BUCKET, TREES, Forest, count_under, insert
from spprc._memory import Sets, remember, remembers

DONE, PAUSED, LABELS_FULL, QUEUE_FULL, FOREST_FULL = range(5)
LABELS, QUEUED, FOUND, NEXT = range(4)  # the entries of Front.counts
NODE, PARENT, ARC = range(3)
_RANKS = 1 << 20


class Side(NamedTuple):
    """The graph in one direction. Resource 0 orders the labels, and runs from `low` over `width`."""

    first: Ints
    head: Ints
    cost: Floats
    use: Floats
    earliest: Floats
    upper: Floats
    slack: Floats  # by resource
    goal: int
    low: float
    width: float
    typical_cost: float


class Front(NamedTuple):
    """The labels of a pass. A label's point is its cost and then its resources."""

    counts: NDArray[np.int64]
    cutoff: Floats
    links: Ints
    points: Floats
    memory: Bits
    cheapest: Floats  # [node, bucket of resource 0]: the least cost of a label in it or, once the pass is over, below
    useful: Flags  # by arc: some path under the cutoff may take it
    keys: Floats
    moves: NDArray[np.int64]
    found_keys: Floats
    found: NDArray[np.int64]
    visited: Ints  # by item: the last label whose path was seen to visit it
    limit: Floats  # scratch
    banned: Bits  # scratch


class Other(NamedTuple):
    """The last pass in the other direction, if `known`. `cheapest` bounds the completions in any case."""

    known: bool
    forest: Forest
    cheapest: Floats


@hot_kernel
def sweep(side: Side, sets: Sets, front: Front, forest: Forest, other: Other, beam: int, steps: int) -> int:
    """Settles up to `steps` extensions and says why it stopped.

    With a `beam`, paths are elementary whatever the sets say, and a label is dropped only when that many dominate it.
    """
    counts = front.counts
    for _ in range(steps):
        if counts[LABELS] + 2 > len(front.links):
            return LABELS_FULL
        if counts[NEXT] >= 0:
            node = front.links[counts[NEXT], NODE]
            if counts[QUEUED] + side.first[node + 1] - side.first[node] > len(front.keys):
                return QUEUE_FULL
            if forest.counts[TREES] + 3 > len(forest.cut) or (forest.counts[BLOCKS] + 2) * BUCKET > len(forest.points):
                return FOREST_FULL
            _enter(side, front, forest, counts[NEXT])
            _extend(side, sets, front, forest, other, beam, counts[NEXT])
            counts[NEXT] = -1
        if counts[QUEUED] == 0:
            return DONE
        move = front.moves[0]
        counts[QUEUED] = pop(front.keys, front.moves, counts[QUEUED])
        _settle(side, sets, front, forest, other, beam, move >> 32, move & 0xFFFFFFFF)
    return PAUSED


@inline
def _enter(side: Side, front: Front, forest: Forest, label: int) -> None:
    node, buckets = front.links[label, NODE], front.cheapest.shape[1]
    insert(forest, node, front.points, front.memory, label)
    bucket = bucket_of(front.points[label, 1] - side.low, side.width, buckets)
    front.cheapest[node, bucket] = min(front.cheapest[node, bucket], front.points[label, 0])


@inline
def bucket_of(value: float, width: float, count: int) -> int:
    return int(min(max(value / width, 0.0), 1.0) * (count - 1))


@inline
def _extend(side: Side, sets: Sets, front: Front, forest: Forest, other: Other, beam: int, label: int) -> None:
    node, draft, at = front.links[label, NODE], front.counts[LABELS], label
    while beam and at >= 0:
        front.visited[sets.item[front.links[at, NODE]]], at = label, front.links[at, PARENT]
    for arc in range(side.first[node], side.first[node + 1]):
        head = side.head[arc]
        if not reach(side, front, other, label, arc, draft):
            continue
        if front.visited[sets.item[head]] == label or remembers(sets, front.memory, label, head):
            continue
        remember(sets, front.memory, label, node, draft, head)
        if head != side.goal:  # Dominance is the quicker test, but only a completion can show that an arc is useful.
            dominated = _dominated(front, forest, head, draft, beam)
            if (dominated and (beam or front.useful[arc])) or not completes(side, front, other, head, draft):
                continue
            front.useful[arc] = True
            if dominated:
                continue
        front.useful[arc] = True
        cost = front.points[draft, 0]
        key = bucket_of(front.points[draft, 1] - side.low, side.width, _RANKS) + 0.5 * cost / (
            abs(cost) + side.typical_cost
        )
        front.counts[QUEUED] = push(front.keys, front.moves, front.counts[QUEUED], key, (label << 32) | arc)


@inline
def reach(side: Side, front: Front, other: Other, label: int, arc: int, draft: int) -> bool:
    """Drafts the point after the arc. False if it breaks a limit, or if even the cheapest completion costs too much."""
    head = side.head[arc]
    cost = front.points[draft, 0] = front.points[label, 0] + side.cost[arc]
    for r in range(side.use.shape[1]):
        value = max(front.points[label, 1 + r] + side.use[arc, r], side.earliest[head, r])
        if value > side.upper[head, r] + side.slack[r]:
            return False
        front.points[draft, 1 + r] = value
    if head == side.goal:
        return cost < front.cutoff[0]
    room = side.low + side.width - front.points[draft, 1] + 2 * side.slack[0]
    return cost + other.cheapest[head, bucket_of(room, side.width, other.cheapest.shape[1])] < front.cutoff[0]


@inline
def completes(side: Side, front: Front, other: Other, node: int, label: int) -> bool:
    if not other.known:
        return True
    front.limit[0] = front.cutoff[0] - front.points[label, 0]
    for d in range(1, len(front.limit)):
        front.limit[d] = 2 * side.slack[d - 1] - front.points[label, d]
    for word in range(len(front.banned)):
        front.banned[word] = front.memory[label, word]
    return count_under(other.forest, node, front.limit, front.banned, 1)


@inline
def _dominated(front: Front, forest: Forest, node: int, label: int, beam: int) -> bool:
    for d in range(len(front.limit)):
        front.limit[d] = front.points[label, d]
    for word in range(len(front.banned)):
        front.banned[word] = ~front.memory[label, word]
    return count_under(forest, node, front.limit, front.banned, max(beam, 1))


@inline
def _settle(
    side: Side, sets: Sets, front: Front, forest: Forest, other: Other, beam: int, parent: int, arc: int
) -> None:
    label, node = front.counts[LABELS], side.head[arc]
    if not reach(side, front, other, parent, arc, label):
        return
    remember(sets, front.memory, parent, front.links[parent, NODE], label, node)
    front.links[label, NODE], front.links[label, PARENT], front.links[label, ARC] = node, parent, arc
    if node == side.goal:
        _keep(front, label, beam > 0)
    elif not _dominated(front, forest, node, label, beam):
        front.counts[NEXT] = label
        front.counts[LABELS] += 1


@inline
def _keep(front: Front, label: int, valid: bool) -> None:
    counts, cost = front.counts, front.points[label, 0]
    if counts[FOUND] == len(front.found):
        if cost >= -front.found_keys[0]:
            return
        counts[FOUND] = pop(front.found_keys, front.found, counts[FOUND])
    counts[FOUND] = push(front.found_keys, front.found, counts[FOUND], -cost, label)
    counts[LABELS] += 1
    if valid and counts[FOUND] == len(front.found):
        front.cutoff[0] = -front.found_keys[0]
