"""A quick lower bound for any size of instance: the LP relaxation of a knapsack that holds all the working time.

Each task is either undone at its penalty, or takes its duration and the shortest trip that leads to it.
"""

import numpy as np

from cachedjit import hot_kernel
from colgen.core.precision import ROUNDING
from colgen.kernels.arrays import Ints
from colgen.routing.arrays.workload import NEVER, Workload, possible_tasks


def knapsack_bound(work: Workload) -> float:
    """A bound on the cost, in which undone compulsory tasks count at their penalties too."""
    tasks, shifts, count = work.tasks, work.shifts, len(work.tasks.penalty)
    way_in = np.zeros(count, np.int32)
    _fill_ways_in(work, way_in)
    possible = possible_tasks(work) & (way_in < NEVER)
    minutes, free = work.stops.duration[:count] + way_in, _free_minutes(work, int(way_in[possible].max(initial=0)))
    doing = work.travel_weight * way_in + minutes * (shifts.cost / np.maximum(free, 1)).min(initial=NEVER)
    waits = np.diff(tasks.first_point) > 0
    doing[waits] += tasks.point_cost[tasks.first_point[:-1][waits]]
    if work.preference.size:
        doing += work.preference.min(axis=1)
    gain = np.where(possible, np.maximum(tasks.penalty - doing, 0), 0.0)
    order = np.argsort(-gain / minutes, kind="stable")
    before = np.cumsum(minutes[order], dtype=float) - minutes[order]
    share = np.clip((free.sum() - before) / minutes[order], 0, 1) * (gain[order] > 0)
    terms = share * doing[order] + (1 - share) * tasks.penalty[order]
    size = np.abs(terms).sum() + tasks.penalty[order][(share > 0) & (share < 1)].sum()
    return float(terms.sum() - 2 * ROUNDING * size)


def _free_minutes(work: Workload, longest_way_in: int) -> Ints:
    """By shift, an upper bound on the time for tasks and the trips to them.

    With unavailabilities, lunch and the trip to the first task may lie outside the working hours.
    """
    shifts, stops, count = work.shifts, work.stops, len(work.tasks.penalty)
    owner = np.repeat(np.arange(len(shifts.start)), np.diff(shifts.first_away))
    begins = stops.opens[stops.first_window[count:-1]]
    inside = np.minimum(begins + stops.duration[count:], shifts.end[owner]) - np.maximum(begins, shifts.start[owner])
    away = np.bincount(owner, np.maximum(inside, 0), len(shifts.start))
    taken = np.where(np.diff(shifts.first_away) > 0, away, shifts.lunch)
    taken[np.unique(owner[begins + stops.duration[count:] < shifts.start[owner]])] -= longest_way_in
    return np.maximum(shifts.end - shifts.start - taken, 0).astype(np.int32)


@hot_kernel
def _fill_ways_in(work: Workload, way_in: Ints) -> None:
    """For each task, the shortest trip to it from another stop or from a shift's start."""
    for task in range(len(way_in)):
        place, least = work.stops.place[task], NEVER
        for stop in range(len(work.stops.place)):
            least = min(least, NEVER if stop == task else work.back[place, work.stops.place[stop]])
        for shift in range(len(work.shifts.origin)):
            least = min(least, work.back[place, work.shifts.origin[shift]])
        way_in[task] = least
