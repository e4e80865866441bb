"""The restricted master LP, in HiGHS."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from colgen.arrays import Flags, Floats, Longs
from colgen.control import Control
from colgen.engine.highs import check, new_highs, pass_model
from colgen.engine.node import Node
from colgen.engine.pool import Pool
from colgen.errors import InputError
from dca import Partition

_STATUS = np.array([highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kUpper])
_INTERIOR_POINT_ROWS = 600  # From here on a cold interior-point solve beats a warm simplex.
_INTERIOR_POINT_SHARE = 0.6  # of the open rows. A master with fewer is aggregated, and not degenerate enough.
_OPTIONS: dict[str, dict[str, object]] = {
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "dual": {"solver": "simplex", "simplex_strategy": 1},
    "ipm": {"solver": "ipx", "run_crossover": "on"},
    "central": {"solver": "ipx", "run_crossover": "off"},  # Duals from the middle of the optimal face, and no basis.
}


class Relaxed(NamedTuple):
    """An optimum of the master. `duals` is by row and group; a cluster's stands at its first task."""

    value: float
    columns: Longs  # the pool's numbers of those with a positive amount, the largest amount first
    amounts: Floats
    unmet: float  # the total amount of the artificial columns
    duals: Floats

    @property
    def feasible(self) -> bool:
        return self.unmet < 1e-6

    @property
    def fractional(self) -> int:
        return int((np.abs(self.amounts - np.round(self.amounts)) > 1e-6).sum())


class Unbounded(InputError):
    """The LP is. So is the problem, unless the artificial columns are too cheap."""


class Master:
    """Has a row for each open cluster and group. Its first columns are artificial, two a row, so it is feasible."""

    def __init__(self, pool: Pool, algorithm: str, control: Control) -> None:
        self._pool, self._choice, self._control = pool, algorithm, control
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
        for callback in (self._highs.cbSimplexInterrupt, self._highs.cbIpmInterrupt):
            callback.subscribe(lambda event: event.interrupt(control.expired))
        self.anchor: Floats | None = None  # The artificial columns keep row duals within a penalty of this, or of zero.
        self.rows: Longs = np.empty(0, np.int64)  # The row or group behind each of the LP's rows.
        self.columns: Longs = np.empty(0, np.int64)  # The pool's number for each of the LP's real columns.
        self._basic: Flags = np.empty(0, np.bool_)  # By slack, then by artificial and real column.

    def build(
        self, node: Node, partition: Partition, columns: Longs, penalty: float, basic: Longs | None = None
    ) -> None:
        """Starts a new LP from what is left of the old one's basis, or else from the columns `basic`."""
        row_basic = np.zeros((3, len(node.lower)), np.bool_)
        if basic is None:
            row_basic[0] = True  # The slack of a new row enters the basis.
            row_basic[:, self.rows] = self._basic[: 3 * len(self.rows)].reshape(3, -1)
            basic = self.columns[self._basic[3 * len(self.rows) :]]
        size = np.ones(len(node.lower))
        size[: node.rows] = np.where(partition.predecessor < 0, partition.sizes[partition.cluster], 0)
        self._node, self.rows, self.columns = node, np.flatnonzero(node.open & (size > 0)), columns
        self._size, self._partition = size[self.rows], partition
        self._row_of = np.full(len(node.lower), -1)
        self._row_of[self.rows] = np.arange(len(self.rows))
        self._basic = np.concatenate((row_basic[:, self.rows].ravel(), np.isin(columns, basic)))
        if len(self.rows):
            self._pass_model(penalty)
            self._pass_basis()

    def _pass_model(self, penalty: float) -> None:
        identity, node = sparse.eye_array(len(self.rows), format="csc"), self._node
        matrix = sparse.hstack((identity, -identity, self._pool.matrix(self.columns, self._row_of)), format="csc")
        costs = np.concatenate((self._artificial_costs(penalty), self._pool.cost[self.columns]))
        pass_model(self._highs, costs, matrix, node.lower[self.rows], node.upper[self.rows])

    def _artificial_costs(self, penalty: float) -> Floats:
        centre, width = np.zeros(len(self._row_of)), penalty * self._size
        width[self.rows >= self._node.rows] -= self._pool.cost.min(initial=0)  # Or one column too many would pay.
        if self.anchor is not None:
            centre[self._partition.heads] = np.bincount(self._partition.cluster, self.anchor)
            dearest = np.abs(self._pool.cost).max(initial=0) + np.abs(self.anchor).sum()  # The groups' duals are free.
            width[self.rows >= self._node.rows] += dearest
        return np.concatenate((width + centre[self.rows], width - centre[self.rows]))

    def _pass_basis(self) -> None:
        rows, basis = len(self.rows), highspy.HighsBasis()
        basis.row_status = _STATUS[np.where(self._basic[:rows], 1, 2 * np.isinf(self._node.lower[self.rows]))].tolist()
        basis.col_status = _STATUS[self._basic[rows:].astype(int)].tolist()
        basis.alien = True  # HiGHS completes or thins it as needed.
        check(self._highs.setBasis(basis))

    def set_penalty(self, penalty: float) -> None:
        count = 2 * len(self.rows)
        check(self._highs.changeColsCost(count, np.arange(count, dtype=np.int32), self._artificial_costs(penalty)))

    def add(self, columns: Longs) -> None:
        matrix, count = self._pool.matrix(columns, self._row_of), len(columns)
        bounds = np.zeros(count), np.full(count, np.inf)
        arrays = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        check(self._highs.addCols(count, self._pool.cost[columns], *bounds, matrix.nnz, *arrays))
        self.columns = np.concatenate((self.columns, columns))
        self._basic = np.concatenate((self._basic, np.zeros(count, np.bool_)))

    def trim(self, reduced_costs: Floats, keep: int) -> None:
        """Leaves the basic columns and the cheapest others, `keep` in all. `reduced_costs` is for the whole pool."""
        basic = self._basic[3 * len(self.rows) :]
        ranking = np.argsort(np.where(basic, -np.inf, reduced_costs[self.columns]), kind="stable")
        drop = np.sort(ranking[max(keep, basic.sum()) :])
        check(self._highs.deleteCols(len(drop), (drop + 2 * len(self.rows)).astype(np.int32)))
        self.columns = np.delete(self.columns, drop)
        self._basic = np.delete(self._basic, drop + 3 * len(self.rows))

    def solve(self) -> Relaxed | None:
        """Returns None if the control expires first."""
        duals, rows = np.zeros(len(self._row_of)), len(self.rows)
        if not rows:
            return Relaxed(self._node.fixed_cost, self.columns[:0], np.empty(0), 0.0, duals)
        if not self._run():
            return None
        solution = self._highs.getSolution()
        amounts, duals[self.rows] = np.array(solution.col_value), solution.row_dual
        unmet, amounts = float(amounts[: 2 * rows].sum()), amounts[2 * rows :]
        used = np.flatnonzero(amounts > 1e-7)
        used = used[np.argsort(-amounts[used], kind="stable")]
        value = self._highs.getObjectiveValue() + self._node.fixed_cost
        self._read_basis(amounts)
        return Relaxed(value, self.columns[used], amounts[used], unmet, duals)

    def _read_basis(self, amounts: Floats) -> None:
        if self._algorithm == "central":
            self._basic[3 * len(self.rows) :] = amounts > 1e-4
        elif self._highs.getOptionValue("solver")[1] == "simplex":
            status, basic = self._highs.getBasicVariables()  # Quick, but it crashes after an interior-point solve.
            check(status)
            self._basic[:] = False
            self._basic[np.where(basic < 0, -1 - basic, len(self.rows) + basic)] = True
        else:
            basis = self._highs.getBasis()
            self._basic[:] = [status == _STATUS[1] for status in (*basis.row_status, *basis.col_status)]

    @property
    def _algorithm(self) -> str:
        if self._choice != "auto":
            return self._choice
        large = len(self.rows) >= max(_INTERIOR_POINT_ROWS, _INTERIOR_POINT_SHARE * self._node.open.sum())
        return "ipm" if large else "primal"

    def _run(self) -> bool:
        for algorithm in (self._algorithm, "dual", "ipm"):  # After numerical trouble, start afresh another way.
            limit = self._highs.getRunTime() + self._control.remaining  # HiGHS counts over all runs.
            for name, value in (_OPTIONS[algorithm] | {"time_limit": limit}).items():
                check(self._highs.setOptionValue(name, value))
            self._highs.run()
            status = self._highs.getModelStatus()
            if status == highspy.HighsModelStatus.kOptimal:
                return True
            if status in (highspy.HighsModelStatus.kInterrupt, highspy.HighsModelStatus.kTimeLimit):
                return False
            if status == highspy.HighsModelStatus.kUnbounded:
                raise Unbounded("the problem is unbounded: columns of negative cost can be taken without limit")
            self._highs.clearSolver()
        raise RuntimeError(f"HiGHS ended the master LP as: {self._highs.modelStatusToString(status)}")
