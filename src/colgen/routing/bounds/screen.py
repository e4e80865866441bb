"""Finds the unavailabilities and fixed assignments that no plan can keep. Nothing is refused without proof."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from colgen.core.wording import count, listed
from colgen.io.fields import show
from colgen.io.validation import Fault, Place
from colgen.routing.arrays.placement import fixed_shifts, open_spans, shift_spans
from colgen.routing.bounds.feasibility import Day, Trips, is_refuted, to_job
from colgen.routing.bounds.params import PROOFS
from colgen.routing.check.legality import hours, opening_hours
from colgen.routing.clock import DAY, time_text
from colgen.routing.model import Instance, Lunch, Shift, Task, Technician


def faults(instance: Instance) -> Iterator[Fault]:
    """What is provably impossible in each shift that has unavailabilities or fixed tasks."""
    trips, fixed = Trips(instance), fixed_shifts(instance, instance.tasks)
    steps = PROOFS.screening_steps // max(len(np.unique(fixed[fixed >= 0])), 2)
    for number, (place, technician, shift) in enumerate(_shifts(instance)):
        own = np.flatnonzero(fixed == number).tolist()
        if own or shift.unavailabilities:
            stops = min(len(own) + len(shift.unavailabilities), PROOFS.most_stops)
            budget = steps + PROOFS.steps_per_pair * stops**2
            yield from _Screen(instance, trips, place, technician, shift, budget).faults(own)


def likely_mistakes(instance: Instance) -> Iterator[Fault]:
    """What is legal but probably not meant, to be given as warnings."""
    for place, technician, shift in _shifts(instance):
        lunch, working = instance.rules.lunch_of(shift), hours(shift.start, shift.end)
        if lunch is not None and not shift.unavailabilities:
            start = max(shift.start, shift.midnight + lunch.earliest)
            if start > min(shift.midnight + lunch.latest, shift.end - lunch.duration):
                cause = f"the working day, {working}, has no room for {_lunch_text(lunch)}"
                yield Fault(place, f"{cause}, so {show(technician.id)} can do no task in it")
        for u, away in enumerate(shift.unavailabilities):
            if away.end < shift.midnight or away.start > (shift.end // DAY + 1) * DAY:
                cause = f"{hours(away.start, away.end)} is on another day than its shift, {working}"
                yield Fault((*place, "unavailabilities", u), cause)


def _shifts(instance: Instance) -> Iterator[tuple[Place, Technician, Shift]]:
    for k, technician in enumerate(instance.technicians):
        yield from ((("technicians", k, "shifts", s), technician, shift) for s, shift in enumerate(technician.shifts))


def _lunch_text(lunch: Lunch) -> str:
    return f"a lunch of {count(lunch.duration, 'minute')} that starts from {hours(lunch.earliest, lunch.latest)}"


class _Screen:
    """The tests of one shift. Tasks and unavailabilities are given by their positions in the instance."""

    def __init__(
        self, instance: Instance, trips: Trips, place: Place, technician: Technician, shift: Shift, budget: int
    ) -> None:
        self.rules, self.tasks, self.trips, self.budget = instance.rules, instance.tasks, trips, budget
        self.place, self.technician, self.shift, self.name = place, technician, shift, show(technician.id)
        self.lunch, self.stops = instance.rules.lunch_of(shift), shift.unavailabilities
        self.aways = sorted(range(len(self.stops)), key=lambda u: (self.stops[u].start, self.stops[u].end))

    def faults(self, fixed: Sequence[int]) -> list[Fault]:
        """The faults of the first test that finds any, as each test assumes that the earlier ones passed."""
        return (
            list(self._trip_faults())
            or list(self._lunch_faults())
            or [Fault(("tasks", k, "fixed"), cause) for k in fixed if (cause := self._misfit(self.tasks[k]))]
            or list(self._clash(fixed))
        )

    def _at(self, u: int) -> Place:
        return *self.place, "unavailabilities", u

    def _away_text(self, u: int) -> str:
        entry = f"technicians[{self.place[1]}].shifts[{self.place[3]}].unavailabilities[{u}]"
        return f"the unavailability from {hours(self.stops[u].start, self.stops[u].end)} ({entry})"

    def _trip_faults(self) -> Iterator[Fault]:
        for u, v in pairwise(self.aways):
            before, after, earlier = self.stops[u], self.stops[v], self._away_text(u)
            if after.start < before.end:
                yield Fault(self._at(v), f"{hours(after.start, after.end)} overlaps {earlier}")
            elif (minutes := self.trips.direct(before.place, after.place)) == math.inf:
                yield Fault(self._at(v), f"the trip to it from {earlier} is forbidden")
            elif before.end + minutes > after.start:
                late = f"cannot be reached by {time_text(after.start)} from {earlier}"
                yield Fault(self._at(v), f"{late}: the trip takes {minutes:,} minutes")
        for u in self.aways[:1]:
            if self.trips.direct(self.shift.start_place, self.stops[u].place) == math.inf:
                yield Fault(self._at(u), f"the trip to it from {show(self.shift.start_place)} is forbidden")
        for u in self.aways[-1:]:
            if self.trips.direct(self.stops[u].place, self.shift.last_place) == math.inf:
                yield Fault(self._at(u), f"the trip from it to {show(self.shift.last_place)} is forbidden")

    def _lunch_faults(self) -> Iterator[Fault]:
        if self.lunch is not None and self._fails([], self.aways, self.lunch):
            first, *others = _needed(self.aways, lambda rest: self._fails([], rest, self.lunch))
            company = f"together with {listed([self._away_text(u) for u in others], 10)}, " if others else ""
            yield Fault(self._at(first), f"{company}leaves {self.name} no time for {_lunch_text(self.lunch)}")

    def _misfit(self, task: Task) -> str | None:
        """Why the task does not suit the shift, whatever else is in it."""
        technician, start = self.technician, task.fixed.start if task.fixed else None
        fixed = f"{show(task.id)} is fixed to {self.name}{'' if start is None else f' at {time_text(start)}'}"
        if technician.level < task.level:
            return f"{fixed}, but needs level {task.level}, and {self.name} has level {technician.level}"
        for skill, level in task.skills.items():
            if (held := technician.skills.get(skill, 0)) < level:
                return f"{fixed}, but needs level {level} in {show(skill)}, and {self.name} has level {held}"
        if shift_spans(self.rules, self.shift, task):
            return None
        if shift_spans(self.rules, self.shift, task.model_copy(update={"appointment": False})):
            noon = time_text(self.shift.midnight + self.rules.noon)
            return f"{fixed}, but is an appointment, and none may start before {noon} after a night on call"
        lasts = f"{fixed}, but lasts {count(task.duration, 'minute')} and is {opening_hours(task)}"
        if not any(start is None or first <= start <= last for first, last in open_spans(task)):
            return lasts
        return f"{lasts}, and {self.name} works from {hours(self.shift.start, self.shift.end)}"

    def _fails(self, tasks: Sequence[int], aways: Sequence[int], lunch: Lunch | None, parts: int = 1) -> bool:
        """Whether it is proven, with one of so many parts of the budget, that these stops do not fit."""
        jobs = [to_job(self.rules, self.shift, self.tasks[k]) for k in tasks]
        day = Day(self.shift, jobs, [self.stops[u] for u in aways], lunch)
        return is_refuted(day, self.trips, self.budget // parts)

    def _clash(self, fixed: Sequence[int]) -> Iterator[Fault]:
        """If the fixed tasks do not fit together, names a small set of stops that conflict."""
        if not fixed or not self._fails(fixed, self.aways, self.lunch):
            return
        task_parts, away_parts = (1 + len(stops) // PROOFS.stops_per_part for stops in (fixed, self.aways))
        tasks = _needed(fixed, lambda rest: self._fails(rest, self.aways, self.lunch, task_parts))
        lunch = None if self._fails(tasks, self.aways, None) else self.lunch
        aways = _needed(self.aways, lambda rest: self._fails(tasks, rest, lunch, away_parts))
        others = [f"{self._task_text(k)} (tasks[{k}])" for k in tasks[:-1]] + [self._away_text(u) for u in aways]
        company = f" together with {listed(others, 10)}" if others else ""
        needs = f"the trips and {_lunch_text(lunch)}" if lunch else "the trips"
        cause = f"the working day, {hours(self.shift.start, self.shift.end)}, then has no room for {needs}"
        if self._has_forbidden_trip(tasks):
            cause += ", or needs a forbidden trip"
        fault = f"{self._task_text(tasks[-1])} is fixed to {self.name}, but cannot be kept{company}: {cause}"
        yield Fault(("tasks", tasks[-1], "fixed"), fault)

    def _task_text(self, k: int) -> str:
        task = self.tasks[k]
        start = task.fixed.start if task.fixed else None
        return show(task.id) + ("" if start is None else f" from {hours(start, start + task.duration)}")

    def _has_forbidden_trip(self, tasks: Sequence[int]) -> bool:
        stops = {self.tasks[k].place for k in tasks[-20:]} | {away.place for away in self.stops}
        origins, destinations = stops | {self.shift.start_place}, stops | {self.shift.last_place}
        return any(self.trips.direct(a, b) == math.inf for a in origins for b in destinations)


def _needed(stops: Sequence[int], fails: Callable[[Sequence[int]], bool]) -> list[int]:
    """Shrinks a conflict: drops each block of stops without which the rest still fail, in ever smaller blocks."""
    kept, step = list(stops), len(stops)
    while step:
        for first in reversed(range(0, len(kept), step)):
            if fails(rest := kept[:first] + kept[first + step :]):
                kept = rest
        step //= 2
        if step < len(kept) // PROOFS.finest_block:
            break
    return kept
