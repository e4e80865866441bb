"""Which tasks and shifts lie near each task."""

from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from colgen.kernels.arrays import Floats, Ints
from colgen.routing.arrays.workload import Workload
from colgen.routing.heuristics.params import RUIN


class Neighbours(NamedTuple):
    """Neighbour lists. The nearest come first, and -1 fills a short row."""

    tasks: Ints  # [task, rank], starting with the task itself
    shifts: Ints  # [task, rank], of the shifts that may do it, by the trips from and to their ends


def nearest_neighbours(work: Workload) -> Neighbours:
    tasks, shifts = work.able.shape
    widths = min(tasks, RUIN.near_tasks), min(shifts, RUIN.near_shifts)
    near = Neighbours(*(np.full((tasks, width), -1, np.int32) for width in widths))
    _fill(work, near, np.empty(max(widths), np.int64))
    return near


@kernel
def _fill(work: Workload, near: Neighbours, keys: Ints) -> None:
    tasks, shifts = work.able.shape
    for task in range(tasks):
        place, count = work.stops.place[task], 0
        for other in range(tasks):
            there = work.stops.place[other]
            minutes = -1 if other == task else min(work.travel[place, there], work.back[place, there])
            count = insert_sorted(near.tasks[task], keys, count, other, minutes)
        count = 0
        for step in range(shifts):
            shift = (task + step) % shifts  # The offset spreads the tasks over shifts that are equally near.
            if work.able[task, shift]:
                origin, destination = work.shifts.origin[shift], work.shifts.destination[shift]
                minutes = work.back[place, origin] + work.travel[place, destination]
                count = insert_sorted(near.shifts[task], keys, count, shift, minutes)


@inline
def insert_sorted(best: Ints, keys: Ints | Floats, count: int, entry: int, key: float) -> int:
    """Inserts an entry into a sorted list of `count` that keeps only the least keys. Returns the new count."""
    if count == len(best) and key >= keys[count - 1]:
        return count
    at = min(count, len(best) - 1)
    while at and keys[at - 1] > key:
        best[at], keys[at], at = best[at - 1], keys[at - 1], at - 1
    best[at], keys[at] = entry, key
    return min(count + 1, len(best))
