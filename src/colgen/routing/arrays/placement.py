"""When a task may start, and which shifts may do it. The checker works these out for itself."""

from collections.abc import Sequence

import numpy as np

from colgen.kernels.arrays import Flags, Ints
from colgen.routing.clock import END
from colgen.routing.model import Instance, Rules, Shift, Task


def open_spans(task: Task) -> list[tuple[int, int]]:
    """The first and last start that the task's windows allow, as disjoint spans in order."""
    windows = [(0, END)] if task.windows is None else [(window.start, window.end) for window in task.windows]
    spans: list[tuple[int, int]] = []
    for first, last in sorted((start, end - task.duration) for start, end in windows if end - start >= task.duration):
        if spans and first <= spans[-1][1] + 1:
            spans[-1] = spans[-1][0], max(last, spans[-1][1])
        else:
            spans.append((first, last))
    return spans


def start_spans(task: Task) -> list[tuple[int, int]]:
    """The `open_spans`, narrowed to the task's fixed start if it has one."""
    spans = open_spans(task)
    if task.fixed is not None and (start := task.fixed.start) is not None:
        return [(start, start)] if any(first <= start <= last for first, last in spans) else []
    return spans


def shift_spans(rules: Rules, shift: Shift, task: Task) -> list[tuple[int, int]]:
    """The `start_spans`, narrowed by the shift's hours and by a night on call."""
    noon = shift.midnight + rules.noon if task.appointment and shift.on_call_before else 0
    first, last = max(shift.start, noon), shift.end - task.duration
    return [(max(a, first), min(b, last)) for a, b in start_spans(task) if max(a, first) <= min(b, last)]


def fixed_shifts(instance: Instance, tasks: Sequence[Task]) -> Ints:
    """By task, the shift that it is fixed to, or -1."""
    technicians = {technician.id: technician for technician in instance.technicians}
    number = {(technician.id, shift.day): k for k, (technician, shift) in enumerate(instance.shifts)}
    shifts = np.full(len(tasks), -1, np.int32)
    for k, task in enumerate(tasks):
        if (fixed := task.fixed) is not None:
            shifts[k] = number[fixed.technician, fixed.shift_of(technicians[fixed.technician])[0].day]
    return shifts


def qualified(instance: Instance, tasks: Sequence[Task]) -> Flags:
    """[task, shift]: whether the shift's technician has the task's level and skills."""
    holders = [technician for technician, _ in instance.shifts]
    able = np.less_equal.outer([task.level for task in tasks], [holder.level for holder in holders])
    needs: dict[str, list[tuple[int, int]]] = {}
    for k, task in enumerate(tasks):
        for skill, level in task.skills.items():
            needs.setdefault(skill, []).append((k, level))
    for skill, pairs in needs.items():
        rows, levels = np.array(pairs).T
        able[rows] &= np.less_equal.outer(levels, [holder.skills.get(skill, 0) for holder in holders])
    return able


def allowed(instance: Instance, tasks: Sequence[Task]) -> Flags:
    """[task, shift]: whether the shift is `qualified`, and the task is not fixed to another."""
    able, fixed = qualified(instance, tasks), fixed_shifts(instance, tasks)
    able[fixed >= 0] &= fixed[fixed >= 0, None] == np.arange(able.shape[1])
    return able
