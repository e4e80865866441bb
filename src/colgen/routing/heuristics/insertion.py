"""The cheapest position for one task."""

import numpy as np

from cachedjit import inline
from colgen.kernels.arrays import Ints
from colgen.kernels.rng import uniform
from colgen.routing.arrays.workload import NEVER, Workload
from colgen.routing.heuristics.params import RUIN
from colgen.routing.heuristics.routes import MINUTES, added_waiting, earliest_start, may_take, preference, trips
from colgen.routing.heuristics.state import SearchState
from colgen.routing.heuristics.timing import waiting_cost


@inline
def cheapest_insertion(
    work: Workload, state: SearchState, task: int, shifts: Ints, count: int, free_shifts: bool
) -> tuple[float, int, int]:
    """The cost, shift and leg, among the first `count` of these shifts; an infinite cost if the task fits in none.

    A shift's first task is charged the cost of using the shift, unless `free_shifts`.
    """
    routes, best, best_shift, best_leg = state.routes, np.inf, -1, -1
    for k in range(count):
        shift = shifts[k]
        if not may_take(work, routes, task, shift):
            continue
        fixed = preference(work, task, shift) + (0.0 if routes.tasks[shift] or free_shifts else work.shifts.cost[shift])
        for leg in range(routes.length[shift] + 1):
            there, on = trips(work, routes, task, shift, leg)
            cost = fixed + work.travel_weight * (there + on - routes.legs[shift, leg, MINUTES])
            start = earliest_start(work, routes, task, shift, leg, there, on) if cost < best else NEVER
            if start == NEVER or cost + waiting_cost(work, task, start) >= best or uniform(state.rng) < RUIN.blink:
                continue
            if len(work.tasks.point_time):
                cost += added_waiting(work, routes, task, shift, leg)
            if cost < best:
                best, best_shift, best_leg = cost, shift, leg
    return best, best_shift, best_leg
