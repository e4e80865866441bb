"""An instance as the four sheets, where they can hold it."""

from collections.abc import Callable
from itertools import pairwise

from colgen.io.tables.sheet import Cell, Page
from colgen.io.tables.table import Layout
from colgen.routing.clock import DAY
from colgen.routing.io.sheets.layouts import ABSENCES, CLOSURES, EMPLOYEES, TASKS, VALUE_PER_MINUTE
from colgen.routing.io.sheets.values import twelve_hour
from colgen.routing.model import Instance, Lunch, Task, Travel, Weights


def rule_set(instance: Instance) -> str:
    """The rules under which its workbook is to be read."""
    return "basic" if all(task.penalty is None for task in instance.tasks) and instance.tasks else "extended"


def losses(instance: Instance) -> list[str]:
    """What the sheets cannot hold."""
    technicians, tasks, shifts = instance.technicians, instance.tasks, [shift for _, shift in instance.shifts]
    extended = rule_set(instance) == "extended"
    spans = [*shifts, *(a for s in shifts for a in s.unavailabilities), *(w for t in tasks for w in t.windows or ())]
    times = [span.end for span in spans] + [task.fixed.start or 0 for task in tasks if task.fixed]
    found = {
        "the travel times": instance.travel != Travel(),
        "the weights": instance.weights != Weights(),
        "the objective": instance.objective != ("value" if extended else "cost"),
        "the penalties": extended and any(task.penalty != VALUE_PER_MINUTE * task.duration for task in tasks),
        "the lunch rules": any(instance.rules.lunch_of(s) != (Lunch() if extended else None) for s in shifts),
        "the days": any(len(t.shifts) != 1 for t in technicians) or max(times, default=0) > DAY,
        "the end places": any(shift.last_place != shift.start_place for shift in shifts),
        "the nights on call": any(shift.on_call_before for shift in shifts),
        "the named skills": any(t.skills for t in technicians) or any(task.skills for task in tasks),
        "the appointments": any(task.appointment for task in tasks),
        "the waiting costs": any(task.waiting for task in tasks),
        "the preferences": any(task.preferences for task in tasks),
        "the windows that overlap": any(b[0] < a[1] for task in tasks for a, b in pairwise(_windows(task))),
    }
    return [name for name, lost in found.items() if lost]


def instance_pages(instance: Instance, degrees: Callable[[float | None], Cell]) -> list[Page]:
    """The four sheets of an instance that has no `losses`. `degrees` turns a coordinate into a cell."""
    at = {place.id: (degrees(place.latitude), degrees(place.longitude)) for place in instance.places}
    shifts = instance.shifts
    always = min((s.start for _, s in shifts), default=0), max((s.end for _, s in shifts), default=0)
    employees = [(t.id, *at[s.start_place], None, t.level, *_times(s.start, s.end)) for t, s in shifts]
    absences = [(t.id, *at[a.place], *_times(a.start, a.end)) for t, s in shifts for a in s.unavailabilities]
    tasks = [(t.id, *at[t.place], t.duration, None, t.level, *_hours(t, always), *_fixed(t)) for t in instance.tasks]
    closures = [(t.id, *_times(a[1], b[0])) for t in instance.tasks for a, b in pairwise(_windows(t))]
    return [
        Page(EMPLOYEES.name, _with_skill(EMPLOYEES), employees),
        Page(ABSENCES.name, ABSENCES.columns, absences),
        Page(TASKS.name, _with_skill(TASKS), tasks),
        Page(CLOSURES.name, CLOSURES.columns, closures),
    ]


def _with_skill(layout: Layout) -> tuple[str, ...]:
    level = layout.columns.index("Level")
    return *layout.columns[:level], "Skill", *layout.columns[level:]


def _times(*minutes: int) -> list[str]:
    return [twelve_hour(minute) for minute in minutes]


def _windows(task: Task) -> list[tuple[int, int]]:
    return sorted({(window.start, window.end) for window in task.windows or ()})


def _hours(task: Task, always: tuple[int, int]) -> list[str]:
    windows = [always] if task.windows is None else _windows(task) or [(always[0], always[0])]
    return _times(windows[0][0], windows[-1][1])


def _fixed(task: Task) -> tuple[Cell, Cell]:
    if task.fixed is None:
        return None, None
    return task.fixed.technician, None if task.fixed.start is None else twelve_hour(task.fixed.start)
