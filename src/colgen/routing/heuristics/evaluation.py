"""The cost and the times of routes that Python holds."""

import math
from collections.abc import Sequence

import numpy as np

from cachedjit import hot_kernel
from colgen.kernels.arrays import Ints
from colgen.routing.arrays.workload import Tours, Workload
from colgen.routing.heuristics import timing
from colgen.routing.heuristics.routes import Routes, new_routes, refresh, set_tours


class Evaluator:
    """For one thread."""

    def __init__(self, work: Workload) -> None:
        self._work, self._routes = work, new_routes(work)

    def route(self, shift: int, stops: Sequence[int]) -> float:
        """Infinite if it is illegal."""
        if len(stops) > self._routes.stops.shape[1]:
            return np.inf
        self._routes.stops[shift, : len(stops)], self._routes.length[shift] = stops, len(stops)
        return _route_cost(self._work, self._routes, shift)

    def plan(self, tours: Tours) -> float:
        """With the penalties of undone tasks, compulsory ones too."""
        set_tours(self._work, self._routes, tours)
        return math.fsum(self._terms)

    @property
    def _terms(self) -> list[float]:
        return [*self._routes.cost.tolist(), *self._work.tasks.penalty[self._routes.shift_of < 0].tolist()]

    @property
    def size(self) -> float:
        """The sum of the magnitudes of the last plan's terms."""
        return sum(map(abs, self._terms))

    @property
    def complete(self) -> bool:
        """Whether the last plan did every compulsory task."""
        return bool((self._routes.shift_of[self._work.tasks.compulsory] >= 0).all())

    def times(self, shift: int, stops: Sequence[int]) -> tuple[list[int], int | None]:
        """When each stop of a legal route starts, and when lunch does."""
        starts = np.zeros(len(stops), np.int32)
        lunch = _fill_times(self._work, shift, np.array(stops, np.int32), starts)
        return starts.tolist(), None if lunch == timing.NO_LUNCH else lunch


@hot_kernel
def _route_cost(work: Workload, routes: Routes, shift: int) -> float:
    refresh(work, routes, shift)
    return routes.cost[shift]


@hot_kernel
def _fill_times(work: Workload, shift: int, stops: Ints, starts: Ints) -> int:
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
