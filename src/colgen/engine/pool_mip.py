"""The best combination of known columns, by the MIP solver of HiGHS."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from colgen.arrays import Floats, Longs
from colgen.control import Control
from colgen.engine.cuts import cut_rows, violated_triples
from colgen.engine.highs import check, new_highs, pass_model
from colgen.engine.pool import Pool
from colgen.engine.problem import Column, Problem

_MOST_PRESOLVED = 5000  # Presolve cannot be interrupted, and gains little on many columns.
_CUT_ROUNDS, _CUTS_PER_ROUND = 40, 40
_FEW_COLUMNS = 300
_CUT_TIME_SHARE = 0.5
_Status = highspy.HighsModelStatus


class _Model(NamedTuple):
    """The pool's `columns`, with a row for each of `limits`."""

    columns: Longs
    matrix: Any
    limits: Floats


def best_combination(
    pool: Pool, columns: Longs, problem: Problem, cutoff: float, nodes: int | None, control: Control
) -> list[Column]:
    """Looks for a solution under the cutoff, within so many nodes. Returns no columns if it finds none."""
    model = _Model(columns, pool.matrix(columns, np.arange(len(problem.limits))), problem.limits)
    return _branch(pool, model, cutoff, nodes, control)[0]


def branch_and_cut(
    pool: Pool, problem: Problem, cutoff: float, nodes: int | None, most: int, control: Control
) -> tuple[list[Column], float]:
    """The same over a whole pool, which cuts and reduced costs first thin out, to the `most` promising columns.

    Also returns a cost that no solution from the pool is under, unless it is at the cutoff or more.
    """
    model, reduced, value = _thinned(pool, problem, cutoff, control.within(_CUT_TIME_SHARE * control.remaining))
    if value >= cutoff or control.expired:
        return [], value
    order = np.argsort(reduced, kind="stable")
    kept, others = np.sort(order[:most]), value + reduced[order[most]] if len(order) > most else np.inf
    chosen, bound = _branch(
        pool, _Model(model.columns[kept], model.matrix[:, kept], model.limits), cutoff, nodes, control
    )
    return chosen, max(value, min(bound, others))


def _thinned(pool: Pool, problem: Problem, cutoff: float, control: Control) -> tuple[_Model, Floats, float]:
    """The columns that can be in a solution under the cutoff, their reduced costs, and the LP's value."""
    columns, tasks = np.arange(len(pool)), np.flatnonzero(problem.is_task)
    model = _Model(columns, pool.matrix(columns, np.arange(len(problem.limits))), problem.limits)
    highs = new_highs(presolve="off", simplex_strategy=0, solver="simplex")
    highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(control.expired))
    pass_model(highs, pool.cost, model.matrix, *model.limits.T)
    reduced, value = np.zeros(len(pool)), -np.inf
    for _ in range(_CUT_ROUNDS):
        highs.run()
        if highs.getModelStatus() != _Status.kOptimal:
            return model, reduced, np.inf if highs.getModelStatus() == _Status.kInfeasible else value
        solution, value = highs.getSolution(), highs.getObjectiveValue()
        reduced, amounts = np.array(solution.col_dual), np.array(solution.col_value)
        kept, rows = reduced <= cutoff - value + 1e-6, np.abs(solution.row_dual) > 1e-9
        rows[: len(problem.limits)] = True
        if value >= cutoff:
            break
        check(highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept).astype(np.int32)))
        rows |= np.array(solution.row_value) > 1 - 1e-6
        check(highs.deleteRows(int((~rows).sum()), np.flatnonzero(~rows).astype(np.int32)))
        model, reduced = _Model(model.columns[kept], model.matrix[:, kept][rows], model.limits[rows]), reduced[kept]
        triples = violated_triples(model.matrix[tasks], amounts[kept], _CUTS_PER_ROUND)
        if not len(triples) or len(reduced) <= _FEW_COLUMNS:
            break
        model = _with_cuts(highs, model, cut_rows(model.matrix[tasks], triples))
    return model, reduced, value


def _with_cuts(highs: Any, model: _Model, cuts: Any) -> _Model:
    limits = np.tile((-np.inf, 1.0), (cuts.shape[0], 1))
    arrays = cuts.indptr[:-1].astype(np.int32), cuts.indices.astype(np.int32), cuts.data
    check(highs.addRows(len(limits), limits[:, 0].copy(), limits[:, 1].copy(), cuts.nnz, *arrays))
    return _Model(model.columns, sparse.vstack((model.matrix, cuts), format="csc"), np.vstack((model.limits, limits)))


def _branch(
    pool: Pool, model: _Model, cutoff: float, nodes: int | None, control: Control
) -> tuple[list[Column], float]:
    highs = new_highs(
        time_limit=control.remaining,
        objective_bound=cutoff,
        mip_rel_gap=0.0,
        mip_max_nodes=2**31 - 1 if nodes is None else nodes,
        presolve="off" if len(model.columns) > _MOST_PRESOLVED else "choose",
    )
    pass_model(
        highs, pool.cost[model.columns], sparse.csc_array(model.matrix), model.limits[:, 0], model.limits[:, 1], True
    )
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(control.expired))
    check(highs.run())
    bound = np.inf if highs.getModelStatus() in (_Status.kOptimal, _Status.kInfeasible) else -np.inf
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return [], bound
    chosen = np.repeat(model.columns, np.round(highs.getSolution().col_value).astype(int))
    return [pool.columns[k] for k in chosen], min(bound, float(pool.cost[chosen].sum()))
