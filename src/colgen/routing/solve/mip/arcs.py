"""The arcs of the exact model: every trip that some legal route might make, with the times that it allows.

Unavailabilities have fixed times, so they cut a shift into stretches, each a path of tasks from one fixed stop to
the next. A trip that can hold the lunch break has a second arc, with the break.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from colgen.core.control import Control
from colgen.errors import InputError
from colgen.routing.arrays.workload import NEVER, Stretch, Workload

Numbers = NDArray[Any]

MAX_ARCS = 2_000_000
EDGE = -1
"""In place of a task: the fixed stop that starts or ends the stretch."""


class Arcs(NamedTuple):
    stretch: Numbers
    tail: Numbers
    head: Numbers
    lunch: Numbers  # whether the break lies between the two
    travel: Numbers
    lag: Numbers  # the least time from the tail's start to the head's
    last: Numbers  # the tail's latest start
    first: Numbers  # the head's earliest start


class _Ends(NamedTuple):
    """Tails or heads of arcs, with the times between which each can start."""

    task: Numbers
    place: Numbers
    duration: Numbers
    first: Numbers
    last: Numbers


def find_arcs(work: Workload, stretches: list[Stretch], control: Control) -> Arcs | None:
    """Returns None if the control expires. Raises InputError if there are too many."""
    windows, count = _Windows(work), 0
    parts = [Arcs(*(np.empty(0, bool if name == "lunch" else np.int32) for name in Arcs._fields))]
    for number, stretch in enumerate(stretches):
        tasks = _open_tasks(work, windows, stretch)
        if count + len(tasks.task) ** 2 > MAX_ARCS:
            raise InputError(
                f"the method mip is for small instances, and its model of {len(work.able):,} tasks and "
                f"{len(work.shifts.start):,} shifts would have about {MAX_ARCS:,} arcs or more; use the method auto"
            )
        tasks = _reachable(work, windows, stretch, tasks, control)
        if control.expired:
            return None
        own = [*_direct_arcs(work, number, stretch), *_task_arcs(work, windows, number, stretch, tasks)]
        parts, count = parts + own, count + sum(len(arcs.tail) for arcs in own)
    return Arcs(*map(np.concatenate, zip(*parts, strict=True)))


class _Windows:
    """Rounds times into tasks' windows, many at once. EDGE is always open.

    A key packs a task and a time into one number, so that one binary search serves all tasks.
    """

    def __init__(self, work: Workload) -> None:
        stops = work.stops
        owner = np.repeat(np.arange(len(stops.place)), np.diff(stops.first_window))
        self._opens = np.r_[self._key(EDGE, -NEVER), self._key(owner, stops.opens), np.iinfo(np.int64).max // 2]
        self._closes = np.r_[self._key(EDGE, NEVER), self._key(owner, stops.closes), np.iinfo(np.int64).max // 2]

    @staticmethod
    def _key(task: Any, time: Any) -> Numbers:
        return 4 * NEVER * np.asarray(task, np.int64) + np.clip(time, -NEVER, NEVER)

    def up(self, task: Numbers, time: Any) -> Numbers:
        """The first start from this time on, or NEVER."""
        key = self._key(task, time)
        key = np.maximum(key, self._opens[np.searchsorted(self._closes, key)])
        return np.minimum(key - self._key(task, 0), NEVER)

    def down(self, task: Numbers, time: Any) -> Numbers:
        """The last start up to this time, or -NEVER."""
        key = self._key(task, time)
        key = np.minimum(key, self._closes[np.searchsorted(self._opens, key, "right") - 1])
        return np.maximum(key - self._key(task, 0), -NEVER)


def _open_tasks(work: Workload, windows: _Windows, stretch: Stretch) -> _Ends:
    """The tasks that the shift may do and that are open during the stretch, travel aside."""
    shifts, k = work.shifts, stretch.shift
    task = np.flatnonzero(work.able[:, k] & (work.tasks.load <= shifts.capacity[k]))
    duration, allowed = work.stops.duration[task], work.tasks.appointment[task] * shifts.appointments_from[k]
    first = windows.up(task, np.maximum(allowed, max(stretch.start, shifts.start[k])))
    last = windows.down(task, min(stretch.end, shifts.end[k]) - duration)
    return _possible(_Ends(task, work.stops.place[task], duration, first, last))


def _reachable(work: Workload, windows: _Windows, stretch: Stretch, tasks: _Ends, control: Control) -> _Ends:
    """Narrows the times by the trips from and to the stretch's ends. A detour by other tasks may be the quickest."""
    lag = tasks.duration[:, None] + work.travel[np.ix_(tasks.place, tasks.place)]
    arrive = stretch.start + work.travel[stretch.origin, tasks.place]
    leave = stretch.end - work.travel[tasks.place, stretch.destination] - tasks.duration
    while True:
        first = windows.up(tasks.task, np.maximum(arrive, tasks.first))
        last = windows.down(tasks.task, np.minimum(leave, tasks.last))
        sooner = (first[:, None] + lag).min(axis=0, initial=NEVER)
        later = (last - lag).max(axis=1, initial=-NEVER)
        if control.expired or ((sooner >= arrive).all() and (later <= leave).all()):
            return _possible(tasks._replace(first=first, last=last))
        arrive, leave = np.minimum(arrive, sooner), np.maximum(leave, later)


def _possible(tasks: _Ends) -> _Ends:
    return _Ends(*(column[tasks.first <= tasks.last] for column in tasks))


def _direct_arcs(work: Workload, number: int, stretch: Stretch) -> Iterator[Arcs]:
    """The arcs that cross a stretch with no task.

    Working hours do not limit such a trip from or to home, and a shift that would go from home to home is not driven.
    """
    shifts, k = work.shifts, stretch.shift
    travel = 0 if stretch.from_home and stretch.to_home else work.travel[stretch.origin, stretch.destination]
    leave, arrive = -NEVER if stretch.from_home else stretch.start, NEVER if stretch.to_home else stretch.end
    for pause in sorted({0, shifts.lunch[k]}):
        on_time = not pause or (leave <= shifts.lunch_latest[k] and shifts.lunch_earliest[k] + pause <= arrive)
        if on_time and travel < NEVER and leave + travel + pause <= arrive:
            yield Arcs(*(np.array([value]) for value in (number, EDGE, EDGE, pause > 0, travel, 0, 0, 0)))


def _task_arcs(work: Workload, windows: _Windows, number: int, stretch: Stretch, tasks: _Ends) -> Iterator[Arcs]:
    shifts, k = work.shifts, stretch.shift
    tails = _Ends(*map(np.append, tasks, (EDGE, stretch.origin, 0, stretch.start, stretch.start)))
    heads = _Ends(*map(np.append, tasks, (EDGE, stretch.destination, 0, stretch.end, stretch.end)))
    travel, load = work.travel[np.ix_(tails.place, heads.place)], np.append(work.tasks.load[tasks.task], 0)
    fits = (tails.task[:, None] != heads.task) & (load[:, None] + load <= shifts.capacity[k])
    for pause in sorted({0, shifts.lunch[k]}):
        last = np.minimum(tails.last, shifts.lunch_latest[k] - tails.duration) if pause else tails.last
        first = np.maximum(heads.first, shifts.lunch_earliest[k] + pause) if pause else heads.first
        lag = tails.duration[:, None] + travel + pause
        timely = (tails.first <= last)[:, None] & (first <= heads.last) & (tails.first[:, None] + lag <= heads.last)
        i, j = np.nonzero(fits & timely)
        yield Arcs(
            stretch=np.full(len(i), number),
            tail=tails.task[i],
            head=heads.task[j],
            lunch=np.full(len(i), pause > 0),
            travel=travel[i, j],
            lag=lag[i, j],
            last=windows.down(tails.task[i], np.minimum(last[i], heads.last[j] - lag[i, j])),
            first=windows.up(heads.task[j], np.maximum(first[j], tails.first[i] + lag[i, j])),
        )
