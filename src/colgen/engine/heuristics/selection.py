"""Which columns of a solution to set free together. A size counts their entries in the rows."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from colgen.engine.batch import Batch
from colgen.engine.generation import ColumnGeneration
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import NEIGHBOURHOOD
from colgen.engine.problem import Problem
from colgen.kernels.arrays import Flags, Floats, Longs


class Guide(NamedTuple):
    """What the root's LP knows of good solutions."""

    duals: Floats  # by row and then by group
    columns: Batch  # those of least reduced cost
    ties: Any  # between two rows: how much they follow each other in those columns. None if there is no LP.
    rough: bool
    penalty: float  # that the LP needed
    step: float  # of the cost of every known column, which a part's may lack even if whole solutions have one

    @staticmethod
    def of(generation: ColumnGeneration, lp: LpSolution, duals: Floats) -> Guide:
        pool, rows = generation.pool, generation.problem.rows
        weights, reduced = np.full(len(pool), NEIGHBOURHOOD.unused_weight), pool.reduced_costs(duals)
        weights[lp.columns] += lp.amounts
        reduced[lp.columns] = -np.inf
        best = np.argsort(reduced, kind="stable")[: NEIGHBOURHOOD.guides * rows]
        columns = pool.batch.take(best)
        owner, before, after = columns.paths.pairs()
        ties = sparse.csr_array((weights[best][owner], (before, after)), shape=(rows, rows))
        return Guide(duals, columns, (ties + ties.T).tocoo(), lp.rough, generation.penalty.value, pool.step)

    @staticmethod
    def guessed(problem: Problem) -> Guide:
        return Guide(
            np.append(problem.duals, np.zeros(problem.groups)), Batch.listing(()), None, True, problem.penalty, 0.0
        )


def related(solution: Batch, free: Flags, guide: Guide, size: float, rng: np.random.Generator) -> Longs:
    """Begins with a column of high reduced cost, and draws others that the guide ties to those drawn."""
    count, rows, (first, entries), owner = solution.size, guide.ties.shape[0], solution.paths, solution.paths.owner
    holder = np.full(rows, count)
    holder[entries] = owner
    holder[np.bincount(entries, minlength=rows) > 1] = count  # A row that many share ties none of them.
    ends = holder[guide.ties.row], holder[guide.ties.col]
    ties = sparse.csr_array((guide.ties.data, ends), shape=(count + 1, count + 1))
    gains = np.bincount(owner, solution.weights * guide.duals[entries], count) + guide.duals[rows + solution.group]
    excess = np.maximum(solution.cost - gains, 0)
    odds, scores, left, chosen = excess + (excess.mean() or 1.0), np.zeros(count + 1), free.copy(), []
    while size > 0 and left.any():
        cumulative = np.cumsum(odds * left)
        chosen.append(k := int(np.searchsorted(cumulative, rng.random() * cumulative[-1], side="right")))
        left[k], size, own = False, size - max(1, first[k + 1] - first[k]), slice(*ties.indptr[k : k + 2])
        scores[ties.indices[own]] += ties.data[own]
        odds = scores[:-1] ** NEIGHBOURHOOD.greed + 1e-9
    return np.array(chosen, np.int64)


class MovingWindow:
    """Passes over the rows in order of time, again and again."""

    def __init__(self, times: Floats) -> None:
        self._times, self._sorted, self._place = times, np.sort(times[~np.isnan(times)]), 0.0

    @property
    def passes(self) -> float:
        return self._place / len(self._sorted)

    def fitting_size(self, solution: Batch) -> float:
        """One that holds what happens in a few times the span of a usual column."""
        places = np.searchsorted(self._sorted, [self._times_at(solution, share) for share in (0.0, 1.0)])
        return float(
            np.clip(NEIGHBOURHOOD.spans * np.median(np.abs(places[1] - places[0])), *NEIGHBOURHOOD.window_sizes)
        )

    def next(self, solution: Batch, free: Flags, size: float, rng: np.random.Generator) -> Longs:
        """The columns that are nearest to its time, by their beginning, their end or a point between."""
        time = self._sorted[int(self._place) % len(self._sorted)]
        ranking = np.argsort(np.abs(self._times_at(solution, rng.random()) - time), kind="stable")
        ranking = ranking[free[ranking]]
        chosen = ranking[: 1 + np.searchsorted(np.cumsum(np.diff(solution.paths.first)[ranking]), size)]
        timed = ~np.isnan(self._times[solution.paths.take(chosen).tasks])
        self._place += max(1.0, NEIGHBOURHOOD.stride * timed.sum())
        return chosen

    def _times_at(self, solution: Batch, share: float) -> Floats:
        """By column, the time of the row that is so far along its rows with a time; NaN if it has none."""
        times = self._times[solution.paths.tasks]
        first = np.append(0, np.cumsum(~np.isnan(times)))[solution.paths.first]
        counts = np.diff(first)
        places = np.where(counts > 0, first[:-1] + np.round(share * (counts - 1)).astype(int), -1)
        return np.append(times[~np.isnan(times)], np.nan)[places]
