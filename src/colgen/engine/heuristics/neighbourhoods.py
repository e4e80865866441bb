"""A heuristic: keep most columns of the best solution, and solve what is left again."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from colgen.core.statistics import Statistics, add_part
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.generation import ColumnGeneration
from colgen.engine.heuristics.current import CurrentSolution
from colgen.engine.heuristics.part import Part
from colgen.engine.heuristics.selection import Guide, MovingWindow, related
from colgen.engine.incumbent import Incumbent
from colgen.engine.params import NEIGHBOURHOOD
from colgen.kernels.arrays import Flags, Longs


class _Job(NamedTuple):
    names: Longs  # of the columns that it may replace
    iterations: float  # that it may use
    answer: Callable[[], tuple[Batch | None, Statistics]]


class Neighbourhoods:
    """Threads solve neighbourhoods that share no column. Their results are taken in order, so a run repeats."""

    def __init__(
        self,
        generation: ColumnGeneration,
        best: Incumbent,
        guide: Guide,
        rng: np.random.Generator,
        threads: int,
        report: Callable[[], None],
    ) -> None:
        self._generation, self._best, self.guide, self._report = generation, best, guide, report
        self._problem, self._rng, self._threads = generation.problem, rng, threads
        self._window = None if self._problem.times is None else MovingWindow(self._problem.times)

    def search(self, patience: float, enough: float, iterations: float = np.inf) -> None:
        """Ends after so many failures in a row or iterations, at a value that is `enough`, or when the whole fails."""
        self._last_iteration = self._generation.statistics.iterations + iterations
        if patience and self._best.columns:
            self._current = CurrentSolution(Node.root(self._problem), self._best)
            self._control = self._generation.control.within(np.inf)
            with ThreadPoolExecutor(self._threads) as executor:
                try:
                    self._search(executor, patience, enough)
                finally:
                    self._control.cancel()
                    self._current.offer()
                    self._report()

    def _search(self, executor: Executor, patience: float, enough: float) -> None:
        best, solution, guide = self._best, self._current.columns, self.guide
        entries = max(len(solution.paths.tasks), solution.size)
        first = NEIGHBOURHOOD.first_size if guide.rough else NEIGHBOURHOOD.first_columns * entries / solution.size
        window = self._window if guide.ties is None else None
        first = min(window.fitting_size(solution) if window else first, entries)
        growth = NEIGHBOURHOOD.growth if guide.rough else NEIGHBOURHOOD.simplex_growth
        size, failures, jobs = first, 0, deque[_Job]()
        while True:
            going = failures < patience and size < NEIGHBOURHOOD.last_size * entries and best.value > enough
            going &= self._generation.statistics.iterations < self._last_iteration
            going &= window is None or window.passes < (self._generation.settings.window_passes or np.inf)
            if going and not (best.closed or self._generation.exhausted) and self._start(executor, size, jobs):
                continue
            if not jobs:
                return
            if self._finish(jobs.popleft()):
                size, failures = max(first, size / growth**NEIGHBOURHOOD.gain_worth), 0
            else:
                size, failures = size * growth, failures + 1
            self._report()

    def _start(self, executor: Executor, size: float, jobs: deque[_Job]) -> bool:
        """Adds a job if there is room for one. One more than the threads keeps them busy."""
        generation, solution = self._generation, self._current.columns
        free = ~np.isin(self._current.names, np.concatenate([[], *(job.names for job in jobs)]))
        if jobs and (
            len(jobs) > self._threads or self._threads == 1 or np.diff(solution.paths.first)[free].sum() < size
        ):
            return False
        left = (generation.settings.max_iterations or np.inf) - generation.statistics.iterations
        if left < np.inf and (left := np.ceil((left - sum(job.iterations for job in jobs)) / self._threads)) < 1:
            return False
        chosen = self._choose(free, size)
        own = solution.take(chosen)
        settings, part = generation.settings, Part(self._problem, self._current.without(own), own, self.guide)
        most = None if left == np.inf else int(left)
        settings = replace(settings, lp="first-order" if self.guide.rough else settings.lp, max_iterations=most)
        solve = partial(part.solve, generation.method, settings, generation.precision, self._control)
        jobs.append(
            _Job(self._current.names[chosen], left, solve if self._threads == 1 else executor.submit(solve).result)
        )
        return True

    def _choose(self, free: Flags, size: float) -> Longs:
        if self._window is not None and (self.guide.ties is None or self._rng.random() < NEIGHBOURHOOD.window_share):
            return self._window.next(self._current.columns, free, size, self._rng)
        return related(self._current.columns, free, self.guide, size, self._rng)

    def _finish(self, job: _Job) -> bool:
        """Takes the job's columns if they cost no more, and still fit. Says whether they cost less."""
        new, statistics = job.answer()
        add_part(self._generation.statistics, statistics)
        return new is not None and self._current.exchange(job.names, new) > 0
