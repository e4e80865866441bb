"""Which columns of a solution to set free together."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from colgen.engine.batch import Batch
from colgen.engine.generation import ColumnGeneration
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import NEIGHBOURHOOD
from colgen.kernels.arrays import Flags, Floats, Longs


class Guide(NamedTuple):
    """What the root's LP knows of good solutions."""

    duals: Floats  # by row and then by group
    columns: Batch  # those of least reduced cost
    weights: Floats  # their amounts, and a little more
    rough: bool

    @staticmethod
    def of(generation: ColumnGeneration, lp: LpSolution, duals: Floats) -> Guide:
        pool = generation.pool
        weights, reduced = np.full(len(pool), NEIGHBOURHOOD.unused_weight), pool.reduced_costs(duals)
        weights[lp.columns] += lp.amounts
        reduced[lp.columns] = -np.inf
        best = np.argsort(reduced, kind="stable")[: NEIGHBOURHOOD.guides * pool.problem.rows]
        return Guide(duals, pool.batch.take(best), weights[best], lp.rough)


def related(solution: Batch, free: Flags, guide: Guide, rows: int, size: float, rng: np.random.Generator) -> Longs:
    """Begins with a column of high reduced cost, and draws others that the guide's columns tie to those drawn."""
    count, lengths, holder = solution.size, np.diff(solution.paths.first), np.full(rows, solution.size)
    holder[solution.paths.tasks] = solution.paths.owner
    holder[np.bincount(solution.paths.tasks, minlength=rows) > NEIGHBOURHOOD.most_holders] = count
    owner, before, after = guide.columns.paths.pairs()
    ends = holder[np.concatenate((before, after))], holder[np.concatenate((after, before))]
    ties = sparse.csr_array((np.tile(guide.weights[owner], 2), ends), shape=(count + 1, count + 1))
    gains = np.bincount(solution.paths.owner, solution.weights * guide.duals[solution.paths.tasks], count)
    excess = np.maximum(solution.cost - gains - guide.duals[rows + solution.group], 0)
    odds, scores, left, chosen = (
        excess + (excess.mean() * NEIGHBOURHOOD.even or 1.0),
        np.zeros(count + 1),
        free.copy(),
        [],
    )
    while size > 0 and left.any():
        cumulative = np.cumsum(odds * left)
        chosen.append(k := int(np.searchsorted(cumulative, rng.random() * cumulative[-1], side="right")))
        left[k], size, own = False, size - max(1, lengths[k]), slice(*ties.indptr[k : k + 2])
        scores[ties.indices[own]] += ties.data[own]
        odds = scores[:-1] ** NEIGHBOURHOOD.greed + 1e-9
    return np.array(chosen, np.int64)


def window(solution: Batch, free: Flags, times: Floats, at: float, size: float, rng: np.random.Generator) -> Longs:
    """The columns nearest in time to `at`, by their beginning, their end or a point between."""
    begin, end, own = np.full(solution.size, np.nan), np.full(solution.size, np.nan), times[solution.paths.tasks]
    np.fmin.at(begin, solution.paths.owner, own)
    np.fmax.at(end, solution.paths.owner, own)
    ranking = np.argsort(np.abs(begin + rng.random() * (end - begin) - at), kind="stable")
    ranking = ranking[free[ranking]]
    return ranking[: 1 + np.searchsorted(np.cumsum(np.diff(solution.paths.first)[ranking]), size)]
