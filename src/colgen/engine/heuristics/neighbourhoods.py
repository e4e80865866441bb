"""A heuristic: keep most columns of the best solution, and solve what is left again."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from colgen.core.precision import ROUNDING
from colgen.core.statistics import Statistics, add_part
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.generation import ColumnGeneration
from colgen.engine.heuristics.part import Part
from colgen.engine.heuristics.selection import Guide, MovingWindow, related
from colgen.engine.incumbent import Incumbent
from colgen.engine.params import NEIGHBOURHOOD
from colgen.kernels.arrays import Flags, Floats, Longs


class _Job(NamedTuple):
    names: Longs  # of the columns that it may replace
    iterations: float  # that it may use
    answer: Callable[[], tuple[Batch | None, Statistics]]


class Neighbourhoods:
    """Threads solve neighbourhoods that share no column. Their results are taken in order, so a run repeats.

    It moves on to solutions of equal cost too, and so has one of its own beside the best.
    """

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
        self._problem, self._root, self._rng, self._threads = (
            generation.problem,
            Node.root(generation.problem),
            rng,
            threads,
        )
        self._window = None if self._problem.times is None else MovingWindow(self._problem.times)

    def search(self, patience: float, enough: float) -> None:
        """Ends after so many failures in a row, at a value that is `enough`, or when the whole problem has failed."""
        if patience and self._best.columns:
            self._solution, self._gains = Batch.listing(self._best.columns), 0
            self._names, self._activity = np.arange(self._solution.size), self._use(self._solution)
            self._control = self._generation.control.within(np.inf)
            with ThreadPoolExecutor(self._threads) as executor:
                try:
                    self._search(executor, patience, enough)
                finally:
                    self._control.cancel()
                    self._offer()
                    self._report()

    def _search(self, executor: Executor, patience: float, enough: float) -> None:
        best, entries, guide = self._best, max(len(self._solution.paths.tasks), self._solution.size), self.guide
        first = NEIGHBOURHOOD.first_size if guide.rough else NEIGHBOURHOOD.first_columns * entries / self._solution.size
        window = self._window if guide.ties is None else None
        first = min(window.fitting_size(self._solution) if window else first, entries)
        growth = NEIGHBOURHOOD.growth if guide.rough else NEIGHBOURHOOD.simplex_growth
        size, failures, jobs = first, 0, deque[_Job]()
        while True:
            going = failures < patience and size < NEIGHBOURHOOD.last_size * entries and best.value > enough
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
        generation, solution = self._generation, self._solution
        free = ~np.isin(self._names, np.concatenate([[], *(job.names for job in jobs)]))
        if jobs and (
            len(jobs) > self._threads or self._threads == 1 or np.diff(solution.paths.first)[free].sum() < size
        ):
            return False
        left = (generation.settings.max_iterations or np.inf) - generation.statistics.iterations
        if left < np.inf and (left := np.ceil((left - sum(job.iterations for job in jobs)) / self._threads)) < 1:
            return False
        chosen = self._choose(free, size)
        own = solution.take(chosen)
        kept = self._activity - self._use(own)
        rest = replace(self._root, lower=self._root.lower - kept, upper=self._root.upper - kept)
        settings, part = generation.settings, Part(self._problem, rest, own, self.guide)
        most = None if left == np.inf else int(left)
        settings = replace(settings, lp="first-order" if self.guide.rough else settings.lp, max_iterations=most)
        solve = partial(part.solve, generation.method, settings, generation.precision, self._control)
        jobs.append(_Job(self._names[chosen], left, solve if self._threads == 1 else executor.submit(solve).result))
        return True

    def _choose(self, free: Flags, size: float) -> Longs:
        if self._window is not None and (self.guide.ties is None or self._rng.random() < NEIGHBOURHOOD.window_share):
            return self._window.next(self._solution, free, size, self._rng)
        return related(self._solution, free, self.guide, size, self._rng)

    def _finish(self, job: _Job) -> bool:
        """Takes the job's columns if they cost no more, and still fit. Says whether they cost less."""
        new, statistics = job.answer()
        add_part(self._generation.statistics, statistics)
        if new is None:
            return False
        old, root = np.isin(self._names, job.names), self._root
        own = self._solution.take(np.flatnonzero(old))
        gain, activity = own.cost.sum() - new.cost.sum(), self._activity - self._use(own) + self._use(new)
        if gain < 0 or (activity < root.lower - root.slack[0]).any() or (activity > root.upper + root.slack[1]).any():
            return False
        self._solution, self._activity = self._solution.take(np.flatnonzero(~old)).joined(new), activity
        self._names = np.append(self._names[~old], self._names.max() + 1 + np.arange(new.size))
        better = bool(gain > ROUNDING * np.abs(own.cost).sum())
        self._gains += better
        if self._gains * NEIGHBOURHOOD.columns_per_offer > self._solution.size:
            self._offer()
        return better

    def _offer(self) -> None:
        if self._gains:
            self._gains = 0
            self._best.offer(self._root, self._solution.columns())

    def _use(self, columns: Batch) -> Floats:
        """By row and then by group."""
        rows = np.bincount(columns.paths.tasks, columns.weights, self._problem.rows)
        return np.append(rows, np.bincount(columns.group, minlength=self._problem.groups))
