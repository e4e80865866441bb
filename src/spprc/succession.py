"""Rules on which tags follow each other in a path, as branching and constraint aggregation make them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spprc._fronts import Order
from spprc._graph import Ints
from spprc._inputs import floats, indices, instance, number
from spprc._segment_kernels import Layout, segment_ends

_NEVER = np.iinfo(np.int32).max


class Succession(NamedTuple):
    """Gives a path a degree, by how it passes from task to task. The first tags are tasks, and the others are ignored.

    Attributes:
        successor: For each task, the one to which a path may go on at no degree, or -1.
        enter: For each task, or for all, the degree for reaching it in any other way. Infinity bars that.
        leave: Likewise, for going on from it in any other way, or ending with it.
        max_degree: The most for a path, or None for any finite degree.
        forbidden: A row for each two tasks that must not follow each other.
    """

    successor: ArrayLike
    enter: ArrayLike
    leave: ArrayLike
    max_degree: float | None = None
    forbidden: ArrayLike = ()


class Reach(NamedTuple):
    """By tag, where its arcs lie in the order of the nodes."""

    last_tail: Ints
    last_start: Ints  # of a step with such an arc
    first_end: Ints

    @staticmethod
    def of(layout: Layout, tags: int) -> Reach:
        nodes = np.arange(len(layout.inside), dtype=np.int32)
        starts, ends = (np.where(layout.inside, np.int32(far), nodes) for far in (-1, _NEVER))
        segment_ends(layout.first, layout.head, layout.inside, starts, ends)
        tagged = layout.tag >= 0
        tail, head, tag = np.repeat(nodes, np.diff(layout.first))[tagged], layout.head[tagged], layout.tag[tagged]
        reach = Reach(*(np.full(tags, far, np.int32) for far in (-1, -1, _NEVER)))
        np.maximum.at(reach.last_tail, tag, tail)
        np.maximum.at(reach.last_start, tag, starts[tail])
        np.minimum.at(reach.first_end, tag, ends[head])
        return reach


def order_of(succession: Succession | None, reach: Reach) -> Order:
    """The checked form for the kernels."""
    instance("succession", succession, Succession, optional=True)
    given = succession or Succession(np.empty(0, np.int32), 0.0, 0.0)
    successor = indices("successor", given.successor, -1, what="task")
    if (tasks := len(successor)) > len(reach.last_tail) or successor.max(initial=-1) >= tasks:
        raise ValueError(f"successor must have an entry for each task, of at most {len(reach.last_tail)}, and name one")
    enter, leave = (floats(name, getattr(given, name), (tasks,), allow=(np.inf,)) for name in ("enter", "leave"))
    number("the least of enter and leave", min(enter.min(initial=0), leave.min(initial=0)), 0)
    if given.max_degree is None:
        enter, leave = (np.where(part < np.inf, 0.0, part) for part in (enter, leave))
    most = min(number("max_degree", given.max_degree or 0, 0), np.finfo(float).max)
    pairs = np.asarray(given.forbidden, dtype=object)
    if pairs.size and pairs.shape[1:] != (2,):
        raise ValueError("forbidden must be a list of pairs of tasks")
    barred = indices("forbidden", pairs.ravel().tolist(), count=tasks, what="task").reshape(-1, 2)
    barred, linked = barred[np.argsort(barred[:, 0])], np.flatnonzero(successor >= 0)
    before, after = np.vstack((barred, np.column_stack((linked, successor[linked])))).astype(np.int64).T
    inside, between, since = (np.full(tasks, far, np.int32) for far in (-1, -1, _NEVER))
    np.maximum.at(inside, before, reach.last_tail[after])
    np.maximum.at(between, before, reach.last_start[after])
    np.minimum.at(since, after, reach.first_end[before])
    first = np.searchsorted(barred[:, 0], np.arange(tasks + 1)).astype(np.int32)
    return Order(successor, enter, leave, float(most), first, barred[:, 1].copy(), inside, between, since)
