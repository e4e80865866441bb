"""A plan laid out as stops and trips, for the checker and the report. It shares no code with the solvers."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from colgen.routing.model import Instance, Lunch, Shift, Task, Technician
from colgen.routing.solution import Plan

EARTH_RADIUS_KM = 6371

Interval = tuple[int, int]


class TravelTimes:
    """The travel between an instance's places. `angles` has each one's latitude and longitude, in radians."""

    def __init__(self, instance: Instance) -> None:
        self.number = {place.id: k for k, place in enumerate(instance.places)}
        self._matrix, self._pace = instance.travel.minutes, 60 / instance.travel.speed_kmh
        self.angles = [(math.radians(p.latitude or 0), math.radians(p.longitude or 0)) for p in instance.places]

    def minutes(self, origin: str, destination: str) -> int | None:
        """None for a forbidden trip."""
        a, b = self.number[origin], self.number[destination]
        if self._matrix is not None:
            return self._matrix[a][b]
        if self.angles[a] == self.angles[b]:
            return 0
        (north_a, east_a), (north_b, east_b) = self.angles[a], self.angles[b]
        cosine = math.sin(north_a) * math.sin(north_b)
        cosine += math.cos(north_a) * math.cos(north_b) * math.cos(east_a - east_b)
        return math.ceil(EARTH_RADIUS_KM * math.acos(max(-1.0, min(1.0, cosine))) * self._pace)


class Stop(NamedTuple):
    """A task or, without one, an unavailability or an end of the route."""

    start: int
    end: int
    place: str
    task: Task | None = None
    home: bool = False


class Leg(NamedTuple):
    """A trip, and the time that there is for it. Working hours do not limit one between home and an unavailability."""

    origin: Stop
    destination: Stop
    minutes: int | None

    @property
    def leave(self) -> float:
        """The earliest departure."""
        return -math.inf if self.origin.home and self.destination.task is None else self.origin.end

    @property
    def arrive(self) -> float:
        """The latest arrival."""
        return math.inf if self.destination.home and self.origin.task is None else self.destination.start

    @property
    def spare(self) -> float:
        """The minutes left over after the trip; negative if there is too little time."""
        return self.arrive - self.leave - (self.minutes or 0)

    def driven(self, lunch: Interval | None) -> Interval:
        """When the trip starts and ends, given the leg's lunch, which may interrupt it.

        A technician leaves home as late as possible, and any other stop at once.
        """
        trip, pause = self.minutes or 0, lunch[1] - lunch[0] if lunch else 0
        start = self.destination.start - trip if self.origin.home else self.origin.end
        if lunch and self.origin.home and start < lunch[1]:
            start -= pause
        return start, start + trip + (pause if lunch and start <= lunch[0] < start + trip else 0)


class Tour(NamedTuple):
    """One shift of a plan. A shift that is not driven has no legs."""

    technician: Technician
    shift: Shift
    legs: tuple[Leg, ...]
    lunch: Lunch | None  # the break that the shift is due
    stated_lunch: int | None  # when the plan says that it starts
    fixed_minutes: int  # of the tasks that the instance fixes to this shift

    @property
    def name(self) -> str:
        alone = len(self.technician.shifts) == 1 and self.shift.day == 1
        return self.technician.id if alone else f"{self.technician.id} on day {self.shift.day}"

    @property
    def stops(self) -> list[Stop]:
        """Tasks and unavailabilities, in order."""
        return [leg.origin for leg in self.legs[1:]]

    @property
    def visits(self) -> list[tuple[Task, int]]:
        return [(stop.task, stop.start) for stop in self.stops if stop.task is not None]

    @property
    def travel(self) -> int:
        return sum(leg.minutes or 0 for leg in self.legs)

    @property
    def work(self) -> int:
        return sum(task.duration for task, _ in self.visits)

    def lunch_break(self) -> tuple[Leg, int] | None:
        """Where and when lunch starts: as stated if that fits, or else as early as it can."""
        if self.lunch is None:
            return None
        length, midnight = self.lunch.duration, self.shift.midnight
        earliest, latest = midnight + self.lunch.earliest, midnight + self.lunch.latest
        long_enough = (leg for leg in self.legs if leg.spare >= length)
        spans = [(leg, max(leg.leave, earliest), min(leg.arrive - length, latest)) for leg in long_enough]
        for leg, first, last in spans:
            if self.stated_lunch is not None and first <= self.stated_lunch <= last:
                return leg, self.stated_lunch
        return next(((leg, int(first)) for leg, first, last in spans if first <= last), None)

    def legs_with_lunch(self) -> list[tuple[Leg, Interval | None]]:
        """Each leg, with the start and end of lunch if that is taken on it."""
        found, length = self.lunch_break(), self.lunch.duration if self.lunch else 0
        return [(leg, (found[1], found[1] + length) if found and found[0] is leg else None) for leg in self.legs]


def lay_out(instance: Instance, plan: Plan) -> list[Tour]:
    """A tour for each of the instance's shifts. Unknown tasks and routes of no shift are left out."""
    travel, tasks = TravelTimes(instance), {task.id: task for task in instance.tasks}
    stops: defaultdict[tuple[str, int], list[Stop]] = defaultdict(list)
    for route in plan.routes:
        known = ((tasks[visit.task], visit.start) for visit in route.visits if visit.task in tasks)
        stops[route.technician, route.day] += [Stop(at, at + task.duration, task.place, task) for task, at in known]
    lunches, fixed = {(route.technician, route.day): route.lunch for route in plan.routes}, _fixed_minutes(instance)
    tours = []
    for technician, shift in instance.shifts:
        key = technician.id, shift.day
        legs = _legs(travel, shift, stops[key])
        tours.append(Tour(technician, shift, legs, instance.rules.lunch_of(shift), lunches.get(key), fixed[key]))
    return tours


def waiting_cost(task: Task, start: float) -> float:
    """The cost of starting the task at this time, before weighting."""
    points = task.waiting
    if not points:
        return 0.0
    k = bisect_right(points, start, key=lambda point: point.time)
    if k in (0, len(points)):
        return points[max(k - 1, 0)].cost
    before, after = points[k - 1], points[k]
    return before.cost + (after.cost - before.cost) * (start - before.time) / (after.time - before.time)


def _legs(travel: TravelTimes, shift: Shift, visits: Iterable[Stop]) -> tuple[Leg, ...]:
    aways = (Stop(away.start, away.end, away.place) for away in shift.unavailabilities)
    stops = sorted([*aways, *visits], key=lambda stop: (stop.start, stop.end))
    if not stops:
        return ()
    first = Stop(shift.start, shift.start, shift.start_place, home=True)
    last = Stop(shift.end, shift.end, shift.last_place, home=True)
    return tuple(Leg(a, b, travel.minutes(a.place, b.place)) for a, b in pairwise([first, *stops, last]))


def _fixed_minutes(instance: Instance) -> defaultdict[tuple[str, int], int]:
    technicians = {technician.id: technician for technician in instance.technicians}
    minutes: defaultdict[tuple[str, int], int] = defaultdict(int)
    for task in instance.tasks:
        if (fixed := task.fixed) is not None:
            minutes[fixed.technician, fixed.shift_of(technicians[fixed.technician])[0].day] += task.duration
    return minutes
