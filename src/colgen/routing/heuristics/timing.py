"""When the stops of one route can start. Waiting costs never fall, so every stop starts as early as it can."""

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.arrays import Ints
from colgen.routing.arrays.workload import NEVER, Workload

EXEMPT = NEVER // 10
"""Minutes of slack for a leg between home and an unavailability: enough for any trip that is not forbidden."""
NO_LUNCH = -1


@inline
def is_task(work: Workload, stop: int) -> bool:
    return stop < len(work.tasks.penalty)


@inline
def release(work: Workload, shift: int, stop: int) -> int:
    """The earliest start that the shift allows a stop, whatever its windows."""
    if not is_task(work, stop):
        return 0
    return max(work.shifts.start[shift], work.shifts.appointments_from[shift] if work.tasks.appointment[stop] else 0)


@inline
def finish_after(work: Workload, shift: int, stop: int, arrival: int) -> int:
    """The earliest end of a stop that is reached at this time, or NEVER."""
    stops, arrival = work.stops, max(arrival, release(work, shift, stop))
    for window in range(stops.first_window[stop], stops.first_window[stop + 1]):
        if arrival <= stops.closes[window]:
            end = max(arrival, stops.opens[window]) + stops.duration[stop]
            return NEVER if end > work.shifts.end[shift] and is_task(work, stop) else end
    return NEVER


@inline
def start_before(work: Workload, shift: int, stop: int, end: int) -> int:
    """The latest start of a stop that is over by `end`, or -NEVER."""
    stops = work.stops
    start = (min(end, work.shifts.end[shift]) if is_task(work, stop) else end) - stops.duration[stop]
    for window in range(stops.first_window[stop + 1] - 1, stops.first_window[stop] - 1, -1):
        if start >= stops.opens[window]:
            start = min(start, stops.closes[window])
            return start if start >= release(work, shift, stop) else -NEVER
    return -NEVER


@inline
def arrive_after_lunch(work: Workload, shift: int, leave: int, leg: int) -> int:
    """The earliest end of a leg on which lunch is taken."""
    shifts = work.shifts
    if leave > shifts.lunch_latest[shift]:
        return NEVER
    return max(leave + leg, shifts.lunch_earliest[shift]) + shifts.lunch[shift]


@inline
def leave_before_lunch(work: Workload, shift: int, arrival: int, leg: int) -> int:
    """The latest start of a leg on which lunch is taken."""
    shifts = work.shifts
    if arrival < shifts.lunch_earliest[shift] + shifts.lunch[shift]:
        return -NEVER
    return min(arrival - leg - shifts.lunch[shift], shifts.lunch_latest[shift])


@inline
def departure(work: Workload, shift: int, first_stop: int) -> int:
    """The earliest time to leave home. Working hours do not limit the trip to an unavailability."""
    return work.shifts.start[shift] if is_task(work, first_stop) else -EXEMPT


@inline
def latest_return(work: Workload, shift: int, last_stop: int) -> int:
    """The latest time to be back. Working hours do not limit the trip from an unavailability."""
    return work.shifts.end[shift] if is_task(work, last_stop) else EXEMPT


@inline
def waiting_cost(work: Workload, stop: int, start: int) -> float:
    tasks = work.tasks
    if not is_task(work, stop) or tasks.first_point[stop] == tasks.first_point[stop + 1]:
        return 0.0
    first, last = tasks.first_point[stop], tasks.first_point[stop + 1] - 1
    if start <= tasks.point_time[first]:
        return tasks.point_cost[first]
    for k in range(first, last):
        if start < tasks.point_time[k + 1]:
            share = (start - tasks.point_time[k]) / (tasks.point_time[k + 1] - tasks.point_time[k])
            return tasks.point_cost[k] + share * (tasks.point_cost[k + 1] - tasks.point_cost[k])
    return tasks.point_cost[last]


@helper
def best_lunch(work: Workload, shift: int, stops: Ints, length: int) -> tuple[float, int]:
    """Places lunch in a route that has stops, so that its waiting costs are least.

    Returns those costs, which are infinite if the route is illegal, and the leg that has lunch, or NO_LUNCH.
    """
    shifts = work.shifts
    best, best_leg, spent = np.inf, NO_LUNCH, 0.0
    place, leave, due = shifts.origin[shift], departure(work, shift, stops[0]), shifts.lunch[shift] > 0
    for leg in range(length + 1):
        after = work.stops.place[stops[leg]] if leg < length else shifts.destination[shift]
        arrival = leave + work.travel[place, after]
        end = finish_after(work, shift, stops[leg], arrival) if leg < length else NEVER
        if not due or end > shifts.lunch_earliest[shift]:  # Otherwise a later leg is as good for lunch.
            arrival = arrive_after_lunch(work, shift, leave, arrival - leave) if due else arrival
            cost = spent + _rest_of_route(work, shift, stops, length, leg, arrival)
            if cost <= best:
                best, best_leg = cost, leg if due else NO_LUNCH
        if not due or end > shifts.lunch_latest[shift]:
            break
        place, leave = after, end
        spent += waiting_cost(work, stops[leg], end - work.stops.duration[stops[leg]])
    return best, best_leg


@inline
def _rest_of_route(work: Workload, shift: int, stops: Ints, length: int, first: int, arrival: int) -> float:
    """The waiting costs from position `first` on, given the arrival there; infinite if that is too late."""
    cost = 0.0
    for k in range(first, length):
        end = finish_after(work, shift, stops[k], arrival)
        if end == NEVER:
            return np.inf
        cost += waiting_cost(work, stops[k], end - work.stops.duration[stops[k]])
        after = work.stops.place[stops[k + 1]] if k + 1 < length else work.shifts.destination[shift]
        arrival = end + work.travel[work.stops.place[stops[k]], after]
    return cost if arrival <= latest_return(work, shift, stops[length - 1]) else np.inf
