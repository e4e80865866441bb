"""The master in HiGHS, which solves it exactly."""

from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from colgen.core.control import Control
from colgen.core.precision import ROUNDING, power_of_two
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.highs import Status, check, new_highs, pass_model, run, stop_on
from colgen.engine.master.lp import FEASIBLE, UNBOUNDED, LpSolution, Master, Unbounded
from colgen.engine.params import MASTER
from colgen.engine.pool import ColumnPool
from colgen.errors import InputError, SolverError
from colgen.kernels.arrays import Flags, Floats, Longs
from dca import Partition

# HiGHS's tolerances are absolute, so costs go to it in a unit that follows the size of the duals.
_TOLERANCE = 4e-7  # in that unit: a little more than HiGHS's own on reduced costs
_FINEST, _COARSEST = 2.0**22, 2.0**12  # the largest dual, in that unit. A large basis rounds more, and is coarser.
_FINEST_ROWS = 64
_DEAREST = 2.0**44  # in that unit. A dearer column is as useless at this cost.
_STATUS = np.array([highspy.HighsBasisStatus.kLower, highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kUpper])
_OPTIONS: dict[str, dict[str, object]] = {
    "primal": {"solver": "simplex", "simplex_strategy": 4},
    "dual": {"solver": "simplex", "simplex_strategy": 1, "simplex_dual_edge_weight_strategy": 1},
    "ipm": {"solver": "ipx", "run_crossover": "on"},
    "central": {"solver": "ipx", "run_crossover": "off"},  # Duals from the middle of the optimal face, and no basis.
}


class Basis(NamedTuple):
    """Kept apart from the pool, which may forget its columns."""

    node: Node
    rows: Longs
    others: Flags  # by slack, artificial column and variable
    columns: Batch


class HighsMaster(Master):
    """Its columns are the artificial ones, the variables, and the pool's. It chooses an algorithm unless given one."""

    def __init__(self, pool: ColumnPool, algorithm: str, control: Control) -> None:
        super().__init__(pool, control)
        self._choice = algorithm
        self._highs = new_highs(control, presolve="off", simplex_scale_strategy=0)
        stop_on(control, self._highs.cbSimplexInterrupt, self._highs.cbIpmInterrupt)
        self._size_of_duals, self._finest = pool.problem.penalty, _COARSEST if algorithm == "central" else _FINEST
        self._unit = power_of_two(self._size_of_duals / self._finest)
        self._idle = False  # whether the LP is feasible, and no cost but zero has been seen to give it a scale
        self._basic: Flags = np.empty(0, np.bool_)  # By slack, and then by column.
        self._variables = pool.problem.variables

    def build(
        self, node: Node, partition: Partition, columns: Longs, penalty: float, basic: Longs | None = None
    ) -> None:
        row_basic, own = np.zeros((3, len(node.lower) + 1), np.bool_), np.zeros(self._variables.size, np.bool_)
        if basic is None:
            old, own, among = np.split(self._basic, [3 * len(self.rows), self._first_real + len(self.rows)])
            row_basic[0] = True  # The slack of a new row enters the basis.
            if len(self.rows):
                row_basic[:, self._node.places_in(node)[self.rows]] = old.reshape(3, -1)
            basic = self.columns[among]
        self._lay_out(node, partition, columns)
        self._basic = np.concatenate((row_basic[:, self.rows].ravel(), own, np.isin(columns, basic)))
        self._artificial = self._artificial_costs(penalty)
        if len(self.rows):
            self._pass_model()

    @property
    def _first_real(self) -> int:
        """The place of the first of the pool's columns."""
        return 2 * len(self.rows) + self._variables.size

    def basis(self) -> Basis:
        others, among = np.split(self._basic, [self._first_real + len(self.rows)])
        return Basis(self._node, self.rows, others, self._pool.batch.take(self.columns[among]))

    def adopt(self, basis: Basis) -> None:
        """The next `build` starts from it."""
        self._node, self.rows, self.columns = basis.node, basis.rows, self._pool.add(basis.columns)
        self._basic = np.append(basis.others, np.full(len(self.columns), True))

    @property
    def tolerance(self) -> float:
        return 0.0 if self._idle else _TOLERANCE * self._unit

    def _pass_model(self) -> None:
        identity, node = sparse.eye_array(len(self.rows), format="csc"), self._node
        own = [self._pool.variables_matrix(self._row_of)] if self._variables.size else []
        matrix = sparse.hstack((identity, -identity, *own, self._pool.matrix(self.columns, self._row_of)), format="csc")
        limits = np.tile([[0.0], [np.inf]], matrix.shape[1])
        limits[:, 2 * len(self.rows) : self._first_real] = node.variables
        self._unit, self._row_units = self._fitting_unit(), self._pool.row_units[self.rows]
        lower, upper = (limit[self.rows] / self._row_units for limit in (node.lower, node.upper))
        pass_model(self._highs, self._scaled(self._costs), matrix, lower, upper, most=limits[1], least=limits[0])
        self._pass_basis()

    @property
    def _costs(self) -> Floats:
        return np.concatenate((self._artificial, self._variables.cost, self._pool.cost[self.columns]))

    def _scaled(self, costs: Floats) -> Floats:
        return np.minimum(costs / self._unit, _DEAREST)

    def _fitting_unit(self) -> float:
        """Only the dear real columns may exceed what HiGHS is given, since the others decide whether it is bounded."""
        fineness = min(self._finest, max(_FINEST * (_FINEST_ROWS / len(self.rows)) ** 2, 16 * _COARSEST))
        uncut = max(np.abs(self._artificial).max(), -self._pool.cost[self.columns].min(initial=0))
        uncut = max(uncut, np.abs(self._variables.cost).max(initial=0))
        return power_of_two(max(self._size_of_duals / fineness, 2 * uncut / _DEAREST))

    def _pass_costs(self) -> None:
        self._unit, costs = self._fitting_unit(), self._costs
        check(self._highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), self._scaled(costs)))

    def _artificial_costs(self, penalty: float) -> Floats:
        least, most = self._narrowed(penalty, self._pool.problem.dual_limits) if self.limited else self._box(penalty)
        return np.concatenate((most, -least))

    def _pass_basis(self) -> None:
        rows, basis = len(self.rows), highspy.HighsBasis()
        basis.row_status = _STATUS[np.where(self._basic[:rows], 1, 2 * np.isinf(self._node.lower[self.rows]))].tolist()
        basis.col_status = _STATUS[self._basic[rows:].astype(int)].tolist()
        basis.alien = True  # HiGHS completes or thins it as needed.
        check(self._highs.setBasis(basis))

    def cross_over(self) -> None:
        """From now on every solution is a vertex, as branching and proofs need."""
        if self._choice == "central":
            self._choice, self._finest = "ipm", _FINEST

    def set_penalty(self, penalty: float) -> None:
        self._artificial = self._artificial_costs(penalty)
        if len(self.rows):
            self._pass_costs()

    def add(self, columns: Longs) -> None:
        self.columns = np.concatenate((self.columns, columns))
        self._basic = np.concatenate((self._basic, np.zeros(len(columns), np.bool_)))
        costs, count = self._pool.cost[columns], len(columns)
        if (self._row_units != self._pool.row_units[self.rows]).any() or -costs.min(initial=0) > self._unit * _DEAREST:
            self._pass_model()
            return
        matrix, bounds = self._pool.matrix(columns, self._row_of), (np.zeros(count), np.full(count, np.inf))
        arrays = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        check(self._highs.addCols(count, self._scaled(costs), *bounds, matrix.nnz, *arrays))

    def trim(self, reduced_costs: Floats, keep: int) -> None:
        basic = self._basic[self._first_real + len(self.rows) :]
        ranking = np.argsort(np.where(basic, -np.inf, reduced_costs[self.columns]), kind="stable")
        drop = np.sort(ranking[max(keep, basic.sum()) :])
        check(self._highs.deleteCols(len(drop), (drop + self._first_real).astype(np.int32)))
        self.columns = np.delete(self.columns, drop)
        self._basic = np.delete(self._basic, drop + self._first_real + len(self.rows))

    def solve(self) -> LpSolution | None:
        if not len(self.rows):
            return LpSolution(self._node.fixed_cost, self.columns[:0], np.empty(0), 0.0, np.zeros(len(self._row_of)))
        for _ in range(3):  # The duals may turn out to have another size than the last ones.
            if not 1 / 4 <= self._fitting_unit() / self._unit <= 4:
                self._pass_costs()
            if not self._run():
                return None
            lp = self._read()
            if 1 / 8 <= self._fitting_unit() / self._unit <= 2**10:
                break
        return lp

    def _read(self) -> LpSolution:
        solution, duals, rows = self._highs.getSolution(), np.zeros(len(self._row_of)), len(self.rows)
        amounts, own = np.array(solution.col_value), np.array(solution.row_dual) * self._unit
        self._idle = not self._pool.least_cost and amounts[: 2 * rows].sum() < FEASIBLE
        own *= not self._idle
        least = np.where(self._node.upper[self.rows] < np.inf, -np.inf, 0)
        duals[self.rows] = own.clip(least, np.where(self._node.lower[self.rows] > -np.inf, np.inf, 0)) / self._row_units
        artificial, variables, amounts = np.split(amounts, [2 * rows, self._first_real])
        unmet, self.after_cut = float(artificial.sum()), False
        used = np.flatnonzero(amounts > 1e-7)
        used = used[np.argsort(-amounts[used], kind="stable")]
        size = max(np.abs(own).max(), np.abs(self._pool.cost[self.columns[used]]).max(initial=0))
        self._size_of_duals = max(size, self._pool.least_cost) or self._size_of_duals
        value = self._highs.getObjectiveValue() * self._unit + self._node.fixed_cost
        self._read_basis(amounts)
        error = self.tolerance * (amounts.sum() + np.abs(variables).sum() + 1) + ROUNDING * abs(value)
        return LpSolution(value, self.columns[used], amounts[used], unmet, duals, float(error), variables=variables)

    def _read_basis(self, amounts: Floats) -> None:
        if self._algorithm == "central":
            self._basic[self._first_real + len(self.rows) :] = amounts > 1e-4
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
        if self._choice in _OPTIONS:
            return self._choice
        large = len(self.rows) >= max(MASTER.interior_point_rows, MASTER.interior_point_share * self._node.open.sum())
        return "dual" if self.after_cut else "ipm" if large else "primal"

    def _run(self) -> bool:
        for attempt, algorithm in enumerate((self._algorithm, "dual", "ipm")):  # After trouble, it starts afresh.
            limit = self._highs.getRunTime() + self._control.remaining  # HiGHS counts over all runs.
            for name, value in (_OPTIONS[algorithm] | {"time_limit": limit}).items():
                check(self._highs.setOptionValue(name, value))
            status = run(self._highs)
            if status == Status.kOptimal:
                return True
            if status in (Status.kInterrupt, Status.kTimeLimit):
                return False
            if status == Status.kUnbounded:
                self._refuse_ray()
                if attempt or self._costs.min() < 0 or self._node.variables.size:  # Otherwise it cannot be.
                    raise Unbounded("HiGHS found the master LP unbounded")
            self._highs.clearSolver()
            self._size_of_duals, self._finest = float(np.abs(self._costs).max()), max(self._finest / 8, _COARSEST)
            self._pass_costs()
        raise SolverError(f"HiGHS ended the master LP as: {self._highs.modelStatusToString(status)}")

    def _refuse_ray(self) -> None:
        """Raises InputError if the LP is unbounded even without its artificial columns."""
        if not self._pool.problem.general:
            if self._pool.has_ray:
                raise InputError(UNBOUNDED)
            return
        _, known, ray = self._highs.getPrimalRay()
        used = np.abs(ray) > 1e-9 * np.abs(ray).max(initial=0)
        if known and used.any() and not used[: 2 * len(self.rows)].any():
            names = self._pool.problem.view.variables
            own = ", ".join(map(names.text, np.flatnonzero(used[2 * len(self.rows) : self._first_real])[:5]))
            raise InputError(f"the problem is unbounded: nothing limits the gain from {own}" if own else UNBOUNDED)
