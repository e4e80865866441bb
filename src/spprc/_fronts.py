"""What both searches of a `SegmentNetwork` share: lists of labels that dominate none of each other, and successions."""

from typing import NamedTuple

import numpy as np

from cachedjit import inline
from spprc._graph import Floats, Ints

NO_TASK, FORGOTTEN = -2, -1  # in place of a task: there has been none, or which one it was no longer matters
USED, DROPPED = 0, 1


class Fronts(NamedTuple):
    """A linked list of labels for each node."""

    top: Ints  # by node, its first label, or -1
    next: Ints
    values: Floats  # by label. Lower is better in every column.
    first_task: Ints  # Labels are compared only if they agree on this and the next.
    last_task: Ints
    rank: Floats  # A beam keeps the lowest.
    parent: Ints
    via: Ints  # the tag or the step that led here from the parent
    counts: Ints  # at USED the labels, and at DROPPED whether a beam has cost one

    @staticmethod
    def of(nodes: int, labels: int, width: int) -> "Fronts":
        after, first, last, parent, via = np.empty((5, labels), np.int32)
        top, counts = np.full(nodes, -1, np.int32), np.zeros(2, np.int32)
        return Fronts(top, after, np.empty((labels, width)), first, last, np.empty(labels), parent, via, counts)


class Order(NamedTuple):
    """A `Succession`, by task. A task is remembered only for as long as it can have a special neighbour."""

    successor: Ints
    enter: Floats
    leave: Floats
    max_degree: float
    barred_first: Ints  # `barred[barred_first[k]:barred_first[k + 1]]` must not follow task k
    barred: Ints
    until_inside: Ints  # the last node inside a segment from which a special successor can be reached
    until_between: Ints  # likewise between segments
    since: Ints  # the first node between segments that a special predecessor can reach


@inline
def degree_between(order: Order, before: int, after: int) -> float:
    """Either task may be FORGOTTEN, and its own part has then been counted."""
    degree = order.enter[after] if after >= 0 else 0.0
    if before < 0:
        return degree
    for k in range(order.barred_first[before], order.barred_first[before + 1]):
        if order.barred[k] == after:
            return np.inf
    return 0.0 if after >= 0 and order.successor[before] == after else degree + order.leave[before]


@inline
def prepend(fronts: Fronts, node: int) -> None:
    """Adds the label that has been written at the first free place, without comparing it."""
    new = fronts.counts[USED]
    fronts.next[new], fronts.top[node] = fronts.top[node], new
    fronts.counts[USED] += 1


@inline
def insert(fronts: Fronts, node: int, beam: int) -> None:
    """The same unless it is dominated, or outranked by a full beam. It evicts those that it dominates."""
    new, values = fronts.counts[USED], fronts.values
    label, before, rivals, worst, before_worst = fronts.top[node], -1, 0, -1, -1
    while label >= 0:
        following = fronts.next[label]
        if fronts.last_task[label] == fronts.last_task[new] and fronts.first_task[label] == fronts.first_task[new]:
            better, worse = False, False
            for k in range(values.shape[1]):
                better |= values[new, k] < values[label, k]
                worse |= values[new, k] > values[label, k]
            if not better:
                return
            if not worse:
                _unlink(fronts, node, before, label)
                label = following
                continue
            rivals += 1
            if worst < 0 or fronts.rank[label] > fronts.rank[worst]:
                worst, before_worst = label, before
        before, label = label, following
    if rivals >= beam:
        fronts.counts[DROPPED] = 1
        if fronts.rank[new] >= fronts.rank[worst]:
            return
        _unlink(fronts, node, before_worst, worst)
    prepend(fronts, node)


@inline
def _unlink(fronts: Fronts, node: int, before: int, label: int) -> None:
    if before < 0:
        fronts.top[node] = fronts.next[label]
    else:
        fronts.next[before] = fronts.next[label]
