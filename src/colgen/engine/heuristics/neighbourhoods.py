"""A heuristic: keep most columns of the best solution, and solve what is left again."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from colgen.core.precision import ROUNDING
from colgen.core.statistics import Statistics
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.generation import ColumnGeneration
from colgen.engine.heuristics.part import Part
from colgen.engine.heuristics.selection import Guide, related, window
from colgen.engine.incumbent import Incumbent
from colgen.engine.params import NEIGHBOURHOOD
from colgen.kernels.arrays import Floats, Longs


class _Job(NamedTuple):
    names: Longs  # of the columns that it may replace
    answer: Callable[[], tuple[Batch | None, Statistics]]


class Neighbourhoods:
    """Threads solve neighbourhoods that share no column. Their results are taken in order, so a run repeats."""

    def __init__(
        self,
        generation: ColumnGeneration,
        best: Incumbent,
        guide: Guide,
        seed: int,
        report: Callable[[], None],
        threads: int = 1,
    ) -> None:
        self._generation, self._best, self._guide, self._report = generation, best, guide, report
        self._problem, self._root, self._rng = (
            generation.problem,
            Node.root(generation.problem),
            np.random.default_rng(seed),
        )
        self._threads, self.rough = generation.control.threads or 1, guide.rough

    def search(self, patience: float, enough: float) -> None:
        """Ends after so many failures in a row, at a value that is `enough`, or when the whole problem has failed."""
        generation, best = self._generation, self._best
        if not patience or not best.columns:
            return
        self._solution = Batch.listing(best.columns)
        self._names, self._activity = np.arange(self._solution.size), self._use(self._solution)
        entries = len(self._solution.paths.tasks)
        first = (
            NEIGHBOURHOOD.first_size
            if self._guide.rough
            else NEIGHBOURHOOD.first_columns * entries / self._solution.size
        )
        size, failures, jobs = first, 0, deque[_Job]()
        with ThreadPoolExecutor(self._threads) as executor:
            while True:
                going = (
                    failures < patience
                    and size < 1.5 * entries
                    and best.value > enough
                    and not (best.closed or generation.exhausted)
                )
                while (
                    going
                    and len(jobs) < self._threads + (self._threads > 1)
                    and (job := self._start(executor, size, jobs))
                ):
                    jobs.append(job)
                if not jobs:
                    break
                if self._finish(jobs.popleft()):
                    size, failures = max(first, size / NEIGHBOURHOOD.shrinkage), 0
                else:
                    size, failures = size * NEIGHBOURHOOD.growth, failures + 1
                self.size = size

    def _start(self, executor: ThreadPoolExecutor, size: float, jobs: deque[_Job]) -> _Job | None:
        generation, solution, problem = self._generation, self._solution, self._problem
        free = ~np.isin(self._names, np.concatenate([[], *(job.names for job in jobs)]))
        if jobs and np.diff(solution.paths.first)[free].sum() < size:
            return None
        if problem.times is None or self._rng.choice(NEIGHBOURHOOD.kinds) == "related":
            chosen = related(solution, free, self._guide, problem.rows, size, self._rng)
        else:
            chosen = window(
                solution,
                free,
                problem.times,
                self._rng.choice(problem.times[~np.isnan(problem.times)]),
                size,
                self._rng,
            )
        own = solution.take(chosen)
        kept = self._activity - self._use(own)
        rest = replace(self._root, lower=self._root.lower - kept, upper=self._root.upper - kept)
        settings, part = generation.settings, Part(problem, rest, own, self._guide)
        left = None if settings.max_iterations is None else settings.max_iterations - generation.statistics.iterations
        settings = replace(settings, lp="first-order" if self._guide.rough else settings.lp, max_iterations=left)
        arguments = generation.method, settings, generation.precision, generation.control
        return _Job(self._names[chosen], executor.submit(part.solve, *arguments).result)

    def _finish(self, job: _Job) -> bool:
        """Takes the job's columns if they cost no more, and still fit. Says whether they cost less."""
        new, statistics = job.answer()
        total = self._generation.statistics
        total.master_seconds += statistics.master_seconds
        total.pricing_seconds += statistics.pricing_seconds
        total.iterations += statistics.iterations
        total.nodes += statistics.nodes
        if new is None:
            return False
        old, root = np.isin(self._names, job.names), self._root
        own = self._solution.take(np.flatnonzero(old))
        gain, activity = own.cost.sum() - new.cost.sum(), self._activity - self._use(own) + self._use(new)
        if gain < 0 or (activity < root.lower - root.slack[0]).any() or (activity > root.upper + root.slack[1]).any():
            return False
        self._solution, self._activity = self._solution.take(np.flatnonzero(~old)).joined(new), activity
        self._names = np.append(self._names[~old], self._names.max() + 1 + np.arange(new.size))
        if better := gain > ROUNDING * np.abs(own.cost).sum():
            self._best.offer(root, self._solution.columns())
            self._report()
        return bool(better)

    def _use(self, columns: Batch) -> Floats:
        """By row and then by group."""
        rows = np.bincount(columns.paths.tasks, columns.weights, self._problem.rows)
        return np.append(rows, np.bincount(columns.group, minlength=self._problem.groups))
