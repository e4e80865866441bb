"""The price of the master's artificial columns, which caps its duals.

It starts low, which steadies them, and rises only while those columns are in use.
"""

import numpy as np

from colgen.core.precision import LARGEST_COST
from colgen.engine.master.lp import LpSolution
from colgen.engine.pool import ColumnPool

_ANCHORED = 0.1  # of the usual price, around duals that are known to be good
_LEAST = 0.01  # of the cheapest column. Far under that, no real column is worth taking.
_GROWTH, _FAST_GROWTH = 3, 30
_HEURISTIC_LIMIT, _EXACT_LIMIT = 30, 1e5  # times the dearest known column
_HEURISTIC_EXCESS, _EXACT_EXCESS = 2.0**13, 2.0**7  # Duals so far above the costs in use would drown their differences.
_MOST_EXCESS = 2.0**24  # So would a penalty, in the unit that HiGHS must be given for it.


class Penalty:
    """One serves a node and the dive under it."""

    def __init__(self, pool: ColumnPool, anchored: bool) -> None:
        self._pool, self._lowered_to = pool, np.inf
        self.value = max(pool.problem.penalty * (_ANCHORED if anchored else 1), _LEAST * pool.least_cost)
        self.unlimited = False
        self.aim(np.inf, False)

    def aim(self, cutoff: float, persistent: bool) -> None:
        """A `persistent` solve raises it far enough to prove an infeasible LP worth `cutoff`."""
        self._factor = _EXACT_LIMIT if persistent else _HEURISTIC_LIMIT
        self._cutoff = abs(cutoff) if persistent and np.isfinite(cutoff) else 0.0

    def raise_(self, needed: bool = False) -> bool:
        """Whether it could. While no column is known, nor is the scale, and it goes as far as costs can."""
        pool = self._pool
        limit = self._factor * max(pool.problem.penalty, np.abs(pool.cost).max(initial=0), self._cutoff)
        if self.value >= (max(limit, 10 * LARGEST_COST) if needed or self.unlimited or not len(pool) else limit):
            return False
        self.value = max(self.value * (_GROWTH if self.value < limit else _FAST_GROWTH), _LEAST * pool.least_cost)
        return True

    def lower(self, lp: LpSolution, exact: bool) -> bool:
        """Whether it has come down, because it was far more than this LP needs."""
        pool, excess = self._pool, _EXACT_EXCESS if exact else _HEURISTIC_EXCESS
        needed = max(float(np.abs(pool.cost[lp.columns]).max(initial=0)), pool.least_cost)
        if not (lp.feasible and 0 < 2 * needed < self._lowered_to):
            return False
        drowned = self.value > _MOST_EXCESS * needed
        if not drowned and min(self.value, np.abs(lp.duals * pool.row_units).max()) <= excess * needed:
            return False
        self.value, self._lowered_to = 4 * needed, needed
        return True
