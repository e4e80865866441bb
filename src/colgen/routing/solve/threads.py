"""Ruin and recreate on several threads: each on the whole plan, or each on its own region of a large one."""

from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

import numpy as np

from colgen.core.control import Control
from colgen.kernels.pacing import on_threads
from colgen.routing.arrays.workload import Tours
from colgen.routing.heuristics.lns import RuinAndRecreate, Schedule
from colgen.routing.solve.params import ANNEALING
from colgen.routing.solve.run import RoutingRun


class SearchThreads:
    """A search for each thread. Making it builds the first plan, and each method offers its plans to the run."""

    def __init__(self, run: RoutingRun, seed: int, threads: int, executor: Executor) -> None:
        self._run, self._executor, self._generator = run, executor, np.random.default_rng(seed)
        self.searches = [RuinAndRecreate(run.work, run.near, generator) for generator in self._generator.spawn(threads)]
        self._first = self.searches[0].build(run.best, run.control)
        self._scale = self.searches[0].temperature_scale()
        run.offer(self._first)

    def anneal(self, control: Control, rounds: int | None, restart: bool) -> None:
        """One run on each thread: hot from the first plan if it is to `restart`, and otherwise warm from the best."""
        self._scale = self.searches[0].temperature_scale()
        plans = on_threads(self._executor, lambda search: self._anneal(search, control, rounds, restart), self.searches)
        for tours in plans:  # In this order, so that a tie does not go to the quicker thread.
            self._run.offer(tours)

    def seconds_per_round(self) -> float:
        """Measures the search's speed on a short descent from the best plan."""
        run, rounds, began = self._run, ANNEALING.timed_rounds, self._run.control.elapsed
        run.offer(self.searches[0].run(run.best, run.control, rounds, Schedule(1e-9, 1e-9, -np.inf), run.watch))
        return (run.control.elapsed - began) / rounds

    def _anneal(self, search: RuinAndRecreate, control: Control, rounds: int | None, restart: bool) -> Tours:
        run, scale = self._run, self._scale
        schedule = Schedule((ANNEALING.hot if restart else ANNEALING.warm) * scale, ANNEALING.cold * scale, scale)
        return search.run(self._first if restart else run.best, control, rounds, schedule, run.watch)

    @contextmanager
    def in_background(self, rounds: int) -> Iterator[None]:
        """All threads but one anneal from the best plan, again and again, for as long as the block lasts."""
        control = self._run.control.within(np.inf)

        def keep_annealing(search: RuinAndRecreate) -> None:
            while not control.expired:
                self._run.offer(self._anneal(search, control, rounds, False))

        jobs = [self._executor.submit(keep_annealing, search) for search in self.searches[1:]]
        try:
            yield
        finally:
            control.cancel()
            for job in jobs:
                job.result()

    def anneal_by_regions(self, control: Control, rounds: int | None) -> None:
        """One annealing run, in which each thread has a region. Each epoch draws new regions, so no border stays."""
        run, tours = self._run, self._run.best
        schedule = Schedule(ANNEALING.warm * self._scale, ANNEALING.cold * self._scale, -np.inf)
        epochs = ANNEALING.epochs if rounds is None else min(ANNEALING.epochs, rounds)
        for epoch in range(epochs):
            part = control.within(control.remaining / (epochs - epoch)) if rounds is None else control
            now = Schedule(schedule.at(epoch / epochs), schedule.at((epoch + 1) / epochs), schedule.pool_window)
            tours = self._epoch(tours, part, None if rounds is None else rounds // epochs, now)
            run.watch()
            if control.expired:
                break

    def _epoch(self, tours: Tours, control: Control, rounds: int | None, schedule: Schedule) -> Tours:
        """Searches each region. Offers the union of their best plans, and returns the union of their last ones."""
        of_task, of_shift = self._regions(tours)

        def work(region: int) -> tuple[Tours, Tours]:
            search = self.searches[region]
            search.restrict(of_task == region, of_shift == region)
            return search.run(tours, control, rounds, schedule, lambda _: None), search.current

        ends = on_threads(self._executor, work, range(len(self.searches)))
        best, last = ([ends[region][k][shift] for shift, region in enumerate(of_shift.tolist())] for k in (0, 1))
        self._run.offer(best)
        return last

    def _regions(self, tours: Tours) -> tuple[np.ndarray, np.ndarray]:
        """The region of each task and of each shift.

        Places are ranked by how much nearer they are to one random stop than to another, and cut into bands with equal
        numbers of routes. A route belongs to the band of its middle stop, and takes its tasks with it.
        """
        work = self._run.work
        count, (one, other) = len(work.tasks.penalty), self._generator.choice(work.stops.place, 2)
        along = work.travel[one] - work.travel[other] + self._generator.random(len(work.travel))
        routes = zip(tours, work.shifts.origin, strict=True)
        middles = [work.stops.place[tour[len(tour) // 2]] if tour else home for tour, home in routes]
        borders = np.quantile(along[middles], np.linspace(0, 1, len(self.searches) + 1)[1:-1])
        of_shift, of_stop = np.searchsorted(borders, along[middles]), np.searchsorted(borders, along[work.stops.place])
        of_stop[:count] = np.where(work.tasks.fixed >= 0, of_shift[work.tasks.fixed], of_stop[:count])
        for tour, region in zip(tours, of_shift, strict=True):
            of_stop[list(tour)] = region
        return of_stop[:count], of_shift
