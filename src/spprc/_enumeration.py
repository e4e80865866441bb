"""Enumerates the cheapest elementary path for every set of items, among those under a cutoff.

Labels remember all that they have visited, so one can dominate another only if both have the same node and the same
set. A hash table finds these. Labels are extended breadth first, and are kept only if they can be joined with a label
of the last backward pass.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import hot_kernel, inline, kernel
from spprc._bidirectional_kernels import Labels, Opposite, OrientedGraph, completes, try_arc
from spprc._graph import Floats, Ints, Longs
from spprc._labels import ARC, DONE, FOUND, LABELS, LABELS_FULL, NEXT, NODE, PARENT, PAUSED, with_doubled
from spprc._memory import remember, remembers
from spprc._params import BIDIRECTIONAL
from spprc._search import Search

_DEAD = -2  # In `chain`, it marks a label that has been dominated.


class Listed(NamedTuple):
    """Path k takes `arcs[first[k]:first[k + 1]]`, which are numbered as in the oriented graph."""

    costs: Floats
    first: Longs
    arcs: Ints


class _Table(NamedTuple):
    """A label dominates another of its set if it has no more of any resource, and a rank that is lower by `tie`."""

    slots: Ints  # the first label of each hash slot
    chain: Ints  # by label, the next; -1 ends a chain
    rank: Floats  # by label: the sum of its arcs' `arc_rank`
    arc_rank: Floats
    tie: float


def enumerate_paths(
    search: Search, graph: OrientedGraph, labels: Labels, other: Opposite, ranks: Floats, tie: float, path_limit: float
) -> Listed | None:
    """None if a limit is reached. `labels` holds the label at the source."""
    slots, chain = np.full(BIDIRECTIONAL.enumeration_slots, -1, np.int32), np.full(len(labels.links), -1, np.int32)
    table = _Table(slots, chain, np.zeros(len(chain)), ranks, tie)
    before, state = search.labels, PAUSED
    while state != DONE:
        state = _advance(graph, labels, other, table, BIDIRECTIONAL.steps_per_call)
        search.labels = before + int(labels.counts[LABELS])
        if labels.counts[FOUND] > path_limit:
            return None
        if state != DONE and (search.expired() or not search.fits(labels)):
            return None
        if state == LABELS_FULL:
            labels, table = with_doubled(labels, "links", "points", "memory"), with_doubled(table, "chain", "rank")
    used = slice(labels.counts[LABELS])
    ends = np.flatnonzero((labels.links[used, NODE] == graph.goal) & (table.chain[used] != _DEAD))
    return Listed(labels.points[ends, 0], *_traces(labels.links, ends))


@kernel
def _traces(links: Ints, ends: Longs) -> tuple[Longs, Ints]:
    first = np.zeros(len(ends) + 1, np.int64)
    for k, label in enumerate(ends):
        first[k + 1] = first[k]
        while links[label, PARENT] >= 0:
            first[k + 1], label = first[k + 1] + 1, links[label, PARENT]
    arcs = np.empty(first[-1], np.int32)
    for k, label in enumerate(ends):
        for place in range(first[k + 1] - 1, first[k] - 1, -1):
            arcs[place], label = links[label, ARC], links[label, PARENT]
    return first, arcs


@hot_kernel
def _advance(graph: OrientedGraph, labels: Labels, other: Opposite, table: _Table, steps: int) -> int:
    """Extends up to `steps` labels, and returns why it stopped."""
    counts, chain = labels.counts, table.chain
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
                table.rank[new] = table.rank[label] + table.arc_rank[arc]
                counts[LABELS] += _admit(labels, table, new, graph.sets.mask.shape[1], head == graph.goal)
        counts[NEXT] += 1
    return PAUSED


@inline
def _admit(labels: Labels, table: _Table, label: int, words: int, at_goal: bool) -> bool:
    """Enters the label in the hash table and returns True, unless it is dominated. Removes those that it dominates."""
    slots, chain = table.slots, table.chain
    code = np.uint64(labels.links[label, NODE])
    for word in range(words):
        code = (code * np.uint64(0x9E3779B97F4A7C15) ^ labels.memory[label, word]) * np.uint64(0xBF58476D1CE4E5B9)
    slot = np.int64(code >> np.uint64(34)) & (len(slots) - 1)
    before, rival = -1, slots[slot]
    while rival >= 0:
        same, after = labels.links[rival, NODE] == labels.links[label, NODE], chain[rival]
        for word in range(words):
            same &= labels.memory[rival, word] == labels.memory[label, word]
        wins = same and table.rank[label] + table.tie <= table.rank[rival]
        loses = same and table.rank[rival] + table.tie <= table.rank[label]
        for d in range(1, 1 if at_goal else len(labels.limit)):
            wins &= labels.points[label, d] <= labels.points[rival, d]
            loses &= labels.points[rival, d] <= labels.points[label, d]
        if loses:
            return False
        labels.counts[FOUND] -= wins and at_goal
        if not wins:
            before = rival
        elif before < 0:
            slots[slot], chain[rival] = after, _DEAD
        else:
            chain[before], chain[rival] = after, _DEAD
        rival = after
    chain[label], slots[slot] = slots[slot], label
    labels.counts[FOUND] += at_goal
    return True
