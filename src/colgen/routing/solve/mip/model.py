"""The arc-flow models of Chataigner et al. (2022), with the rules and costs of Bouly et al.

Numbers in brackets are the equations of the first paper. With no lunch, unavailability or second window this is the
model of its chapter 1.

That paper's lunch constraints (2.7) to (2.10) let a route have no break, allow none before the first stop, and put
every stop but one after it. Here its variable gamma is the flow on the arcs that hold the break, and each route takes
exactly one. Each arc has its own time limits in place of the big-M constant H, and arcs that would break (1.6) are left
out.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from colgen.core.control import Control
from colgen.engine.mip.program import Program
from colgen.routing.arrays.workload import NEVER, Stretch, Workload
from colgen.routing.solve.mip.arcs import EDGE, Arcs, Numbers


class ArcFlow:
    """`x` has a variable for each arc. `w` is each task's start, counted from its earliest, and 0 if it is undone."""

    def __init__(self, work: Workload, stretches: list[Stretch], arcs: Arcs) -> None:
        self._work, self._stretches, self._arcs = work, stretches, arcs
        self._shift_of = np.array([stretch.shift for stretch in stretches], int)
        self._shift = self._shift_of[arcs.stretch]
        self._into, self._out_of = np.flatnonzero(arcs.head != EDGE), np.flatnonzero(arcs.tail != EDGE)
        self._tasks, self._shifts = len(work.able), len(work.shifts.start)
        self._earliest, self._latest = np.full(self._tasks, NEVER), np.zeros(self._tasks, int)
        np.minimum.at(self._earliest, arcs.head[self._into], arcs.first[self._into])
        np.maximum.at(self._latest, arcs.tail[self._out_of], arcs.last[self._out_of])
        self._earliest = np.minimum(self._earliest, self._latest)
        self.program = Program()
        self.x = self.program.variables(self._arc_costs())
        self._w = self.program.variables(0, self._latest - self._earliest, integer=False)
        self._undone = self.program.variables(work.tasks.penalty * ~work.tasks.compulsory, ~work.tasks.compulsory)

    def add_rows(self, control: Control) -> None:
        """Stops short if the control expires."""
        routes = self._flow, self._assignment, self._lunch, self._appointments, self._shift_costs
        times = self._hours, self._sequence, self._windows, self._lengths, self._no_returns
        for part in (*routes, *times):
            if not control.expired:
                part()

    def _arc_costs(self) -> Numbers:
        work, into = self._work, self._into
        costs = float(work.travel_weight) * self._arcs.travel
        if len(work.preference):
            costs[into] += work.preference[self._arcs.head[into], work.shifts.technician[self._shift[into]]]
        return costs

    def _flow(self) -> None:
        """(1.1), (1.2), (2.1) and (2.3): one path runs through each stretch."""
        program, arcs, into, out_of = self.program, self._arcs, self._into, self._out_of
        leaves = arcs.tail == EDGE
        program.add(program.rows(len(self._stretches), 1, 1)[arcs.stretch[leaves]], self.x[leaves])
        both = np.r_[into, out_of]
        nodes, node = _numbered(arcs.stretch[both] * self._tasks + np.r_[arcs.head[into], arcs.tail[out_of]])
        program.add(program.rows(len(nodes), 0, 0)[node], self.x[both], np.repeat([1, -1], [len(into), len(out_of)]))

    def _assignment(self) -> None:
        """(1.3) and (2.2): each task is entered once, or is undone."""
        rows = self.program.rows(self._tasks, 1, 1)
        self.program.add(rows[self._arcs.head[self._into]], self.x[self._into])
        self.program.add(rows, self._undone)

    def _lunch(self) -> None:
        """In place of (2.7) and (2.8): a shift that is due a lunch uses exactly one arc that holds it."""
        needed = self._work.shifts.lunch > 0
        if needed.any():
            rows = self.program.rows(self._shifts, needed, needed)
            self.program.add(rows[self._shift[self._arcs.lunch]], self.x[self._arcs.lunch])

    def _appointments(self) -> None:
        capacity, load = self._work.shifts.capacity, self._work.tasks.load[self._arcs.head[self._into]]
        if (capacity < NEVER).any():
            rows, into = self.program.rows(self._shifts, upper=capacity), self._into[load > 0]
            self.program.add(rows[self._shift[into]], self.x[into], load[load > 0])

    def _shift_costs(self) -> None:
        """A shift is paid for if any of its stretches has a task."""
        if self._work.shifts.cost.any():
            used, rows = self.program.variables(self._work.shifts.cost), self.program.rows(len(self._stretches), 0)
            starts = self._into[self._arcs.tail[self._into] == EDGE]
            self.program.add(rows, used[self._shift_of])
            self.program.add(rows[self._arcs.stretch[starts]], self.x[starts], -1)

    def _hours(self) -> None:
        """(1.4), (1.5), (2.5), (2.6), (2.9) and (2.10): a task starts when the arcs into and out of it allow."""
        program, arcs = self.program, self._arcs
        after, before = program.rows(self._tasks, lower=0), program.rows(self._tasks, upper=0)
        sides = (after, self._into, arcs.head, arcs.first), (before, self._out_of, arcs.tail, arcs.last)
        for rows, own, task, time in sides:
            program.add(rows, self._w)
            program.add(rows[task[own]], self.x[own], self._earliest[task[own]] - time[own])

    def _sequence(self) -> None:
        """(1.7) and (2.11): big-M rows that space out consecutive tasks, for the pairs whose windows do not."""
        program, arcs, own = self.program, self._arcs, self._between_tasks()
        big = self._latest[arcs.tail[own]] + arcs.lag[own] - self._earliest[arcs.head[own]]
        own, big = own[big > 0], big[big > 0]
        pairs, pair = _numbered(arcs.tail[own] * self._tasks + arcs.head[own])
        i, j = np.divmod(pairs, max(self._tasks, 1))
        rows = program.rows(len(pairs), upper=self._latest[i] - self._earliest[i])
        program.add(rows, self._w[i])
        program.add(rows, self._w[j], -1)
        program.add(rows[pair], self.x[own], big)

    def _windows(self) -> None:
        """(1.8) and (2.12) to (2.14). Beta chooses a piece of a window, on which the waiting cost is linear."""
        program, tasks = self.program, range(self._tasks)
        task, start, length, cost, slope = np.array([p for k in tasks for p in self._pieces(k)]).reshape(-1, 5).T
        owners, owner = _numbered(task.astype(int))
        beta, delay = program.variables(cost), program.variables(slope, length, integer=False)
        one, time = program.rows(len(owners), 1, 1), program.rows(len(owners), 0, 0)
        program.add(one, self._undone[owners])
        program.add(one[owner], beta)
        program.add(time, self._w[owners], -1)
        program.add(time[owner], beta, start - self._earliest[owners][owner])
        program.add(time[owner], delay)
        within = program.rows(len(beta), upper=0)
        program.add(within, delay)
        program.add(within, beta, -length)

    def _pieces(self, task: int) -> Iterator[tuple[float, ...]]:
        """The task, start, length, first cost and slope of each linear piece of a task's windows.

        A task with one window and no waiting cost needs none, as its arcs keep it inside the window.
        """
        stops, tasks = self._work.stops, self._work.tasks
        windows, points = slice(*stops.first_window[task : task + 2]), slice(*tasks.first_point[task : task + 2])
        times, costs = tasks.point_time[points], tasks.point_cost[points]
        if len(stops.opens[windows]) == 1 and not len(times):
            return
        opens = np.maximum(stops.opens[windows], self._earliest[task])
        closes = np.minimum(stops.closes[windows], self._latest[task])
        for first, last in zip(opens[opens <= closes], closes[opens <= closes], strict=True):
            for a, b in pairwise([first, *times[(first < times) & (times < last)], last]):
                low, high = np.interp([a, b], times, costs) if len(times) else (0, 0)
                yield task, a, b - a, low, (high - low) / max(b - a, 1)

    def _lengths(self) -> None:
        """A cut: a stretch's tasks, trips and lunch fit into it."""
        rows = self.program.rows(len(self._stretches), upper=[max(s.end - s.start, 0) for s in self._stretches])
        self.program.add(rows[self._arcs.stretch], self.x, self._arcs.lag)

    def _no_returns(self) -> None:
        """A cut: no route goes from one task to another and back."""
        own = self._between_tasks()
        tail, head = self._arcs.tail[own], self._arcs.head[own]
        pairs, pair = _numbered(np.minimum(tail, head) * self._tasks + np.maximum(tail, head))
        rows = self.program.rows(len(pairs), upper=1)
        self.program.add(rows[pair], self.x[own])
        self.program.add(rows, self._undone[pairs % max(self._tasks, 1)])

    def _between_tasks(self) -> Numbers:
        return self._into[self._arcs.tail[self._into] != EDGE]


def _numbered(keys: Numbers) -> tuple[Numbers, Numbers]:
    """The distinct keys, and each key's place among them."""
    return np.unique(keys, return_inverse=True)
