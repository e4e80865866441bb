"""When a task may start, and in which shift the dispatcher has put it. The checker works these out for itself."""

from collections.abc import Sequence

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


def fixed_tasks(instance: Instance, tasks: Sequence[Task]) -> dict[tuple[str, int], list[int]]:
    """By technician and day, the positions of the tasks that are fixed to that shift."""
    technicians = {technician.id: technician for technician in instance.technicians}
    found: dict[tuple[str, int], list[int]] = {}
    for k, task in enumerate(tasks):
        if (fixed := task.fixed) is not None:
            found.setdefault((fixed.technician, fixed.shift_of(technicians[fixed.technician])[0].day), []).append(k)
    return found
