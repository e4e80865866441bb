"""The master by a first-order method, which is never exact, but takes new columns and rows at no cost.

Its duals come from the middle of the optimal face and move smoothly, so that a degenerate LP needs few iterations.
"""

from typing import Any

import numpy as np

from colgen.core.control import Control
from colgen.engine.branching.node import Node
from colgen.engine.master.lp import UNBOUNDED, LpSolution, Master
from colgen.engine.master.pdhg import Program, iterate
from colgen.engine.params import FIRST_ORDER
from colgen.engine.pool import ColumnPool
from colgen.errors import InputError
from colgen.kernels.arrays import Floats, Longs
from dca import Partition


class FirstOrderMaster(Master):
    """Each solve makes a fixed number of steps from where the last one ended, so a run repeats exactly.

    Duals begin within the problem's limits, and without any, those of rows that must be met begin from zero up: to
    cover rows is far easier than to partition them. A limit that keeps its row unmet gives way, unless `holding`.
    """

    rough = True

    def __init__(self, pool: ColumnPool, control: Control, duals: Floats | None = None) -> None:
        """`duals` is by row and then by group, and by default the problem's guess."""
        super().__init__(pool, control)
        self.blunt()
        self._limits = pool.problem.dual_limits.copy()
        covered = (self._limits[:, 0] == -np.inf) & (pool.problem.limits[: pool.problem.rows, 0] > 0)
        start = pool.problem.duals if duals is None else duals[: pool.problem.rows]
        self._limits[covered, 0] = np.minimum(np.minimum(start, self._limits[:, 1]), 0)[covered]
        self._stride = np.zeros(pool.problem.rows)  # by which a limit last gave way
        self.amounts: Floats = np.empty(0)  # beside `columns`
        guess = np.append(pool.problem.duals, np.zeros(pool.problem.groups))
        self._duals = guess if duals is None else duals.copy()  # A cluster's is shared out among its tasks.
        self._scale, self._drift = pool.problem.penalty, np.zeros(len(guess))

    def blunt(self) -> None:
        """Makes solves quick. More exact duals are wasted while many columns are missing."""
        self._steps, self._balance = float(FIRST_ORDER.steps), FIRST_ORDER.balance

    def sharpen(self, much: bool) -> bool:
        """Makes solves more exact, and says whether it could."""
        steps, self._steps = self._steps, min(self._steps * (2 if much else FIRST_ORDER.growth), FIRST_ORDER.most_steps)
        self._balance = min(self._balance * FIRST_ORDER.balance_growth, FIRST_ORDER.most_balance)
        return self._steps > steps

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
        kept = np.sort(ranking[: max(keep, int(FIRST_ORDER.kept * used.sum()))])
        self.columns, self.amounts = self.columns[kept], self.amounts[kept]

    def solve(self) -> LpSolution | None:
        node, self._row_units = self._node, self._pool.row_units[self.rows]
        if not len(self.rows):
            return LpSolution(node.fixed_cost, self.columns[:0], np.empty(0), 0.0, np.zeros(len(self._row_of)))
        lp, matrix = self._program()
        y = self._by_cluster(self._duals[: node.rows])
        y[self.rows >= node.rows] = self._duals[self.rows[self.rows >= node.rows]]
        scale, counts = _row_scales(matrix)
        sizes = np.abs(lp.cost) / np.diff(lp.first).clip(1)
        self._scale = float(np.median(sizes[sizes > 0])) if sizes.any() else self._scale
        balance = self._balance * max(self._scale, float(np.median(np.abs(y) * scale / self._size)))
        if not len(self.columns):  # There is no scale to go by, and no need for one.
            y = np.where(lp.lower > 0, lp.most, y)
        drift = self._drift[self.rows]
        for _ in range(FIRST_ORDER.restarts):
            if self._control.expired:
                return None
            before, haste = y.copy(), _haste(np.abs(drift) * scale)
            lengths, widths = np.maximum((haste / scale) @ matrix, 1e-9), counts * scale**2 / haste
            iterate(lp, 1 / (balance * lengths), balance / widths, self.amounts, y, int(self._steps))
            drift = FIRST_ORDER.memory * drift + y - before
        self._drift[self.rows] = drift
        return self._read(lp, matrix, y)

    def _program(self) -> tuple[Program, Any]:
        """Columns of one length stand together, since the processor then foresees where each loop ends."""
        order = np.argsort(np.diff(self._pool.paths.first)[self.columns], kind="stable")
        self.columns, self.amounts = self.columns[order], self.amounts[order]
        matrix = self._pool.matrix(self.columns, self._row_of)
        arrays = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)
        weights = matrix.data if (matrix.data != 1).any() else np.empty(0)
        lower, upper = (limit[self.rows] / self._row_units for limit in (self._node.lower, self._node.upper))
        box = self._narrowed(self._penalty, self._limits)
        needs = np.where(upper < np.inf, upper, np.maximum(lower, 0))[matrix.indices] / matrix.data
        held_back = np.minimum.reduceat(
            np.append(np.where(upper[matrix.indices] < np.inf, needs, np.inf), 0), arrays[0]
        )
        cap = np.minimum(held_back, np.maximum.reduceat(np.append(needs, 0), arrays[0]))[:-1] * FIRST_ORDER.cap + 1
        if self._node.fixed:  # The root's bound must count every column, but a dive has no use for one that cannot fit.
            cap[held_back[:-1] < 1 - 1e-9] = 0
        return Program(self._pool.cost[self.columns], *arrays, weights, lower, upper, *box, cap), matrix

    def _read(self, lp: Program, matrix: Any, y: Floats) -> LpSolution:
        node, x, duals = self._node, self.amounts, np.zeros(len(self._row_of))
        duals[self.rows] = y / self._row_units
        self._share_out(duals)
        activity, whole = matrix @ x, np.round(x)
        missing = np.clip(activity, lp.lower, lp.upper) - activity
        limits = np.where(y > 0, np.maximum(lp.lower, 0), np.where(y < 0, lp.upper, activity))
        value = float(lp.cost @ x + y @ (limits - activity))
        pushed = np.where(y == 0, missing, limits - activity)  # the way that the dual wants to go
        excused, (least, most) = np.where(pushed > 0, y >= lp.most, y <= lp.least), self._box(self._penalty)
        stuck, boxed = excused & (np.abs(pushed) > FIRST_ORDER.noise), (y <= least) | (y >= most)
        if (capped := bool((x >= np.maximum(lp.cap, 1)).any())) and self._pool.has_ray:
            raise InputError(UNBOUNDED)
        held = self._give_way(np.sign(pushed) * (stuck & ~boxed), capped or not self.holding)
        unmet = np.abs(pushed)[stuck & boxed].sum()
        error = abs(float(y @ ((limits - activity) * ~excused))) + float(x @ np.abs(lp.cost - y @ matrix))
        error += FIRST_ORDER.residual * float(np.abs(missing * ~excused) @ np.abs(y))
        if np.abs(x - whole).max(initial=0) < FIRST_ORDER.noise:
            activity = matrix @ whole
            if (np.clip(activity, lp.lower, lp.upper) == activity).all():
                x, value, unmet = whole, float(lp.cost @ whole), 0.0
            elif not (held and self.holding):
                unmet = np.abs(missing).sum()
        used = np.flatnonzero(x > FIRST_ORDER.least_amount)
        used = used[np.argsort(-x[used], kind="stable")]
        return LpSolution(value + node.fixed_cost, self.columns[used], x[used], float(unmet), duals, error, True, held)

    def _give_way(self, directions: Floats, now: bool) -> bool:
        """If `now`, moves the limits of the rows with a direction, further each time. Says whether there are any."""
        if directions.any() and now:
            by_head, partition = np.zeros(len(self._row_of)), self._partition
            by_head[self.rows] = directions
            rows = np.flatnonzero(own := by_head[partition.heads[partition.cluster]])
            first = FIRST_ORDER.first_stride * self._scale / self._pool.row_units[rows]
            self._stride[rows] = np.maximum(FIRST_ORDER.stride_growth * self._stride[rows], first)
            self._limits[rows, (own[rows] > 0).astype(int)] += own[rows] * self._stride[rows]
        return bool(directions.any())

    def _share_out(self, duals: Floats) -> None:
        rows, partition = self._node.rows, self._partition
        lacking = duals[partition.heads] - np.bincount(partition.cluster, self._duals[:rows], len(partition))
        self._duals[:rows] += self._node.open[:rows] * (lacking / partition.sizes)[partition.cluster]
        self._duals[rows:] = duals[rows:]


def _row_scales(matrix: Any) -> tuple[Floats, Floats]:
    """By row, its mean weight, and its number of entries or else 1."""
    counts, totals = (np.bincount(matrix.indices, each, matrix.shape[0]) for each in (None, matrix.data))
    return np.where(counts > 0, totals / np.maximum(counts, 1), 1.0), np.maximum(counts, 1.0)


def _haste(drift: Floats) -> Floats:
    """A dual that keeps moving one way has far to go. It gets longer steps, and the columns of its row shorter ones."""
    usual = FIRST_ORDER.usual_drift * float(np.median(drift)) or float(drift.mean()) or 1.0
    return np.clip(drift / usual, 1, FIRST_ORDER.most_haste)
