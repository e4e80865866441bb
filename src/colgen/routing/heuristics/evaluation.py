"""Evaluates routes and plans for callers outside the kernels."""

import math
from collections.abc import Sequence

import numpy as np

from cachedjit import hot_kernel
from colgen.core.run import Score
from colgen.kernels.arrays import Ints
from colgen.routing.arrays.workload import Tours, Workload
from colgen.routing.heuristics import timing
from colgen.routing.heuristics.routes import UNDONE, new_routes, refresh_shifts, set_tours


class Evaluator:
    """It works in arrays of its own, so it must not be shared between threads."""

    def __init__(self, work: Workload) -> None:
        self._work, self._routes = work, new_routes(work)

    def route(self, shift: int, stops: Sequence[int]) -> float:
        """The cost of one shift's route; infinite if it is illegal."""
        if len(stops) > self._routes.stops.shape[1]:
            return np.inf
        self._routes.stops[shift, : len(stops)], self._routes.length[shift] = stops, len(stops)
        refresh_shifts(self._work, self._routes, shift, shift + 1)
        return float(self._routes.cost[shift])

    def plan(self, tours: Tours) -> Score:
        """The cost includes the penalties of undone tasks, compulsory ones too."""
        set_tours(self._work, self._routes, tours)
        tasks, undone = self._work.tasks, self._routes.shift_of == UNDONE
        terms = [*self._routes.cost.tolist(), *tasks.penalty[undone].tolist()]
        return Score(math.fsum(terms), sum(map(abs, terms)), complete=not tasks.compulsory[undone].any())

    def times(self, shift: int, stops: Sequence[int]) -> tuple[list[int], int | None]:
        """When each stop of a legal route starts, and when lunch does."""
        starts = np.zeros(len(stops), np.int32)
        lunch = _fill_times(self._work, shift, np.array(stops, np.int32), starts)
        return starts.tolist(), None if lunch == timing.NO_LUNCH else lunch


@hot_kernel
def _fill_times(work: Workload, shift: int, stops: Ints, starts: Ints) -> int:
    """Writes each stop's start into `starts`, and returns that of lunch, or NO_LUNCH."""
    lunch_leg, lunch = timing.best_lunch(work, shift, stops, len(stops))[1], timing.NO_LUNCH
    place, leave = work.shifts.origin[shift], timing.departure(work, shift, stops[0])
    for k in range(len(stops) + 1):
        if k == lunch_leg:
            lunch = max(leave, work.shifts.lunch_earliest[shift])
        if k < len(stops):
            leg = work.travel[place, work.stops.place[stops[k]]]
            arrival = timing.arrive_after_lunch(work, shift, leave, leg) if k == lunch_leg else leave + leg
            place, leave = work.stops.place[stops[k]], timing.finish_after(work, shift, stops[k], arrival)
            starts[k] = leave - work.stops.duration[stops[k]]
    return lunch
