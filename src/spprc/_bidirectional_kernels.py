"""One pass of label setting in order of a resource, forwards or backwards.

A backward pass is a forward pass on the reversed graph, in which a resource is minus the latest value that still
reaches the sink. A label is kept only if it can be joined with a label of the last opposite pass: their resources must
fit together, they must remember no node in common, and their costs must add up to less than the cutoff.
They also pay the penalty of each subset-row cut for which both counts are odd.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import hot_kernel, inline
from spprc._graph import Bits, Flags, Floats, Ints
from spprc._heap import pop, push
from spprc._kd_trees import KdTrees, has_within, insert, is_full
from spprc._labels import ARC, DONE, FOUND, LABELS, LABELS_FULL, NEXT, NODE, PARENT, PAUSED, QUEUE_FULL, QUEUED
from spprc._memory import NgSets, remember, remembers
from spprc._params import BIDIRECTIONAL
from spprc.subset_rows import Parities, total_of

TREES_FULL = QUEUE_FULL + 1  # one more reason for `advance` to return


class OrientedGraph(NamedTuple):
    """The graph in one direction, with the fields of `Graph`. Paths end at `goal`.

    Resource 0 orders the labels, and its values run from `low` to `low + width`.
    """

    first: Ints
    head: Ints
    cost: Floats
    use: Floats
    earliest: Floats
    upper: Floats
    slack: Floats  # by resource
    sets: NgSets
    tag: Ints
    cuts: Parities
    lasting: Bits  # [node, word]: the cuts whose count some arc out of the node keeps
    goal: int
    low: float
    width: float
    typical_cost: float  # the scale of costs in the keys of the queue


class Labels(NamedTuple):
    """The state of a pass. A label's point is its cost followed by its resources."""

    counts: NDArray[np.int64]  # See `_labels`.
    cutoff: Floats  # one entry: only paths that cost less are of use
    # By label.
    links: Ints
    points: Floats
    memory: Bits  # the words of the ng-sets, and then those of the cuts
    # [node, bucket of resource 0]: the least cost of a label in the bucket; after the pass, in it or in a lower one.
    cheapest: Floats
    useful: Flags  # by arc: some path under the cutoff may take it
    # The queue: a heap of extensions, each as parent << 32 | arc.
    keys: Floats
    moves: NDArray[np.int64]
    # The best labels at the goal: a heap on minus their cost.
    found_keys: Floats
    found: NDArray[np.int64]
    visited: Ints  # by item, in a beam search: the last label that was extended with the item on its path
    # Scratch for the arguments of `has_within`.
    limit: Floats
    banned: Bits


class Opposite(NamedTuple):
    """The last pass in the other direction. If none is `known`, only `cheapest` is valid, from other bounds."""

    known: bool
    trees: KdTrees
    cheapest: Floats


@hot_kernel
def advance(graph: OrientedGraph, labels: Labels, trees: KdTrees, other: Opposite, beam: int, steps: int) -> int:
    """Takes up to `steps` extensions from the queue, and returns why it stopped.

    With a `beam` above 0 it is a heuristic: paths are elementary whatever the ng-sets say, and a label is dropped when
    that many dominate it, although they may have visited other nodes.
    """
    counts = labels.counts
    for _ in range(steps):
        if counts[LABELS] + 2 > len(labels.links):
            return LABELS_FULL
        if counts[NEXT] >= 0:
            node = labels.links[counts[NEXT], NODE]
            if counts[QUEUED] + graph.first[node + 1] - graph.first[node] > len(labels.keys):
                return QUEUE_FULL
            if is_full(trees):
                return TREES_FULL
            _store(graph, labels, trees, counts[NEXT])
            _extend(graph, labels, trees, other, beam, counts[NEXT])
            counts[NEXT] = -1
        if counts[QUEUED] == 0:
            return DONE
        move = labels.moves[0]
        counts[QUEUED] = pop(labels.keys, labels.moves, counts[QUEUED])
        _settle(graph, labels, trees, other, beam, move >> 32, move & 0xFFFFFFFF)
    return PAUSED


@inline
def _store(graph: OrientedGraph, labels: Labels, trees: KdTrees, label: int) -> None:
    """Makes the label visible to tests of dominance, and to the next pass."""
    node, buckets = labels.links[label, NODE], labels.cheapest.shape[1]
    insert(trees, node, labels.points, labels.memory, label)
    bucket = bucket_of(labels.points[label, 1] - graph.low, graph.width, buckets)
    labels.cheapest[node, bucket] = min(labels.cheapest[node, bucket], labels.points[label, 0])


@inline
def bucket_of(value: float, width: float, count: int) -> int:
    """Which of `count` equal buckets over 0 to `width` holds the value. One outside goes to the nearest."""
    return int(min(max(value / width, 0.0), 1.0) * (count - 1))


@inline
def _extend(graph: OrientedGraph, labels: Labels, trees: KdTrees, other: Opposite, beam: int, label: int) -> None:
    """Queues the label's extensions that are feasible, not dominated, and can be completed under the cutoff."""
    node, new, at = labels.links[label, NODE], labels.counts[LABELS], label
    while beam and at >= 0:
        labels.visited[graph.sets.item[labels.links[at, NODE]]], at = label, labels.links[at, PARENT]
    for arc in range(graph.first[node], graph.first[node + 1]):
        head = graph.head[arc]
        if not try_arc(graph, labels, other, label, arc, new):
            continue
        if labels.visited[graph.sets.item[head]] == label or remembers(graph.sets, labels.memory, label, head):
            continue
        remember(graph.sets, labels.memory, label, node, new, head)
        if head != graph.goal:  # Dominance is the quicker test, but only a completion can show that an arc is useful.
            dominated = _dominated(labels, trees, head, new, beam)
            if (dominated and (beam or labels.useful[arc])) or not completes(graph, labels, other, head, new):
                continue
            labels.useful[arc] = True
            if dominated:
                continue
        labels.useful[arc] = True
        # The queue is ordered by resource 0, and ties by a term between -1/2 and 1/2 that grows with the cost.
        rank = bucket_of(labels.points[new, 1] - graph.low, graph.width, BIDIRECTIONAL.queue_ranks)
        key = rank + 0.5 * labels.points[new, 0] / (abs(labels.points[new, 0]) + graph.typical_cost)
        labels.counts[QUEUED] = push(labels.keys, labels.moves, labels.counts[QUEUED], key, (label << 32) | arc)


@inline
def try_arc(graph: OrientedGraph, labels: Labels, other: Opposite, label: int, arc: int, new: int) -> bool:
    """Writes the point after the arc to row `new`. False if it breaks a limit, or its bound reaches the cutoff."""
    head = graph.head[arc]
    cost = labels.points[new, 0] = labels.points[label, 0] + graph.cost[arc]
    for r in range(graph.use.shape[1]):
        value = max(labels.points[label, 1 + r] + graph.use[arc, r], graph.earliest[head, r])
        if value > graph.upper[head, r] + graph.slack[r]:
            return False
        labels.points[new, 1 + r] = value
    rest = 0.0
    if head != graph.goal:
        room = graph.low + graph.width - labels.points[new, 1] + 2 * graph.slack[0]
        rest = other.cheapest[head, bucket_of(room, graph.width, other.cheapest.shape[1])]
    if len(graph.cuts.penalty) and cost + rest < labels.cutoff[0]:
        cost = labels.points[new, 0] = cost + _count(graph, labels.memory, label, arc, new)
    return cost + rest < labels.cutoff[0]


@inline
def _count(graph: OrientedGraph, memory: Bits, label: int, arc: int, new: int) -> float:
    """Writes the cuts' bits after the arc to row `new`, and returns the penalties that fall due."""
    cuts, tag, first, due = graph.cuts, graph.tag[arc], graph.sets.mask.shape[1], 0.0
    for word in range(cuts.member.shape[1]):
        odd, member = memory[label, first + word] & cuts.kept[tag, word], cuts.member[tag, word]
        due += total_of(cuts.penalty, word, odd & member)
        memory[new, first + word] = (odd ^ member) & graph.lasting[graph.head[arc], word]
    return due


@inline
def completes(graph: OrientedGraph, labels: Labels, other: Opposite, node: int, label: int) -> bool:
    """Whether a label of the opposite pass at this node can be joined with this one."""
    if not other.known:
        return True
    labels.limit[0] = labels.cutoff[0] - labels.points[label, 0]
    for d in range(1, len(labels.limit)):
        labels.limit[d] = 2 * graph.slack[d - 1] - labels.points[label, d]
    for word in range(len(labels.banned)):
        labels.banned[word] = labels.memory[label, word]
    return has_within(other.trees, node, labels.limit, labels.banned, 1)


@inline
def _dominated(labels: Labels, trees: KdTrees, node: int, label: int, beam: int) -> bool:
    """A beam search leaves out the penalties that cuts may yet add, since they would keep too many labels."""
    first_cut = len(labels.banned) - ((len(trees.penalty) + 63) >> 6)
    for d in range(len(labels.limit)):
        labels.limit[d] = labels.points[label, d]
    for word in range(len(labels.banned)):
        labels.banned[word] = np.uint64(0) if beam and word >= first_cut else ~labels.memory[label, word]
    return has_within(trees, node, labels.limit, labels.banned, max(beam, 1))


@inline
def _settle(
    graph: OrientedGraph, labels: Labels, trees: KdTrees, other: Opposite, beam: int, parent: int, arc: int
) -> None:
    """Turns a queued extension into a label, unless it has become dominated or too dear since it was queued."""
    label, node = labels.counts[LABELS], graph.head[arc]
    if not try_arc(graph, labels, other, parent, arc, label):
        return
    remember(graph.sets, labels.memory, parent, labels.links[parent, NODE], label, node)
    labels.links[label, NODE], labels.links[label, PARENT], labels.links[label, ARC] = node, parent, arc
    if node == graph.goal:
        _keep(labels, label, beam > 0)
    elif not _dominated(labels, trees, node, label, beam):
        labels.counts[NEXT] = label
        labels.counts[LABELS] += 1


@inline
def _keep(labels: Labels, label: int, valid: bool) -> None:
    """Adds a label at the goal to the best paths. They lower the cutoff only if known to be `valid`, without cycles."""
    counts, cost = labels.counts, labels.points[label, 0]
    if counts[FOUND] == len(labels.found):
        if cost >= -labels.found_keys[0]:
            return
        counts[FOUND] = pop(labels.found_keys, labels.found, counts[FOUND])
    counts[FOUND] = push(labels.found_keys, labels.found, counts[FOUND], -cost, label)
    counts[LABELS] += 1
    if valid and counts[FOUND] == len(labels.found):
        labels.cutoff[0] = -labels.found_keys[0]
