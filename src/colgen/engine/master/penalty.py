"""The price of the master's artificial columns, which caps its duals.

It starts low, which steadies them, and rises only while those columns are in use.
"""

import numpy as np

from colgen.core.precision import LARGEST_COST
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import PENALTY
from colgen.engine.pool import ColumnPool


class Penalty:
    """The price at one node, and in the dive under it."""

    def __init__(self, pool: ColumnPool, anchored: bool) -> None:
        self._pool, self._lowered_to = pool, np.inf
        self.value = max(pool.problem.penalty * (PENALTY.anchored if anchored else 1), PENALTY.least * pool.least_cost)
        self.unlimited = False
        self.aim(np.inf, False)

    def aim(self, cutoff: float, persistent: bool) -> None:
        """A `persistent` solve raises it far enough to prove an infeasible LP worth `cutoff`."""
        self._factor = PENALTY.exact_limit if persistent else PENALTY.heuristic_limit
        self._cutoff = abs(cutoff) if persistent and np.isfinite(cutoff) else 0.0

    def raise_(self, needed: bool = False) -> bool:
        """Whether it could. While no column is known, nor is the scale, and it goes as far as costs can."""
        pool = self._pool
        limit = self._factor * max(pool.problem.penalty, np.abs(pool.cost).max(initial=0), self._cutoff)
        if self.value >= (max(limit, 10 * LARGEST_COST) if needed or self.unlimited or not len(pool) else limit):
            return False
        self.value = max(
            self.value * (PENALTY.growth if self.value < limit else PENALTY.fast_growth),
            PENALTY.least * pool.least_cost,
        )
        return True

    def lower(self, lp: LpSolution, exact: bool) -> bool:
        """Whether it has come down, because it was far more than this LP needs."""
        pool, excess = self._pool, PENALTY.exact_excess if exact else PENALTY.heuristic_excess
        needed = max(float(np.abs(pool.cost[lp.columns]).max(initial=0)), pool.least_cost)
        if not (lp.feasible and 0 < 2 * needed < self._lowered_to):
            return False
        drowned = self.value > PENALTY.most_excess * needed
        if not drowned and min(self.value, np.abs(lp.duals * pool.row_units).max()) <= excess * needed:
            return False
        self.value, self._lowered_to = 4 * needed, needed
        return True
