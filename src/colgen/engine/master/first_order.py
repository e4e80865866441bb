"""The master by a first-order method, which is never exact, but takes new columns and rows at no cost.

Its duals come from the middle of the optimal face and move smoothly, so that a degenerate LP needs few iterations.
"""

import math
from typing import Any

import numpy as np

from colgen.core.control import Control
from colgen.engine.branching.node import Node
from colgen.engine.master.lp import LpSolution, Master
from colgen.engine.master.pdhg import Program, iterate
from colgen.engine.params import FIRST_ORDER
from colgen.engine.pool import ColumnPool
from colgen.kernels.arrays import Floats, Longs
from dca import Partition


class FirstOrderMaster(Master):
    """Each solve makes a fixed number of steps from where the last one ended, so a run repeats exactly."""

    rough = True

    def __init__(self, pool: ColumnPool, control: Control, duals: Floats | None = None) -> None:
        """`duals` is by row and then by group, and by default the problem's guess."""
        super().__init__(pool, control)
        self.restarts = FIRST_ORDER.restarts  # in each solve
        self.balance = 0.0  # of the dual steps against the primal ones; zero until there are columns to tell the scale
        self.amounts: Floats = np.empty(0)  # beside `columns`
        guess = np.append(pool.problem.duals, np.zeros(pool.problem.groups))
        self._duals = guess if duals is None else duals.copy()  # A cluster's is shared out among its tasks.
        self._scale = pool.problem.penalty

    def build(
        self, node: Node, partition: Partition, columns: Longs, penalty: float, basic: Longs | None = None
    ) -> None:
        amounts = np.zeros(len(self._pool))
        amounts[self.columns] = self.amounts
        self._lay_out(node, partition, columns)
        self.amounts, self._penalty = amounts[columns], penalty

    @property
    def tolerance(self) -> float:
        return FIRST_ORDER.tolerance * self._scale

    def set_penalty(self, penalty: float) -> None:
        self._penalty = penalty

    def add(self, columns: Longs) -> None:
        self.columns, self.amounts = np.append(self.columns, columns), np.append(self.amounts, np.zeros(len(columns)))

    def trim(self, reduced_costs: Floats, keep: int) -> None:
        used = self.amounts > 0
        ranking = np.argsort(np.where(used, -np.inf, reduced_costs[self.columns]), kind="stable")
        kept = np.sort(ranking[: max(keep, used.sum())])
        self.columns, self.amounts = self.columns[kept], self.amounts[kept]

    def solve(self) -> LpSolution | None:
        node, self._row_units = self._node, self._pool.row_units[self.rows]
        if not len(self.rows):
            return LpSolution(node.fixed_cost, self.columns[:0], np.empty(0), 0.0, np.zeros(len(self._row_of)))
        lp, matrix = self._program()
        y = self._by_cluster(self._duals[: node.rows])
        y[self.rows >= node.rows] = self._duals[self.rows[self.rows >= node.rows]]
        lengths, widths = _step_divisors(matrix)
        if not self.balance and lp.cost.any():
            self.balance = FIRST_ORDER.first_balance * float(np.abs(lp.cost).sum() / lengths.sum())
        for _ in range(self.restarts):
            if self._control.expired:
                return None
            balance, before = self.balance or self._scale, (self.amounts.copy(), y.copy())
            iterate(lp, 1 / (balance * lengths), balance / widths, self.amounts, y, FIRST_ORDER.steps)
            self._rebalance((lengths * (self.amounts - before[0]) ** 2).sum(), (widths * (y - before[1]) ** 2).sum())
        return self._read(lp, matrix, y)

    def _program(self) -> tuple[Program, Any]:
        """Columns of one length stand together, since the processor then foresees where each loop ends."""
        order = np.argsort(np.diff(self._pool.paths.first)[self.columns], kind="stable")
        self.columns, self.amounts = self.columns[order], self.amounts[order]
        matrix = self._pool.matrix(self.columns, self._row_of)
        arrays = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        weights = matrix.data if (matrix.data != 1).any() else np.empty(0)
        lower, upper = (limit[self.rows] / self._row_units for limit in (self._node.lower, self._node.upper))
        box = self._limited_box(self._penalty)
        return Program(self._pool.cost[self.columns], *arrays, weights, lower, upper, *box), matrix

    def _rebalance(self, primal: float, dual: float) -> None:
        """Moves the balance towards the ratio of the distances that the two sides have gone, as PDLP does."""
        if self.balance and primal > 0 and dual > 0:
            ratio = FIRST_ORDER.dual_bias * math.sqrt(dual / primal) / self.balance
            self.balance *= min(max(ratio, 1 / FIRST_ORDER.most_change), FIRST_ORDER.most_change) ** FIRST_ORDER.damping

    def _read(self, lp: Program, matrix: Any, y: Floats) -> LpSolution:
        node, x, duals = self._node, self.amounts, np.zeros(len(self._row_of))
        duals[self.rows] = y / self._row_units
        self._share_out(duals)
        activity, whole = matrix @ x, np.round(x)
        missing = np.clip(activity, lp.lower, lp.upper) - activity
        limits = np.where(y > 0, np.maximum(lp.lower, 0), np.where(y < 0, lp.upper, activity))
        value = float(lp.cost @ x + y @ (limits - activity))
        error = abs(value - float(lp.cost @ x)) + float(x @ np.abs(lp.cost - y @ matrix))
        least, most = self._box(self._penalty)
        unmet = np.abs(missing)[((y <= least) | (y >= most)) & (np.abs(missing) > FIRST_ORDER.noise)].sum()
        if np.abs(x - whole).max(initial=0) < FIRST_ORDER.noise:
            activity = matrix @ whole
            if (np.clip(activity, lp.lower, lp.upper) == activity).all():
                x, value, unmet = whole, float(lp.cost @ whole), 0.0
        used = np.flatnonzero(x > FIRST_ORDER.least_amount)
        used = used[np.argsort(-x[used], kind="stable")]
        self._scale = float(np.abs(lp.cost[used]).mean()) or self._scale if len(used) else self._scale
        return LpSolution(value + node.fixed_cost, self.columns[used], x[used], float(unmet), duals, error, rough=True)

    def _share_out(self, duals: Floats) -> None:
        rows, partition = self._node.rows, self._partition
        lacking = duals[partition.heads] - np.bincount(partition.cluster, self._duals[:rows], len(partition))
        self._duals[:rows] += self._node.open[:rows] * (lacking / partition.sizes)[partition.cluster]
        self._duals[rows:] = duals[rows:]


def _step_divisors(matrix: Any) -> tuple[Floats, Floats]:
    """Pock and Chambolle's, with each row first scaled to a mean weight of 1: by column, and by row."""
    counts, totals = (np.bincount(matrix.indices, each, matrix.shape[0]) for each in (None, matrix.data))
    scale = np.where(counts > 0, totals / np.maximum(counts, 1), 1.0)
    return np.maximum((1 / scale) @ matrix, 1e-9), np.maximum(counts, 1) * scale**2
