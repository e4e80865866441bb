"""Enumerates the cheapest elementary path for every set of items, among those under a cutoff.

Labels remember all that they have visited, so one can dominate another only if both have the same node and the same
set. A hash table finds these. Labels are extended breadth first, and are kept only if they can be joined with a label
of the last backward pass.
"""

import numpy as np

from cachedjit import hot_kernel, inline
from spprc._bidirectional_kernels import Labels, Opposite, OrientedGraph, completes, try_arc
from spprc._graph import Ints
from spprc._labels import ARC, DONE, LABELS, LABELS_FULL, NEXT, NODE, PARENT, PAUSED, doubled, trace, with_doubled
from spprc._memory import remember, remembers
from spprc._params import BIDIRECTIONAL
from spprc._search import Search

_DEAD = -2  # In `chain`, it marks a label that has been dominated.


def enumerate_paths(
    search: Search, graph: OrientedGraph, arcs: Ints, labels: Labels, other: Opposite, path_limit: float
) -> bool:
    """Gives the search all its paths and returns True, unless a limit is reached.

    `arcs` has the model's number for each arc of `graph`, and `labels` holds the label at the source.
    """
    slots, chain = np.full(BIDIRECTIONAL.enumeration_slots, -1, np.int32), np.full(len(labels.links), -1, np.int32)
    before, state = search.labels, PAUSED
    while state != DONE:
        state = _advance(graph, labels, other, slots, chain, BIDIRECTIONAL.steps_per_call)
        search.labels = before + int(labels.counts[LABELS])
        if state != DONE and (search.expired() or not search.fits(labels)):
            return False
        if state == LABELS_FULL:
            labels, chain = with_doubled(labels, "links", "points", "memory"), doubled(chain)
    used = slice(labels.counts[LABELS])
    ends = np.flatnonzero((labels.links[used, NODE] == graph.goal) & (chain[used] != _DEAD))
    if len(ends) > path_limit:
        return False
    for end, cost in zip(ends.tolist(), labels.points[ends, 0].tolist(), strict=True):
        path = arcs[trace(labels.links, end)]
        search.found[path.tobytes()] = cost, path, None
    search.paths = len(ends)
    return True


@hot_kernel
def _advance(graph: OrientedGraph, labels: Labels, other: Opposite, slots: Ints, chain: Ints, steps: int) -> int:
    """Extends up to `steps` labels, and returns why it stopped.

    `slots` has the first label of each hash slot, and `chain` the next for each label; -1 ends a chain.
    """
    counts = labels.counts
    for _ in range(steps):
        label = counts[NEXT]
        if label == counts[LABELS]:
            return DONE
        node = labels.links[label, NODE]
        if counts[LABELS] + graph.first[node + 1] - graph.first[node] >= len(chain):
            return LABELS_FULL
        for arc in range(graph.first[node], graph.first[node if chain[label] == _DEAD else node + 1]):
            head, new = graph.head[arc], counts[LABELS]
            if remembers(graph.sets, labels.memory, label, head) or not try_arc(graph, labels, other, label, arc, new):
                continue
            remember(graph.sets, labels.memory, label, node, new, head)
            labels.links[new, NODE], labels.links[new, PARENT], labels.links[new, ARC] = head, label, arc
            if head == graph.goal or completes(graph, labels, other, head, new):
                counts[LABELS] += _admit(labels, slots, chain, new, 1 if head == graph.goal else len(labels.limit))
        counts[NEXT] += 1
    return PAUSED


@inline
def _admit(labels: Labels, slots: Ints, chain: Ints, label: int, coordinates: int) -> bool:
    """Enters the label in the hash table and returns True, unless it is dominated. Removes those that it dominates.

    Only the first `coordinates` entries of their points are compared, since at the goal the cost alone matters.
    """
    code = np.uint64(labels.links[label, NODE])
    for word in range(labels.memory.shape[1]):
        code = (code * np.uint64(0x9E3779B97F4A7C15) ^ labels.memory[label, word]) * np.uint64(0xBF58476D1CE4E5B9)
    slot = np.int64(code >> np.uint64(34)) & (len(slots) - 1)
    before, rival = -1, slots[slot]
    while rival >= 0:
        same, after = labels.links[rival, NODE] == labels.links[label, NODE], chain[rival]
        for word in range(labels.memory.shape[1]):
            same &= labels.memory[rival, word] == labels.memory[label, word]
        wins, loses = same, same
        for d in range(coordinates):
            wins &= labels.points[label, d] <= labels.points[rival, d]
            loses &= labels.points[rival, d] <= labels.points[label, d]
        if loses:
            return False
        if not wins:
            before = rival
        elif before < 0:
            slots[slot], chain[rival] = after, _DEAD
        else:
            chain[before], chain[rival] = after, _DEAD
        rival = after
    chain[label], slots[slot] = slots[slot], label
    return True
