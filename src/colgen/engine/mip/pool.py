"""The best combination of known columns, by the MIP solver of HiGHS."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from colgen.core.control import Control
from colgen.core.precision import ROUNDING
from colgen.engine.branching.node import Node
from colgen.engine.column import Column, copies
from colgen.engine.highs import MipScale, Status, check, new_highs, pass_model, run, run_mip, stop_on
from colgen.engine.master.lagrangian import Proof
from colgen.engine.mip.cuts import cut_rows, violated_triples
from colgen.engine.params import POOL_MIP
from colgen.engine.pool import ColumnPool
from colgen.errors import SolverError
from colgen.kernels.arrays import Floats, Longs

_OFFSET = 1e3  # times the gap. A larger price is taken out of the costs, whose differences it would drown.


class _Model(NamedTuple):
    """The pool's `columns`, or -1 for a variable, with a row for each of `limits`.

    A solution costs at least `offset` more than here.
    """

    columns: Longs
    costs: Floats
    matrix: Any
    limits: Floats
    offset: float
    scale: MipScale
    ranges: Floats  # by column: its least, its most, and whether it is whole

    def own(self, cost: float) -> float:
        """As HiGHS sees it, and a little more, to be safe."""
        return (cost - self.offset + self.scale.error) / self.scale.unit

    def bound(self, own: float) -> float:
        """From HiGHS's."""
        return self.offset + self.scale.bound(own)

    def only(self, kept: Any) -> "_Model":
        columns, costs, ranges = self.columns[kept], self.costs[kept], self.ranges[kept]
        return self._replace(columns=columns, costs=costs, matrix=self.matrix[:, kept], ranges=ranges)

    def pass_to(self, highs: Any, whole: bool) -> None:
        (least, most, own), (lower, upper) = self.ranges.T, self.limits.T
        pass_model(highs, self.costs, sparse.csc_array(self.matrix), lower, upper, own * whole, most, least)


def best_combination(
    pool: ColumnPool, columns: Longs, cutoff: float, nodes: int | None, control: Control, proof: Proof
) -> list[Column]:
    """Looks for a solution under the cutoff, within so many nodes. Returns no columns if it finds none."""
    try:
        return _branch(pool, _model(pool, columns, cutoff, proof, Node.root(pool.problem)), cutoff, nodes, control)[0]
    except SolverError as error:
        control.note(error)
        return []


def branch_and_cut(
    pool: ColumnPool,
    cutoff: float,
    nodes: int | None,
    most: int,
    control: Control,
    proof: Proof | None = None,
    node: Node | None = None,
) -> tuple[list[Column], float]:
    """The same over a whole pool, which cuts and reduced costs first thin out, to the `most` promising columns.

    Also returns a bound, of at most the cutoff, on the solutions from the pool. Those at a `node` keep its limits and
    cuts, and leave out its fixed columns.
    """
    try:
        model = _model(pool, np.arange(len(pool)), cutoff, proof, node or Node.root(pool.problem))
        most += pool.problem.variables.size
        tasks, top = np.flatnonzero(pool.problem.is_task), model.own(cutoff)
        model, reduced, value = _thinned(model, tasks, top, control.within(POOL_MIP.cut_time_share * control.remaining))
        if value >= top or control.expired:
            return [], min(cutoff, model.bound(value))
        order = np.argsort(reduced, kind="stable")
        others = value + reduced[order[most]] if len(order) > most else np.inf
        chosen, bound = _branch(pool, model.only(np.sort(order[:most])), cutoff, nodes, control)
    except SolverError as error:
        control.note(error)
        return [], -np.inf
    return chosen, min(cutoff, model.bound(max(value, min(bound, others))))


def _model(pool: ColumnPool, columns: Longs, cutoff: float, proof: Proof | None, node: Node) -> _Model:
    """Takes very large duals out of the costs, so that HiGHS can tell the solutions apart.

    In a solution under the cutoff, a row with such a dual is near its limit, so the dual adds a constant: the offset.
    """
    if len(node.cuts):
        pool.use_cuts(node.cuts)
    limits, prices, variables = (
        np.column_stack((node.lower, node.upper)),
        np.zeros(len(node.lower)),
        pool.problem.variables,
    )
    units = pool.row_units[: len(limits)]
    if proof is not None and not pool.problem.general and 0 < (gap := cutoff - proof.bound.low) < np.inf:
        large = np.isfinite(proof.prices) & (np.abs(proof.prices) * units > _OFFSET * gap)
        large &= (proof.prices > 0) | (limits[:, 1] < np.inf)
        prices[large] = proof.prices[large]
    tight, large = np.where(prices > 0, np.maximum(limits[:, 0], 0), limits[:, 1]), prices != 0
    if large.any():
        room = 2 * gap / np.abs(prices[large])
        limits[large] = np.clip(tight[large, None] + room[:, None] * [-1, 1], limits[large, :1], limits[large, 1:])
    costs, terms = pool.reduced_costs(prices)[columns], prices[large] * tight[large]
    rows, costs = np.arange(len(limits)), np.append(variables.cost, costs)
    scale, matrix = MipScale.of(costs), sparse.hstack((pool.variables_matrix(rows), pool.matrix(columns, rows)), "csc")
    offset = float(terms.sum() - ROUNDING * np.abs(terms).sum()) + node.fixed_cost
    ranges = np.vstack(
        (np.column_stack((*node.variables, variables.whole)), np.tile([0, np.inf, 1], (len(columns), 1)))
    )
    columns = np.append(np.full(variables.size, -1), columns)
    return _Model(columns, costs / scale.unit, matrix, limits / units[:, None], offset, scale, ranges)


def _thinned(model: _Model, tasks: Longs, cutoff: float, control: Control) -> tuple[_Model, Floats, float]:
    """The columns that can be in a solution under the cutoff, their reduced costs, and the LP's value."""
    highs, own_rows = new_highs(control, presolve="off", simplex_strategy=0, solver="simplex"), len(model.limits)
    stop_on(control, highs.cbSimplexInterrupt)
    model.pass_to(highs, whole=False)
    reduced, value = np.where(model.columns < 0, -np.inf, 0.0), -np.inf
    for _ in range(POOL_MIP.cut_rounds):
        if (status := run(highs)) != Status.kOptimal:
            return model, reduced, np.inf if status == Status.kInfeasible else value
        solution, value = highs.getSolution(), highs.getObjectiveValue()
        reduced, amounts = np.array(solution.col_dual), np.array(solution.col_value)
        reduced[model.columns < 0] = -np.inf
        kept, rows = reduced <= cutoff - value, np.abs(solution.row_dual) > 1e-9
        rows[:own_rows] = True
        if value >= cutoff:
            break
        check(highs.deleteCols(int((~kept).sum()), np.flatnonzero(~kept).astype(np.int32)))
        rows |= np.array(solution.row_value) > 1 - 1e-6
        check(highs.deleteRows(int((~rows).sum()), np.flatnonzero(~rows).astype(np.int32)))
        model, reduced = model._replace(matrix=model.matrix[rows], limits=model.limits[rows]).only(kept), reduced[kept]
        triples = violated_triples(model.matrix[tasks], amounts[kept], POOL_MIP.cuts_per_round)
        if not len(triples) or len(reduced) <= POOL_MIP.few_columns:
            break
        model = _with_cuts(highs, model, cut_rows(model.matrix[tasks], triples))
    return model, reduced, value


def _with_cuts(highs: Any, model: _Model, cuts: Any) -> _Model:
    limits = np.tile((-np.inf, 1.0), (cuts.shape[0], 1))
    arrays = cuts.indptr[:-1].astype(np.int32), cuts.indices.astype(np.int32), cuts.data
    check(highs.addRows(len(limits), limits[:, 0].copy(), limits[:, 1].copy(), cuts.nnz, *arrays))
    matrix = sparse.vstack((model.matrix, cuts), format="csc")
    return model._replace(matrix=matrix, limits=np.vstack((model.limits, limits)))


def _branch(
    pool: ColumnPool, model: _Model, cutoff: float, nodes: int | None, control: Control
) -> tuple[list[Column], float]:
    """The best solution found, and a bound in the model's own terms, which holds under the cutoff."""
    if not len(model.columns):
        return [], 0.0 if ((model.limits[:, 0] <= 0) & (model.limits[:, 1] >= 0)).all() else np.inf
    highs = new_highs(
        control,
        time_limit=control.remaining,
        objective_bound=model.own(cutoff),
        mip_rel_gap=0.0,
        mip_max_nodes=2**31 - 1 if nodes is None else nodes,
        presolve="off" if len(model.columns) > POOL_MIP.most_presolved else "choose",
    )
    model.pass_to(highs, whole=True)
    stop_on(control, highs.cbMipInterrupt)
    bound = np.inf if run_mip(highs) in (Status.kOptimal, Status.kInfeasible) else -np.inf
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return [], bound
    amounts = np.array(highs.getSolution().col_value) * (model.columns >= 0)
    chosen = copies(pool.batch.columns(model.columns[amounts > 0.5]), amounts[amounts > 0.5])
    return chosen, min(bound, highs.getObjectiveValue())
