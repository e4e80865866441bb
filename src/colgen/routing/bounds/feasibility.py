"""Whether one shift can hold a few given tasks, by an exact depth-first search with a budget."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Floats
from colgen.routing.arrays.placement import shift_spans
from colgen.routing.check.tours import TravelTimes
from colgen.routing.model import Instance, Lunch, Rules, Shift, Task, Unavailability

Trip = Callable[[str, str], float]


class Trips:
    """Minutes between places; infinite for a forbidden trip."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._travel = instance, TravelTimes(instance)
        self._times_from = cache(self._dijkstra)

    def direct(self, origin: str, destination: str) -> float:
        minutes = self._travel.minutes(origin, destination)
        return math.inf if minutes is None else minutes

    def shortest(self, origin: str, destination: str) -> float:
        """A lower bound on the time between two stops. With a matrix, doing other tasks on the way may be quicker."""
        if self._instance.travel.minutes is None:
            return self.direct(origin, destination)
        return float(self._times_from(self._travel.number[origin])[self._travel.number[destination]])

    @cached_property
    def _matrix(self) -> Floats:
        return np.nan_to_num(np.array(self._instance.travel.minutes, float), nan=math.inf, posinf=math.inf)

    @cached_property
    def _shortest_stay(self) -> Floats:
        """By place, the duration of its shortest task; infinite if it has none, so that no path passes through it."""
        stay = np.full(len(self._instance.places), math.inf)
        for task in self._instance.tasks:
            place = self._travel.number[task.place]
            stay[place] = min(stay[place], task.duration)
        return stay

    def _dijkstra(self, origin: int) -> Floats:
        arrival, stay = self._matrix[origin].copy(), self._shortest_stay.copy()
        while (leave := arrival + stay)[place := int(leave.argmin())] < math.inf:
            np.minimum(arrival, leave[place] + self._matrix[place], out=arrival)
            stay[place] = math.inf
        return arrival


class Job(NamedTuple):
    """A task, and the spans in which one shift may start it, in order."""

    place: str
    duration: int
    starts: Sequence[tuple[int, int]]


def to_job(rules: Rules, shift: Shift, task: Task) -> Job:
    return Job(task.place, task.duration, shift_spans(rules, shift, task))


class Day(NamedTuple):
    """A shift, and all that its route must contain."""

    shift: Shift
    jobs: Sequence[Job]
    aways: Sequence[Unavailability]  # in order of time
    lunch: Lunch | None


class _State(NamedTuple):
    left: int  # the jobs still to do, as bits
    away: int  # the position of the next unavailability
    place: str
    after: str  # the kind of the last stop: "home", "job" or "away"
    lunch_due: bool


def is_refuted(day: Day, trips: Trips, budget: int) -> bool:
    """Whether it is proven that the stops do not fit, even if further tasks on the way would shorten the trips.

    A shift with no job is taken to stay without tasks, and so makes only direct trips.
    """
    ways = (trips.direct, trips.shortest) if day.jobs else (trips.direct,)
    return all(is_feasible(day, trip, budget) is False for trip in ways)


def is_feasible(day: Day, trip: Trip, budget: int) -> bool | None:
    """Whether some order of the stops is legal. None if `budget`, a count of jobs looked at, does not settle it."""
    if not all(job.starts for job in day.jobs):
        return False
    day = day._replace(jobs=sorted(day.jobs, key=lambda job: -job.starts[-1][1]))  # The most urgent is tried first.
    first = _State(2 ** len(day.jobs) - 1, 0, day.shift.start_place, "home", day.lunch is not None)
    stack: list[tuple[_State, float]] = [(first, day.shift.start)]
    earliest: dict[_State, float] = {}
    while stack:
        state, time = stack.pop()
        if earliest.get(state, math.inf) <= time:
            continue
        earliest[state] = time
        if not state.left and state.away == len(day.aways) and _gets_home(day, trip, state, time):
            return True
        if (budget := budget - len(day.jobs) - 1) < 0:
            return None
        stack += _moves(day, trip, state, time)
    return False


def _moves(day: Day, trip: Trip, state: _State, time: float) -> Iterator[tuple[_State, float]]:
    """The states that one more stop leads to, each with the time at which that stop ends."""
    left = [(k, job) for k, job in enumerate(day.jobs) if state.left >> k & 1]
    if left and (time > left[-1][1].starts[-1][1] or time + sum(job.duration for _, job in left) > day.shift.end):
        return
    next_away = day.aways[state.away] if state.away < len(day.aways) else None
    if next_away is not None:
        leave = -math.inf if state.after == "home" else time
        for arrival, lunch_due in _arrivals(day, state, leave, trip(state.place, next_away.place)):
            if arrival <= next_away.start:
                yield _State(state.left, state.away + 1, next_away.place, "away", lunch_due), next_away.end
    for k, job in left:
        for arrival, lunch_due in _arrivals(day, state, time, trip(state.place, job.place)):
            start = next((max(arrival, opens) for opens, closes in job.starts if arrival <= closes), None)
            if start is not None and (next_away is None or start + job.duration <= next_away.start):
                yield _State(state.left ^ 1 << k, state.away, job.place, "job", lunch_due), start + job.duration


def _arrivals(day: Day, state: _State, leave: float, minutes: float) -> Iterator[tuple[float, bool]]:
    """The earliest end of a trip without lunch and with it, and whether lunch is then still due."""
    lunch, midnight = day.lunch if state.lunch_due else None, day.shift.midnight
    if minutes == math.inf or (lunch is not None and leave > midnight + lunch.latest):
        return
    yield leave + minutes, state.lunch_due
    if lunch is not None:
        yield max(leave + minutes, midnight + lunch.earliest) + lunch.duration, False


def _gets_home(day: Day, trip: Trip, state: _State, time: float) -> bool:
    if state.after == "home":
        return True  # The shift is not driven.
    arrivals = _arrivals(day, state, time, trip(state.place, day.shift.last_place))
    return any(not lunch_due and (state.after == "away" or arrival <= day.shift.end) for arrival, lunch_due in arrivals)
