"""An instance as arrays, for the kernels.

Tasks, shifts and places are numbered in the instance's order, and all costs are already weighted. A stop is a task or
an unavailability, called an "away" for short; the tasks are numbered first. Lists of varying length are stored end to
end, as in a sparse matrix: entry k owns the positions from `first_x[k]` up to `first_x[k + 1]`.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cachedjit import kernel
from colgen.core.precision import NOISE, ROUNDING
from colgen.kernels.arrays import Flags, Floats, Ints
from colgen.routing.arrays.placement import allowed, fixed_shifts, start_spans
from colgen.routing.model import Instance, Shift

NEVER = 100_000_000
"""A time that never comes, and the length of a forbidden trip. A few of them still add up to an int32."""


Visits = tuple[int, ...]
"""The stops of one route, in order."""
Tours = list[Visits]
"""A plan as the solvers hold it: the stops of each shift."""


class Stops(NamedTuple):
    """By stop. An unavailability has one window, which holds only its start."""

    place: Ints
    duration: Ints
    first_window: Ints  # into `opens` and `closes`
    opens: Ints  # disjoint spans in which the stop may start, in order
    closes: Ints


class Tasks(NamedTuple):
    """By task."""

    penalty: Floats  # for a compulsory task, more than any difference between two plans' other costs
    compulsory: Flags
    fixed: Ints  # the shift that it is fixed to, or -1
    appointment: Flags
    load: Ints  # the minutes that count towards a shift's share of appointments
    first_point: Ints  # into `point_time` and `point_cost`, the breakpoints of the waiting costs
    point_time: Ints
    point_cost: Floats


class Shifts(NamedTuple):
    """By shift."""

    technician: Ints
    start: Ints
    end: Ints
    origin: Ints  # a place, as is `destination`
    destination: Ints
    first_away: Ints  # into the stops: its unavailabilities, in order of time
    lunch: Ints  # its length, or 0 for none
    lunch_earliest: Ints
    lunch_latest: Ints
    appointments_from: Ints  # the earliest start of an appointment
    capacity: Ints  # the most that its tasks' loads may add up to
    cost: Floats  # paid if it has any task


class Workload(NamedTuple):
    stops: Stops
    tasks: Tasks
    shifts: Shifts
    travel: Ints  # [from place, to place]
    back: Ints  # its transpose, so that the trips to one place are contiguous in memory too
    metric: bool  # whether the triangle inequality is known to hold
    travel_weight: float
    able: Flags  # [task, shift]: whether level, skills and fixed assignments allow it
    preference: Floats  # [task, technician]: what the preference adds to the cost; no rows if there is none


class Stretch(NamedTuple):
    """The part of a shift between two fixed stops, each of which is an unavailability or an end of the route."""

    shift: int
    origin: int  # a place, left at `start`
    start: int
    destination: int  # a place, reached by `end`
    end: int
    from_home: bool
    to_home: bool
    away: int  # the unavailability that ends it, unless it leads home


def to_workload(instance: Instance) -> Workload:
    """A compulsory task gets a penalty so large that doing it outweighs every other cost."""
    number = {place.id: k for k, place in enumerate(instance.places)}
    travel = _travel_minutes(instance)
    fixed = fixed_shifts(instance, instance.tasks)
    work = Workload(
        stops=_stops(instance, number),
        tasks=_tasks(instance, fixed),
        shifts=_shifts(instance, number, fixed),
        travel=travel,
        back=travel if instance.travel.minutes is None else np.ascontiguousarray(travel.T),
        metric=instance.travel.minutes is None,
        travel_weight=instance.weights.travel,
        able=allowed(instance, instance.tasks),
        preference=_preferences(instance),
    )
    unit = cost_step(work) or cost_grain(work)
    work.tasks.penalty[work.tasks.compulsory] = (math.ceil(cost_range(work) * (1 + NOISE) / unit) + 1) * unit
    return work


def possible_tasks(work: Workload) -> Flags:
    """By task, whether it has a window and some shift is qualified for it."""
    return work.able.any(axis=1) & (np.diff(work.stops.first_window[: len(work.able) + 1]) > 0)


def stretches_of(work: Workload, shift: int) -> Iterator[Stretch]:
    """The parts into which a shift's unavailabilities cut it, in order of time."""
    stops, shifts = work.stops, work.shifts
    place, time, home = shifts.origin[shift], shifts.start[shift], True
    for away in range(shifts.first_away[shift], shifts.first_away[shift + 1]):
        start = stops.opens[stops.first_window[away]]
        yield Stretch(shift, place, time, stops.place[away], start, home, False, away)
        place, time, home = stops.place[away], start + stops.duration[away], False
    yield Stretch(shift, place, time, shifts.destination[shift], shifts.end[shift], home, True, -1)


def cost_step(work: Workload) -> float:
    """The largest whole number of which every plan's cost is a multiple, or 0 if there may be none."""
    terms = _cost_terms(work)
    whole = not len(work.tasks.point_time) and (terms == np.round(terms)).all()
    return float(math.gcd(*map(int, terms)) or 1) if whole else 0.0


def cost_grain(work: Workload) -> float:
    """The least difference between two prices: of a minute of travel or waiting, a task, a preference or a shift."""
    terms = np.union1d(np.abs(_cost_terms(work)), 0.0)
    gaps = np.diff(terms)
    return float(gaps[gaps > ROUNDING * terms[1:]].min(initial=terms[-1])) or 1.0


def _cost_terms(work: Workload) -> Floats:
    """The distinct prices that a plan's cost is made of."""
    tasks, owner = work.tasks, np.repeat(np.arange(len(work.able)), np.diff(work.tasks.first_point))
    inner = np.flatnonzero(owner[1:] == owner[:-1])
    slopes = np.diff(tasks.point_cost)[inner] / np.diff(tasks.point_time)[inner]
    parts = tasks.penalty[~tasks.compulsory], work.shifts.cost, work.preference.ravel(), tasks.point_cost, slopes
    return np.unique(np.concatenate((*parts, [work.travel_weight])))


def cost_range(work: Workload) -> float:
    """At least the difference in cost between any two plans, leaving compulsory tasks' penalties aside."""
    tasks, shifts = work.tasks, work.shifts
    longest = int(work.travel.max(initial=0, where=work.metric or work.travel < NEVER))  # Only a matrix forbids trips.
    legs = len(work.stops.place) + len(shifts.start)
    waiting = tasks.point_cost[tasks.first_point[1:][np.diff(tasks.first_point) > 0] - 1].sum()
    preferences = 2 * np.maximum(work.preference.max(axis=1, initial=0), -work.preference.min(axis=1, initial=0)).sum()
    others = tasks.penalty[~tasks.compulsory].sum() + shifts.cost.sum()
    return float(work.travel_weight * longest * legs + waiting + preferences + others)


def _travel_minutes(instance: Instance) -> Ints:
    if (matrix := instance.travel.minutes) is not None:
        rows = [[NEVER if minutes is None else minutes for minutes in row] for row in matrix]
        return _ints(rows).reshape(len(rows), len(rows))
    latitude = np.array([math.radians(place.latitude or 0.0) for place in instance.places])
    longitude = np.array([math.radians(place.longitude or 0.0) for place in instance.places])
    return _great_circles(latitude, longitude, 60 / instance.travel.speed_kmh)


@kernel
def _great_circles(latitude: Floats, longitude: Floats, minutes_per_km: float) -> Ints:
    size, block = len(latitude), 64
    minutes, sine, cosine = np.zeros((size, size), np.int32), np.empty(size), np.empty(size)
    for a in range(size):
        sine[a], cosine[a] = math.sin(latitude[a]), math.cos(latitude[a])
    for first in range(0, size, block):  # By blocks of columns, so that the mirrored writes stay in the cache.
        for a in range(first, size):
            for b in range(first, min(a, first + block)):
                if latitude[a] != latitude[b] or longitude[a] != longitude[b]:
                    near = sine[a] * sine[b] + cosine[a] * cosine[b] * math.cos(longitude[a] - longitude[b])
                    angle = math.acos(max(-1.0, min(1.0, near)))
                    minutes[a, b] = minutes[b, a] = math.ceil(6371 * angle * minutes_per_km)
    return minutes


def _ints(values: object) -> Ints:
    return np.array(values, np.int32)


def _firsts(counts: list[int], first: int = 0) -> Ints:
    """Where lists of these lengths start when they are stored end to end, and where the last one ends."""
    return _ints(np.cumsum([first, *counts]))


def _stops(instance: Instance, number: dict[str, int]) -> Stops:
    aways = [a for _, shift in instance.shifts for a in sorted(shift.unavailabilities, key=lambda a: (a.start, a.end))]
    windows = [*map(start_spans, instance.tasks), *([(away.start, away.start)] for away in aways)]
    return Stops(
        place=_ints([number[task.place] for task in instance.tasks] + [number[away.place] for away in aways]),
        duration=_ints([task.duration for task in instance.tasks] + [away.end - away.start for away in aways]),
        first_window=_firsts(list(map(len, windows))),
        opens=_ints([first for own in windows for first, _ in own]),
        closes=_ints([last for own in windows for _, last in own]),
    )


def _tasks(instance: Instance, fixed: Ints) -> Tasks:
    tasks, weights = instance.tasks, instance.weights
    points = [task.waiting if weights.waiting else () for task in tasks]
    return Tasks(
        penalty=np.array([weights.undone * (task.penalty or 0.0) for task in tasks], float),
        compulsory=np.array([task.compulsory for task in tasks], np.bool_),
        fixed=fixed,
        appointment=np.array([task.appointment for task in tasks], np.bool_),
        load=_ints([task.duration if task.appointment and task.fixed is None else 0 for task in tasks]),
        first_point=_firsts(list(map(len, points))),
        point_time=_ints([point.time for own in points for point in own]),
        point_cost=np.array([weights.waiting * point.cost for own in points for point in own], float),
    )


def _shifts(instance: Instance, number: dict[str, int], fixed: Ints) -> Shifts:
    rules, shifts = instance.rules, [shift for _, shift in instance.shifts]
    lunches = [(shift.midnight, rules.lunch_of(shift)) for shift in shifts]
    taken = np.bincount(fixed + 1, [task.duration for task in instance.tasks], len(shifts) + 1)[1:]
    return Shifts(
        technician=_ints([k for k, technician in enumerate(instance.technicians) for _ in technician.shifts]),
        start=_ints([shift.start for shift in shifts]),
        end=_ints([shift.end for shift in shifts]),
        origin=_ints([number[shift.start_place] for shift in shifts]),
        destination=_ints([number[shift.last_place] for shift in shifts]),
        first_away=_firsts([len(shift.unavailabilities) for shift in shifts], len(instance.tasks)),
        lunch=_ints([lunch.duration if lunch else 0 for _, lunch in lunches]),
        lunch_earliest=_ints([midnight + lunch.earliest if lunch else 0 for midnight, lunch in lunches]),
        lunch_latest=_ints([midnight + lunch.latest if lunch else 0 for midnight, lunch in lunches]),
        appointments_from=_ints([shift.midnight + rules.noon if shift.on_call_before else 0 for shift in shifts]),
        capacity=_ints([_capacity(instance, shift, int(taken[k])) for k, shift in enumerate(shifts)]),
        cost=np.array([instance.weights.technician * (shift.end - shift.start) for shift in shifts], float),
    )


def _capacity(instance: Instance, shift: Shift, fixed_minutes: int) -> int:
    """The minutes that a shift may spend on appointments that are not fixed."""
    lunch = instance.rules.lunch_of(shift)
    away = sum(max(0, min(a.end, shift.end) - max(a.start, shift.start)) for a in shift.unavailabilities)
    free = shift.end - shift.start - away - fixed_minutes - (lunch.duration if lunch else 0)
    share = instance.rules.max_appointment_share
    return NEVER if share == 1 else math.floor(share * max(free, 0) + 1e-9)


def _preferences(instance: Instance) -> Floats:
    number = {technician.id: k for k, technician in enumerate(instance.technicians)}
    matter = instance.weights.preference > 0 and any(task.preferences for task in instance.tasks)
    costs = np.zeros((len(instance.tasks) if matter else 0, len(number)))
    for k, task in enumerate(instance.tasks if matter else ()):
        for name, points in task.preferences.items():
            costs[k, number[name]] = -instance.weights.preference * points
    return costs
