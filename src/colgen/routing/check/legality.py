"""The rules of one route, each breach as a sentence."""

import math
from collections.abc import Iterator

from colgen.core.wording import count, listed
from colgen.routing.check.tours import Leg, Stop, Tour
from colgen.routing.clock import DAY, time_text
from colgen.routing.model import Rules, Task, Technician


def breaches(rules: Rules, tour: Tour) -> Iterator[str]:
    for task, start in tour.visits:
        yield from _skill_faults(tour.technician, task)
        yield from _time_faults(rules, tour, task, start)
        yield from _fixed_faults(tour, task, start)
    for leg in tour.legs:
        yield from _trip_faults(leg)
    if tour.legs and tour.lunch is not None and tour.lunch_break() is None:
        first, last = (time_text(tour.shift.midnight + time) for time in (tour.lunch.earliest, tour.lunch.latest))
        yield f"has no time for a lunch of {count(tour.lunch.duration, 'minute')} that starts from {first} to {last}"
    if (booked := booked_minutes(tour)) > (most := appointment_limit(rules, tour)):
        names = listed([task.id for task, _ in tour.visits if is_booked(task)], 10)
        share = f"{100 * rules.max_appointment_share:g}%"
        yield f"has {count(booked, 'minute')} of appointments ({names}), but their share of {share} allows {most:,}"


def is_booked(task: Task) -> bool:
    """Whether it counts towards the appointments' share."""
    return task.appointment and task.fixed is None


def booked_minutes(tour: Tour) -> int:
    return sum(task.duration for task, _ in tour.visits if is_booked(task))


def appointment_limit(rules: Rules, tour: Tour) -> float:
    """The most minutes of appointments, fixed ones aside, that the tour may have."""
    if rules.max_appointment_share == 1:
        return math.inf
    shift = tour.shift
    free = shift.end - shift.start - tour.fixed_minutes - (tour.lunch.duration if tour.lunch else 0)
    free -= sum(max(min(away.end, shift.end) - max(away.start, shift.start), 0) for away in shift.unavailabilities)
    return math.floor(rules.max_appointment_share * max(free, 0) + 1e-9)


def hours(start: int, end: int) -> str:
    """A span of time as text. The day is named once, if the span lies within one."""
    if start == DAY or start // DAY != end // DAY:
        return f"{time_text(start)} to {time_text(end)}"
    return f"{time_text(start)} to {time_text(end % DAY)}"


def opening_hours(task: Task) -> str:
    if task.windows is None:
        return "always open"
    return f"open {listed([hours(w.start, w.end) for w in task.windows], 4)}" if task.windows else "never open"


def _skill_faults(technician: Technician, task: Task) -> Iterator[str]:
    if technician.level < task.level:
        yield f"has level {technician.level}, but {task.id} needs level {task.level}"
    for skill, level in task.skills.items():
        if (held := technician.skills.get(skill, 0)) < level:
            yield f"has level {held} in {skill}, but {task.id} needs level {level}"


def _time_faults(rules: Rules, tour: Tour, task: Task, start: int) -> Iterator[str]:
    shift, end = tour.shift, start + task.duration
    if task.windows is not None and not any(w.start <= start and end <= w.end for w in task.windows):
        yield f"does {task.id} from {hours(start, end)}, but it is {opening_hours(task)}"
    if start < shift.start or end > shift.end:
        yield f"does {task.id} from {hours(start, end)}, but works from {hours(shift.start, shift.end)}"
    if task.appointment and shift.on_call_before and start < (noon := shift.midnight + rules.noon):
        yield f"starts the appointment {task.id} at {time_text(start)}, before {time_text(noon)} after a night on call"


def _fixed_faults(tour: Tour, task: Task, start: int) -> Iterator[str]:
    if (fixed := task.fixed) is None:
        return
    if fixed.technician != tour.technician.id:
        yield f"does {task.id}, which is fixed to {fixed.technician}"
    elif (day := fixed.shift_of(tour.technician)[0].day) != tour.shift.day:
        yield f"does {task.id}, which is fixed to day {day}"
    if fixed.start not in (None, start):
        yield f"starts {task.id} at {time_text(start)}, but it is fixed at {time_text(fixed.start or 0)}"


def _trip_faults(leg: Leg) -> Iterator[str]:
    if leg.minutes is None:
        yield f"goes from {_named(leg.origin)} to {_named(leg.destination)}, which is a forbidden trip"
    if leg.spare < 0:
        trip = f" and the trip takes {count(leg.minutes, 'minute')}" if leg.minutes else ""
        late = f"cannot be at {_named(leg.destination)} by {time_text(leg.destination.start)}"
        yield f"{late}: leaves {_named(leg.origin)} no earlier than {time_text(leg.origin.end)}{trip}"


def _named(stop: Stop) -> str:
    if stop.task is not None:
        return stop.task.id
    return f"the place {stop.place}" if stop.home else f"the unavailability at {stop.place}"
