"""The bars of the report's timeline: what a technician does at each time of a shift."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from colgen.core.wording import count
from colgen.routing.check.legality import hours, opening_hours
from colgen.routing.check.tours import Interval, Leg, Stop, Tour
from colgen.routing.clock import DAY, time_text
from colgen.routing.model import Task

MAX_TICKS = 14


class Bar(NamedTuple):
    style: str
    start: int
    end: int
    details: str
    label: str = ""
    place: str | None = None


class Axis(NamedTuple):
    """In minutes after the midnight that starts each shift's day."""

    first: int
    last: int
    step: int

    @property
    def ticks(self) -> list[str]:
        return [time_text(time % DAY) for time in range(self.first, self.last, self.step)]

    def style(self, start: int, end: int) -> str:
        """What lies outside the axis is drawn at its edge."""
        left, right = (min(max(100 * (t - self.first) / (self.last - self.first), 0), 100) for t in (start, end))
        return f"left:{min(left, 99.7):.2f}%;width:{right - left:.2f}%"


def axis(tours: Sequence[Tour]) -> Axis:
    """An axis that spans the working hours, and the stops within three hours of them."""
    times = [time - tour.shift.midnight for tour in tours for time in (tour.shift.start, tour.shift.end)] or [0, DAY]
    low, high = min(times) - 180, max(times) + 180
    stops = (time - tour.shift.midnight for tour in tours for stop in tour.stops for time in (stop.start, stop.end))
    times += [min(max(time, low), high) for time in stops]
    step = 60 * max(1, math.ceil((max(times) - min(times)) / 60 / MAX_TICKS))
    first = min(times) // step * step
    return Axis(first, max(math.ceil(max(times) / step) * step, first + step), step)


def bars(tour: Tour) -> Iterator[Bar]:
    for leg, lunch in tour.legs_with_lunch():
        yield from _between(leg, lunch)
        if lunch:
            yield Bar("lunch", *lunch, f"Lunch\n{_span(*lunch)}")
        if not leg.destination.home:
            yield _stop(leg.destination)


def needs(task: Task) -> str:
    skills = [f"{skill} {level}" for skill, level in task.skills.items()]
    return ", ".join([f"level {task.level}", *skills] if task.level else skills)


def _between(leg: Leg, lunch: Interval | None) -> Iterator[Bar]:
    """A leg's travel and waiting."""
    trip, route = leg.minutes or 0, f"{_named(leg.origin)} to {_named(leg.destination)}"
    if leg.minutes is None or leg.spare < 0:
        fault = "Forbidden trip" if leg.minutes is None else f"Too little time for a trip of {count(trip, 'minute')}"
        start, end = sorted((leg.origin.end, leg.destination.start))
        yield Bar("late", start, end, f"{fault}\n{route}")
        return
    start, end = leg.driven(lunch)
    for first, last in _around(start, end, lunch):
        yield Bar("travel", first, last, f"Travel, {count(trip, 'minute')}\n{route}")
    for first, last in () if leg.destination.home else _around(end, leg.destination.start, lunch):
        yield Bar("waiting", first, last, f"Waiting\n{_span(first, last)}")


def _around(start: int, end: int, lunch: Interval | None) -> list[Interval]:
    """The parts of a span that lie outside lunch."""
    parts = [(start, end)] if lunch is None else [(start, min(end, lunch[0])), (max(start, lunch[1]), end)]
    return [(first, last) for first, last in parts if first < last]


def _stop(stop: Stop) -> Bar:
    when = _span(stop.start, stop.end)
    if (task := stop.task) is None:
        return Bar("away", stop.start, stop.end, f"Unavailable, at {stop.place}\n{when}", place=stop.place)
    kinds = ["fixed"] * (task.fixed is not None) + ["appointment"] * task.appointment
    lines = [", ".join([task.id, *kinds]), when, opening_hours(task).capitalize()]
    lines += [f"At {task.place}"] * (task.place != task.id) + [f"Needs {needs(task)}"] * bool(needs(task))
    return Bar(kinds[0] if kinds else "task", stop.start, stop.end, "\n".join(lines), task.id, task.place)


def _span(start: int, end: int) -> str:
    return f"{hours(start, end)}, {count(end - start, 'minute')}"


def _named(stop: Stop) -> str:
    return stop.place if stop.task is None else stop.task.id
