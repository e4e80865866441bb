"""A route for each shift, with the time slack that tests an insertion in constant time.

A leg is the trip between two consecutive stops, or between a stop and an end of the route; leg k leads to position k.
Each leg stores its earliest departure and its latest arrival, twice: with lunch still due at that moment, and with
lunch already had. Lunch and the other stops can therefore slide to make room for a task.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cachedjit import helper, hot_kernel, inline
from colgen.kernels.arrays import Floats, Ints
from colgen.kernels.rng import Rng, uniform
from colgen.routing.arrays.workload import NEVER, Tours, Workload
from colgen.routing.heuristics import timing
from colgen.routing.heuristics.params import RUIN
from colgen.routing.heuristics.timing import arrive_after_lunch, finish_after, is_task, leave_before_lunch, start_before

UNDONE = -1
# The fields of a leg. FROM and TO are places, and SPAN is the most time that could pass between its two ends.
FROM, TO, MINUTES, SPAN, LEAVE_DUE, LEAVE_HAD, ARRIVE_DUE, ARRIVE_HAD = range(8)


class Routes(NamedTuple):
    stops: Ints  # [shift, position]
    length: Ints  # by shift, as is each array below that names no other index
    shift_of: Ints  # by task: its shift, or UNDONE
    # The rest is derived by `refresh`.
    legs: Ints  # [shift, leg, field]
    room: Ints  # an upper bound on the duration of a task that could be inserted
    load: Ints  # minutes of appointments
    tasks: Ints  # how many
    minutes: Ints  # of travel
    waiting: Floats  # the part of the cost that is for waiting
    cost: Floats
    scratch: Ints  # by position: room to try out one route


class Snapshot(NamedTuple):
    """A copy of the routes' stops, without what is derived from them."""

    stops: Ints
    length: Ints

    @staticmethod
    def of(routes: Routes) -> "Snapshot":
        return Snapshot(routes.stops.copy(), routes.length.copy())

    def tours(self) -> Tours:
        return [tuple(row[:count]) for row, count in zip(self.stops.tolist(), self.length.tolist(), strict=True)]


def new_routes(work: Workload, tours: Tours | None = None) -> Routes:
    """Routes that follow these tours, or by default have no task."""
    shifts, count = work.shifts, len(work.shifts.start)
    shortest = np.cumsum(np.sort(work.stops.duration[: len(work.tasks.penalty)]), dtype=np.int64)
    most = np.searchsorted(shortest, shifts.end - shifts.start, side="right") + np.diff(shifts.first_away)
    width = int(most.max(initial=0)) + 1
    routes = Routes(
        np.zeros((count, width), np.int32),
        np.zeros(count, np.int32),
        np.full(len(work.tasks.penalty), UNDONE, np.int32),
        np.zeros((count, width + 1, 8), np.int32),
        *np.zeros((4, count), np.int32),
        *np.zeros((2, count)),
        np.zeros(width + 1, np.int32),
    )  # type: ignore[call-arg]
    set_tours(work, routes, idle_tours(work) if tours is None else tours)
    return routes


def idle_tours(work: Workload) -> Tours:
    """The plan with no task: each shift visits only its unavailabilities."""
    first = work.shifts.first_away.tolist()
    return [tuple(range(first[shift], first[shift + 1])) for shift in range(len(first) - 1)]


def set_tours(work: Workload, routes: Routes, tours: Sequence[Sequence[int]]) -> None:
    """Replaces every route with these tours."""
    for shift, tour in enumerate(tours):
        routes.stops[shift, : len(tour)], routes.length[shift] = tour, len(tour)
    routes.shift_of[:] = UNDONE
    refresh_shifts(work, routes, 0, len(routes.length))


@hot_kernel
def refresh_shifts(work: Workload, routes: Routes, first: int, end: int) -> None:
    """Lets Python `refresh` the shifts from `first` up to `end`."""
    for shift in range(first, end):
        refresh(work, routes, shift)


@inline
def copy_route(source: Routes | Snapshot, target: Routes | Snapshot, shift: int) -> None:
    target.length[shift] = source.length[shift]
    for k in range(source.length[shift]):
        target.stops[shift, k] = source.stops[shift, k]


@inline
def total_cost(work: Workload, routes: Routes) -> float:
    """The routes' costs and the undone tasks' penalties."""
    cost = 0.0
    for shift in range(len(routes.cost)):
        cost += routes.cost[shift]
    for task in range(len(routes.shift_of)):
        cost += work.tasks.penalty[task] if routes.shift_of[task] == UNDONE else 0.0
    return cost


@inline
def preference(work: Workload, task: int, shift: int) -> float:
    """What it adds to the cost that this shift does this task."""
    return work.preference[task, work.shifts.technician[shift]] if len(work.preference) else 0.0


@helper
def refresh(work: Workload, routes: Routes, shift: int) -> bool:
    """Recomputes a route's slack and cost. Returns whether it is legal; if not, it costs infinity."""
    legal = _forwards(work, routes, shift)
    _backwards(work, routes, shift)
    tasks, load, cost, length = 0, 0, 0.0, routes.length[shift]
    for k in range(length):
        stop = routes.stops[shift, k]
        if is_task(work, stop):
            routes.shift_of[stop] = shift
            tasks, load, cost = tasks + 1, load + work.tasks.load[stop], cost + preference(work, stop, shift)
    routes.tasks[shift], routes.load[shift], routes.waiting[shift] = tasks, load, 0.0
    if tasks and len(work.tasks.point_time):
        routes.waiting[shift] = timing.best_lunch(work, shift, routes.stops[shift], length)[0]
    cost += work.travel_weight * routes.minutes[shift] + routes.waiting[shift]
    legal &= load <= work.shifts.capacity[shift]
    routes.cost[shift] = cost + (work.shifts.cost[shift] if tasks else 0.0) if legal else np.inf
    return legal


@inline
def _forwards(work: Workload, routes: Routes, shift: int) -> bool:
    """Fills in the legs and their earliest departures. Returns whether the route keeps to its times."""
    shifts, legs, length = work.shifts, routes.legs, routes.length[shift]
    place, minutes, has_lunch = shifts.origin[shift], 0, shifts.lunch[shift] > 0
    due, had = (shifts.start[shift], NEVER) if has_lunch else (NEVER, shifts.start[shift])
    for k in range(length + 1):
        stop = routes.stops[shift, min(k, length - 1)]
        after = work.stops.place[stop] if k < length else shifts.destination[shift]
        leg = work.travel[place, after] if length else 0
        legs[shift, k, FROM], legs[shift, k, TO], legs[shift, k, MINUTES] = place, after, leg
        legs[shift, k, LEAVE_DUE], legs[shift, k, LEAVE_HAD] = due, had
        if k == 0 and length and not is_task(work, stop):
            due, had = (-timing.EXEMPT, NEVER) if has_lunch else (NEVER, -timing.EXEMPT)
        due, had = due + leg, min(had + leg, arrive_after_lunch(work, shift, due, leg))
        if k < length:
            had = finish_after(work, shift, stop, had) if had < NEVER else NEVER
            due = finish_after(work, shift, stop, due) if due <= shifts.lunch_latest[shift] else NEVER
        place, minutes = after, min(minutes + leg, NEVER)
    routes.minutes[shift] = minutes
    return length == 0 or had <= timing.latest_return(work, shift, routes.stops[shift, length - 1])


@inline
def _backwards(work: Workload, routes: Routes, shift: int) -> None:
    """Fills in each leg's latest arrivals and its SPAN, and the route's `room`."""
    legs, length, lunch = routes.legs, routes.length[shift], work.shifts.lunch[shift]
    due, had, room = -NEVER, work.shifts.end[shift], 0
    for k in range(length, -1, -1):
        leg, early = legs[shift, k, MINUTES], legs[shift, k, LEAVE_DUE]
        span = max(had - legs[shift, k, LEAVE_HAD], max(due, had - lunch) - early)
        legs[shift, k, ARRIVE_DUE], legs[shift, k, ARRIVE_HAD], legs[shift, k, SPAN] = due, had, span
        room = max(room, span - leg if work.metric else span)
        if k:
            stop = routes.stops[shift, k - 1]
            had = timing.latest_return(work, shift, stop) if k == length else had
            due = max(due - leg, leave_before_lunch(work, shift, had, leg)) if lunch else -NEVER
            due, had = start_before(work, shift, stop, due), start_before(work, shift, stop, had - leg)
    routes.room[shift] = room


@inline
def may_take(work: Workload, routes: Routes, task: int, shift: int) -> bool:
    """Quick tests that a task must pass to fit on any leg of the route."""
    return (
        work.stops.duration[task] <= routes.room[shift]
        and work.able[task, shift]
        and routes.load[shift] + work.tasks.load[task] <= work.shifts.capacity[shift]
    )


@inline
def trips(work: Workload, routes: Routes, task: int, shift: int, leg: int) -> tuple[int, int]:
    """The minutes to and from a task that is put on this leg."""
    place = work.stops.place[task]
    return work.back[place, routes.legs[shift, leg, FROM]], work.travel[place, routes.legs[shift, leg, TO]]


@inline
def earliest_start(work: Workload, routes: Routes, task: int, shift: int, leg: int, there: int, on: int) -> int:
    """When the task would start on this leg, given its `trips`; NEVER if the route would be illegal."""
    legs, duration = routes.legs, work.stops.duration[task]
    if there + duration + on > legs[shift, leg, SPAN]:
        return NEVER
    due, limit = legs[shift, leg, LEAVE_DUE], legs[shift, leg, ARRIVE_HAD]
    if due < NEVER:
        end = finish_after(work, shift, task, due + there)
        if end + on <= legs[shift, leg, ARRIVE_DUE] or arrive_after_lunch(work, shift, end, on) <= limit:
            return end - duration
    arrival = min(legs[shift, leg, LEAVE_HAD] + there, arrive_after_lunch(work, shift, due, there))
    end = finish_after(work, shift, task, arrival)
    return end - duration if end + on <= limit else NEVER


@inline
def cheapest_insertion(
    work: Workload, routes: Routes, rng: Rng, task: int, shifts: Ints, count: int, free_shifts: bool
) -> tuple[float, int, int]:
    """The cost, shift and leg, among the first `count` of these shifts; an infinite cost if the task fits in none.

    A shift's first task is charged the cost of using the shift, unless `free_shifts`. Each position
    has a small chance of being overlooked.
    """
    best, best_shift, best_leg = np.inf, -1, -1
    for k in range(count):
        shift = shifts[k]
        if not may_take(work, routes, task, shift):
            continue
        fixed = preference(work, task, shift) + (0.0 if routes.tasks[shift] or free_shifts else work.shifts.cost[shift])
        for leg in range(routes.length[shift] + 1):
            there, on = trips(work, routes, task, shift, leg)
            cost = fixed + work.travel_weight * (there + on - routes.legs[shift, leg, MINUTES])
            start = earliest_start(work, routes, task, shift, leg, there, on) if cost < best else NEVER
            if start == NEVER or cost + timing.waiting_cost(work, task, start) >= best or uniform(rng) < RUIN.blink:
                continue
            if len(work.tasks.point_time):
                cost += _added_waiting(work, routes, task, shift, leg)
            if cost < best:
                best, best_shift, best_leg = cost, shift, leg
    return best, best_shift, best_leg


@inline
def _added_waiting(work: Workload, routes: Routes, task: int, shift: int, leg: int) -> float:
    """The exact change in the route's waiting costs if the task is put on this leg. It takes linear time."""
    length = routes.length[shift]
    for k in range(length):
        routes.scratch[k + (k >= leg)] = routes.stops[shift, k]
    routes.scratch[leg] = task
    return timing.best_lunch(work, shift, routes.scratch, length + 1)[0] - routes.waiting[shift]


@inline
def insert(work: Workload, routes: Routes, task: int, shift: int, leg: int) -> None:
    """Puts a task on a leg where it fits."""
    for k in range(routes.length[shift], leg, -1):
        routes.stops[shift, k] = routes.stops[shift, k - 1]
    routes.stops[shift, leg] = task
    routes.length[shift] += 1
    refresh(work, routes, shift)


@inline
def take_out(routes: Routes, task: int) -> None:
    """Removes a task from its route, which then needs a `refresh`."""
    shift, kept = routes.shift_of[task], 0
    for k in range(routes.length[shift]):
        routes.stops[shift, kept] = routes.stops[shift, k]
        kept += routes.stops[shift, k] != task
    routes.length[shift], routes.shift_of[task] = kept, UNDONE
