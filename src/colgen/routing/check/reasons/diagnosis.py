"""Explains each undone task: tries it in every shift, and reports the obstacle in the shift where it gets furthest."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from colgen.core.reported_values import TOLERANCE
from colgen.core.wording import amount, count
from colgen.routing.arrays.placement import start_spans
from colgen.routing.check.legality import appointment_limit, booked_minutes, breaches, opening_hours
from colgen.routing.check.reasons.route_slack import RouteSlack
from colgen.routing.check.reasons.undone_tasks import Rows, UndoneTasks
from colgen.routing.check.tours import Tour, lay_out
from colgen.routing.clock import time_text
from colgen.routing.model import Instance, Task
from colgen.routing.solution import Plan


class Cause(IntEnum):
    """The obstacles in the order that they are tried. A task's cause is the furthest that any shift gets."""

    CLOSED = 0
    SKILLS = 1
    HOURS = 2
    REACH = 3
    ON_CALL = 4
    SHARE = 5
    NO_ROOM = 6
    SHARE_USED = 7
    COSTLY = 8
    FITS = 9


TITLES = {
    Cause.CLOSED: "Never open long enough",
    Cause.SKILLS: "Nobody is qualified",
    Cause.HOURS: "Outside the working hours",
    Cause.REACH: "Out of reach",
    Cause.ON_CALL: "Barred by a night on call",
    Cause.SHARE: "Longer than the appointments' share",
    Cause.NO_ROOM: "No room in the routes as planned",
    Cause.SHARE_USED: "The appointments' share is used up",
    Cause.COSTLY: "Not worth its cost",
    Cause.FITS: "Fits, so the plan can be improved",
}


class Reason(NamedTuple):
    task: Task
    cause: Cause
    text: str


def explain(instance: Instance, plan: Plan) -> list[Reason]:
    """A reason for each undone task, in the instance's order.

    Each task is tried by itself, and routes that already break a rule are not tried.
    """
    tours = lay_out(instance, plan)
    done = {task.id for tour in tours for task, _ in tour.visits}
    undone = [task for task in instance.tasks if task.id not in done]
    if not undone:
        return []
    diagnosis = _Diagnosis(instance, undone, tours)
    for number, empty in enumerate(lay_out(instance, Plan(routes=()))):
        diagnosis.try_shift(number, empty)
    return [diagnosis.reason(row) for row in range(len(undone))]


class _Diagnosis:
    """For each undone task, the furthest cause so far and the shift that gets there."""

    def __init__(self, instance: Instance, undone: Sequence[Task], tours: Sequence[Tour]) -> None:
        self._instance, self._tours, self._undone = instance, tours, UndoneTasks(instance, undone)
        self._legal = [not any(breaches(instance.rules, tour)) for tour in tours]
        self._cause = np.array([Cause.SKILLS if start_spans(task) else Cause.CLOSED for task in undone])
        self._shift, self._start = np.zeros(len(undone), int), np.zeros(len(undone), int)
        self._cost = np.full(len(undone), np.inf)

    def try_shift(self, number: int, empty: Tour) -> None:
        """Tries every undone task in the shift of this number. `empty` is that shift's tour with no task."""
        undone, shift = self._undone, empty.shift
        rows = np.flatnonzero(undone.allowed[:, number] & (self._cause != Cause.CLOSED))
        self._reach(rows, Cause.HOURS, number)
        ends = undone.start(rows, np.full(len(rows), shift.start)) + undone.duration[rows]
        rows = self._reach(rows[ends <= shift.end], Cause.REACH, number)
        if len(rows) and self._legal[number]:
            self._try_route(number, rows)
        if len(rows := rows[self._cause[rows] < Cause.NO_ROOM]):
            self._try_alone(number, empty, rows)

    def reason(self, row: int) -> Reason:
        task, cause = self._undone.tasks[row], Cause(self._cause[row])
        if cause == Cause.CLOSED:
            return Reason(task, cause, f"It takes {count(task.duration, 'minute')}, but is {_when(task)}.")
        if cause == Cause.SKILLS:
            return Reason(task, cause, _unqualified(self._instance, task))
        if cause == Cause.COSTLY:
            return self._priced(row)
        return Reason(task, cause, self._obstacle(task, cause, self._tours[self._shift[row]]))

    def _reach(self, rows: Rows, cause: Cause, number: int) -> Rows:
        """Records that these tasks get at least as far as this cause in this shift, and returns them."""
        further = rows[self._cause[rows] < cause]
        self._cause[further], self._shift[further] = cause, number
        return rows

    def _try_alone(self, number: int, empty: Tour, rows: Rows) -> None:
        """Tries each task as the shift's only one."""
        undone = self._undone
        rows = self._reach(np.unique(RouteSlack(undone, empty, on_call=False).fits(rows).rows), Cause.ON_CALL, number)
        if empty.shift.on_call_before:
            rows = RouteSlack(undone, empty).fits(rows).rows
        self._reach(rows, Cause.SHARE, number)
        self._reach(rows[self._within_share(empty, rows)], Cause.NO_ROOM, number)

    def _try_route(self, number: int, rows: Rows) -> None:
        """Tries each task in the shift's planned route, and keeps its cheapest insertion."""
        tour = self._tours[number]
        within = self._within_share(tour, rows)
        short = self._undone.duration[rows] <= appointment_limit(self._instance.rules, tour)
        tried = within | (short & (self._cause[rows] < Cause.SHARE_USED))
        fits = RouteSlack(self._undone, tour).fits(rows[tried], self._cost)
        self._reach(fits.rows, Cause.SHARE_USED, number)
        order = np.flatnonzero(self._within_share(tour, fits.rows) & (fits.cost < self._cost[fits.rows]))
        order = order[np.lexsort((fits.start[order], fits.cost[order]))]
        rows, first = np.unique(fits.rows[order], return_index=True)
        self._cause[rows], self._shift[rows] = Cause.COSTLY, number
        self._cost[rows], self._start[rows] = fits.cost[order[first]], fits.start[order[first]]

    def _within_share(self, tour: Tour, rows: Rows) -> np.ndarray:
        left = appointment_limit(self._instance.rules, tour) - booked_minutes(tour)
        return ~self._undone.booked[rows] | (self._undone.duration[rows] <= left)

    def _priced(self, row: int) -> Reason:
        """The reason for a task that fits: either it is not worth its cost, or the plan can be improved."""
        task, cost = self._undone.tasks[row], float(self._cost[row])
        fits = f"Fits in the route of {self._tours[self._shift[row]].name} at {time_text(int(self._start[row]))}"
        fits += f", at a cost of {amount(cost)}"
        if task.compulsory:
            return Reason(task, Cause.FITS, f"{fits}.")
        penalty = self._instance.weights.undone * (task.penalty or 0)
        worth = f"its {'penalty' if self._instance.objective == 'cost' else 'value'} of {amount(penalty)}"
        if cost < penalty - TOLERANCE:
            return Reason(task, Cause.FITS, f"{fits}, less than {worth}.")
        than = "more than" if cost > penalty + TOLERANCE else "as much as"
        return Reason(task, Cause.COSTLY, f"{fits}, {than} {worth}. No legal route is cheaper.")

    def _obstacle(self, task: Task, cause: Cause, tour: Tour) -> str:
        rules, length = self._instance.rules, count(task.duration, "minute")
        nobody = "Nobody qualified can" if task.fixed is None else f"It is fixed to {tour.name}, who cannot"
        if cause == Cause.HOURS:
            return f"{nobody} spend {length} on it within a shift's hours: it is {_when(task)}."
        if cause == Cause.REACH:
            duties = "any unavailability" if rules.lunch is None else "lunch and any unavailability"
            return f"{nobody} go there, do it and end the shift in time, with {duties} but no other task."
        if cause == Cause.ON_CALL:
            who = f"All who could do it alone, such as {tour.name},"
            return f"{who} were on call and start no appointment before {time_text(rules.noon)}."
        if cause == Cause.NO_ROOM:
            others = "no qualified route" if task.fixed is None else "not the route"
            legal = "" if all(self._legal) else " Routes that break a rule were not tried."
            return f"Fits the shift of {tour.name} alone, but {others} as planned.{legal}"
        most = appointment_limit(rules, tour)
        if cause == Cause.SHARE:
            return f"Its {length} exceed the share of all who could do it alone: {tour.name} may have {most:,}."
        used = f"{booked_minutes(tour):,} of the {count(int(most), 'minute')}"
        return f"{tour.name} has the time, but has {used} of appointments allowed. No other legal route can take it."


def _when(task: Task) -> str:
    if task.fixed is None or task.fixed.start is None:
        return opening_hours(task)
    return f"{opening_hours(task)} and fixed at {time_text(task.fixed.start)}"


def _unqualified(instance: Instance, task: Task) -> str:
    people = [t for t in instance.technicians if t.shifts and (task.fixed is None or t.id == task.fixed.technician)]
    if not people:
        return "No technician has a shift."
    needs = [(f"level {task.level}", task.level, max(person.level for person in people))]
    for skill, level in task.skills.items():
        needs.append((f"level {level} in {skill}", level, max(person.skills.get(skill, 0) for person in people)))
    who = "the highest on any shift is" if task.fixed is None else f"it is fixed to {task.fixed.technician}, who has"
    if lacking := [f"It needs {text}; {who} {best}." for text, level, best in needs if best < level]:
        return " ".join(lacking)
    return f"It needs {' and '.join(text for text, level, _ in needs if level)}, and nobody on a shift has them all."
