"""Cheap proofs that the compulsory tasks cannot all be done. Such an instance is valid, and has a partial plan."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from colgen.core.wording import count
from colgen.kernels.arrays import Flags
from colgen.routing.arrays.placement import open_spans, qualified
from colgen.routing.bounds.feasibility import Day, Trips, is_refuted, to_job
from colgen.routing.bounds.params import PROOFS
from colgen.routing.check.legality import opening_hours
from colgen.routing.model import Instance, Rules, Shift, Task

MAX_REASONS = 10


def impossible(instance: Instance) -> list[str]:
    """The first few reasons. If there is none, a complete plan may still not exist."""
    tasks = [task for task in instance.tasks if task.compulsory]
    causes = map(_ShiftArrays(instance).obstacle, tasks, qualified(instance, tasks))
    alone = (f"task {task.id} {cause}" for task, cause in zip(tasks, causes, strict=True) if cause)
    return list(islice(chain(_overloads(instance, tasks), alone), MAX_REASONS))


def _overloads(instance: Instance, tasks: list[Task]) -> Iterator[str]:
    """Names the lowest level at which the tasks of that level or more take longer than their technicians' hours."""
    work, time = Counter[int](), Counter[int]()
    for task in tasks:
        work[task.level] += task.duration
    for technician, shift in instance.shifts:
        time[technician.level] += _working_minutes(instance.rules, shift)
    for level in sorted(work):
        needed, had = (sum(minutes for own, minutes in side.items() if own >= level) for side in (work, time))
        if needed > had > 0:
            kind, who = ("", "the") if level == min(work) else (f" of level {level} or more", "their")
            yield f"the compulsory tasks{kind} take {needed:,} minutes, but {who} technicians have only {had:,}"
            return


def _working_minutes(rules: Rules, shift: Shift) -> int:
    """An upper bound on a shift's time for tasks. With an unavailability, lunch may fall outside the hours."""
    lunch, aways = rules.lunch_of(shift), shift.unavailabilities
    lost = sum(max(0, min(away.end, shift.end) - max(away.start, shift.start)) for away in aways)
    return max(0, shift.end - shift.start - lost - (lunch.duration if lunch and not aways else 0))


class _ShiftArrays:
    """The shifts as arrays, to test one task against all of them at once."""

    def __init__(self, instance: Instance) -> None:
        self.rules, self.trips, self.shifts = instance.rules, Trips(instance), instance.shifts
        self.start = np.array([shift.start for _, shift in self.shifts], int)
        self.end = np.array([shift.end for _, shift in self.shifts], int)

    def obstacle(self, task: Task, able: Flags) -> str | None:
        """Why no shift can do the task even by itself, worded to follow "task X"; None if one may.

        `able` says which shifts are qualified for it.
        """
        spans, lasts = open_spans(task), f"lasts {count(task.duration, 'minute')}"
        if not spans:
            return f"{lasts}, but is {opening_hours(task)}"
        if not able.any():
            skills = "".join(f" and level {level} in {skill}" for skill, level in task.skills.items())
            return f"needs level {task.level}{skills}, which no working technician has"
        at_work = np.zeros_like(able)
        for first, last in spans:
            at_work |= np.maximum(self.start, first) <= np.minimum(self.end - task.duration, last)
        if not len(shifts := np.flatnonzero(able & at_work)):
            return f"{lasts} and is {opening_hours(task)}, but no technician who can do it works that long then"
        if len(shifts) <= PROOFS.most_shifts and not any(self._may_hold(self.shifts[s][1], task) for s in shifts):
            return "fits in no shift of a technician who can do it, even as its only task"
        return None

    def _may_hold(self, shift: Shift, task: Task) -> bool:
        share = self.rules.max_appointment_share
        if task.appointment and task.fixed is None and task.duration > share * (shift.end - shift.start) + 1e-9:
            return False
        aways = sorted(shift.unavailabilities, key=lambda away: (away.start, away.end))
        day = Day(shift, [to_job(self.rules, shift, task)], aways, self.rules.lunch_of(shift))
        return not is_refuted(day, self.trips, PROOFS.task_steps)
