"""Ruin and recreate on several threads: each on the whole plan, or each on its own region of a large one."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import numpy as np

from colgen.core.control import Control
from colgen.kernels.pacing import on_threads
from colgen.routing.arrays.workload import Tours
from colgen.routing.heuristics.lns import Cooling, Heat
from colgen.routing.solve.run import RoutingRun

_HOT, _WARM, _COLD = 0.6, 0.25, 0.01  # temperatures, in the unit of `Cooling`
_EPOCHS = 40
_TRIAL_ROUNDS = 2000


class SearchThreads:
    def __init__(self, run: RoutingRun, seed: int, threads: int, executor: Executor) -> None:
        self._run, self._executor, self._generator = run, executor, np.random.default_rng(seed)
        self.members = [Cooling(run.work, run.near, generator) for generator in self._generator.spawn(threads)]
        self._first = self.members[0].build(run.best, run.control)
        self._unit = self.members[0].unit()
        run.offer(self._first)

    def cool(self, control: Control, rounds: int | None, afresh: bool) -> None:
        """Each thread cools once: from the first plan, or more gently from the best."""
        self._unit = self.members[0].unit()
        plans = on_threads(self._executor, lambda member: self._cool(member, control, rounds, afresh), self.members)
        for tours in plans:  # In this order, so that a tie does not go to the quicker thread.
            self._run.offer(tours)

    def pace(self) -> float:
        """The seconds that a round takes, from a short trial."""
        run, began = self._run, self._run.control.elapsed
        run.offer(self.members[0].run(run.best, run.control, _TRIAL_ROUNDS, Heat(1e-9, 1e-9, -np.inf), run.watch))
        return (run.control.elapsed - began) / _TRIAL_ROUNDS

    def _cool(self, member: Cooling, control: Control, rounds: int | None, afresh: bool) -> Tours:
        run, unit = self._run, self._unit
        heat = Heat((_HOT if afresh else _WARM) * unit, _COLD * unit, unit)
        return member.run(self._first if afresh else run.best, control, rounds, heat, run.watch)

    @contextmanager
    def in_background(self, rounds: int) -> Iterator[None]:
        """All threads but one cool again and again, for as long as the block lasts."""
        control = self._run.control.within(np.inf)

        def keep_cooling(member: Cooling) -> None:
            while not control.expired:
                self._run.offer(self._cool(member, control, rounds, False))

        jobs = [self._executor.submit(keep_cooling, member) for member in self.members[1:]]
        try:
            yield
        finally:
            control.cancel()
            for job in jobs:
                job.result()

    def cool_by_regions(self, control: Control, rounds: int | None) -> None:
        """One cooling, in epochs. Each draws new regions, so that no border stays."""
        run, tours = self._run, self._run.best
        heat = Heat(_WARM * self._unit, _COLD * self._unit, -np.inf)
        epochs = _EPOCHS if rounds is None else min(_EPOCHS, rounds)
        for epoch in range(epochs):
            part = control.within(control.remaining / (epochs - epoch)) if rounds is None else control
            now = Heat(heat.at(epoch / epochs), heat.at((epoch + 1) / epochs), heat.window)
            tours = self._epoch(tours, part, None if rounds is None else rounds // epochs, now)
            run.watch()
            if control.expired:
                break

    def _epoch(self, tours: Tours, control: Control, rounds: int | None, heat: Heat) -> Tours:
        """Offers the regions' best plans as one, and returns their last ones as one."""
        of_task, of_shift = self._regions(tours)

        def work(region: int) -> tuple[Tours, Tours]:
            member = self.members[region]
            member.confine(of_task == region, of_shift == region)
            return member.run(tours, control, rounds, heat, lambda _: None), member.current

        ends = on_threads(self._executor, work, range(len(self.members)))
        best, last = ([ends[region][k][shift] for shift, region in enumerate(of_shift.tolist())] for k in (0, 1))
        self._run.offer(best)
        return last

    def _regions(self, tours: Tours) -> tuple[np.ndarray, np.ndarray]:
        """By task and by shift: bands across the line between two random tasks."""
        work = self._run.work
        count, (one, other) = len(work.tasks.penalty), self._generator.choice(work.stops.place, 2)
        along = work.travel[one] - work.travel[other] + self._generator.random(len(work.travel))
        middles = [
            work.stops.place[tour[len(tour) // 2]] if tour else home
            for tour, home in zip(tours, work.shifts.origin, strict=True)
        ]
        borders = np.quantile(along[middles], np.linspace(0, 1, len(self.members) + 1)[1:-1])
        of_shift, of_stop = np.searchsorted(borders, along[middles]), np.searchsorted(borders, along[work.stops.place])
        of_stop[:count] = np.where(work.tasks.fixed >= 0, of_shift[work.tasks.fixed], of_stop[:count])
        for tour, region in zip(tours, of_shift, strict=True):
            of_stop[list(tour)] = region
        return of_stop[:count], of_shift
