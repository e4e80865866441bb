"""The restricted master LP: its rows, its columns and its solution, whichever method solves it."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from colgen.core.control import Control
from colgen.engine.branching.node import Node
from colgen.engine.pool import ColumnPool
from colgen.errors import SolverError
from colgen.kernels.arrays import Floats, Longs
from dca import Partition

FEASIBLE = 1e-6  # the most that the artificial columns of a feasible LP add up to
UNBOUNDED = "the problem is unbounded: columns of negative cost can be taken without limit"


class LpSolution(NamedTuple):
    """An optimum of the master. `duals` is by row, group and cut; a cluster's stands at its first task."""

    value: float
    columns: Longs  # the pool's numbers of those with a positive amount, the largest amount first
    amounts: Floats
    unmet: float  # the total amount of the artificial columns
    duals: Floats
    error: float = 0.0  # how far rounding and the method's tolerance may have moved the value
    rough: bool = False  # whether it is only near an optimum, so that the error is an estimate
    held: bool = False  # whether limits on its duals keep a rough LP from meeting a row
    variables: Floats = np.empty(0)

    @property
    def feasible(self) -> bool:
        return self.unmet < FEASIBLE

    @property
    def fractional(self) -> int:
        return int((np.abs(self.amounts - np.round(self.amounts)) > 1e-6).sum())


class Unbounded(SolverError):
    """The LP is, because the artificial columns are too cheap."""


class Master(ABC):
    """Has a row for each open cluster and group. Two artificial columns for each keep it feasible, and box its dual."""

    rough = False
    holding = False  # whether a rough master keeps its limits on the duals even where they leave a row unmet

    def __init__(self, pool: ColumnPool, control: Control) -> None:
        self._pool, self._control = pool, control
        self.after_cut = False  # whether the next solve follows a change of the rows, which suits the dual simplex
        self.anchor: Floats | None = None  # The artificial columns keep row duals within a penalty of this, or of zero.
        self.limited = True  # HiGHS's keep them within the problem's `dual_limits` too, until this is false.
        self.rows: Longs = np.empty(0, np.int64)  # The row or group behind each of the LP's rows.
        self.columns: Longs = np.empty(0, np.int64)  # The pool's number for each of the LP's real columns.

    @abstractmethod
    def build(
        self, node: Node, partition: Partition, columns: Longs, penalty: float, basic: Longs | None = None
    ) -> None:
        """Starts a new LP from what is left of the old one's solution, or else from the columns `basic`."""

    @property
    @abstractmethod
    def tolerance(self) -> float:
        """Only a reduced cost further under zero than this counts as negative."""

    @abstractmethod
    def set_penalty(self, penalty: float) -> None: ...

    @abstractmethod
    def add(self, columns: Longs) -> None: ...

    @abstractmethod
    def trim(self, reduced_costs: Floats, keep: int) -> None:
        """Leaves the columns in use and the cheapest others, `keep` in all. `reduced_costs` is for the whole pool."""

    @abstractmethod
    def solve(self) -> LpSolution | None:
        """Returns None if the control expires first."""

    def _lay_out(self, node: Node, partition: Partition, columns: Longs) -> None:
        size = np.ones(len(node.lower))
        size[: node.rows] = np.where(partition.predecessor < 0, partition.sizes[partition.cluster], 0)
        present = node.open & (size > 0)
        present[node.rows : node.rows + 1] |= node.variables.size > 0  # They need an LP, even with all else used up.
        self._node, self.rows, self.columns = node, np.flatnonzero(present), columns
        self._size, self._partition = size[self.rows], partition
        self._row_of = np.full(len(node.lower), -1)
        self._row_of[self.rows] = np.arange(len(self.rows))
        self._row_units = self._pool.row_units[self.rows]

    def _by_cluster(self, values: Floats, of_groups: float = 0.0) -> Floats:
        """A value for each of the problem's rows, added up for each of the LP's, in its unit."""
        sums = np.full(len(self._row_of), of_groups)
        sums[self._partition.heads] = np.bincount(self._partition.cluster, values, len(self._partition))
        return sums[self.rows] * self._row_units

    def _box(self, penalty: float) -> tuple[Floats, Floats]:
        """The least and the most of each dual."""
        width, is_group = penalty * self._size, self.rows >= self._node.rows
        width[is_group] -= self._pool.cost.min(initial=0)  # Or one column too many would pay.
        centre = np.zeros(len(width))
        if self.anchor is not None:
            centre = self._by_cluster(self.anchor)
            width[is_group] += (
                np.abs(self._pool.cost).max(initial=0) + np.abs(self.anchor).sum()
            )  # Their duals are free.
        return centre - width, centre + width

    def _narrowed(self, penalty: float, limits: Floats) -> tuple[Floats, Floats]:
        """The box, within these limits by row."""
        box, (least, most) = self._box(penalty), limits.T
        return np.clip(self._by_cluster(least, -np.inf), *box), np.clip(self._by_cluster(most, np.inf), *box)
