"""The best solution and the best bound of a search."""

import math
from collections.abc import Sequence
from typing import Literal

from colgen.core.precision import ROUNDING, Bound, grain_of, is_optimal, off_step
from colgen.engine.branching.node import Node
from colgen.engine.column import MOST_COPIES, Column, copies
from colgen.engine.master.lp import LpSolution
from colgen.engine.pool import ColumnPool
from colgen.errors import BrokenPromise

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

_DOUBT = 1e-6  # of a solution's size. A promise that it breaks by less may only have been rounded.


class Incumbent:
    """Every solution and bound is held against the problem's promises."""

    def __init__(self, pool: ColumnPool) -> None:
        self._pool, self._problem = pool, pool.problem
        self.columns: tuple[Column, ...] | None = None
        self.value, self._size = math.inf, 0.0
        self._proven = Bound.given(self._problem.bound)
        self._concluded = False

    def offer(self, node: Node, columns: Sequence[Column]) -> None:
        """Takes these columns, with those that the node has fixed, if they are a better solution."""
        leaf = node.fixing(columns)
        if leaf.satisfied:
            size = math.fsum(abs(column.cost) for column in leaf.fixed)
            self._check_promises(leaf.fixed_cost, size)
            if leaf.fixed_cost < self.value - ROUNDING / 8 * size:
                self.columns, self.value, self._size = leaf.fixed, leaf.fixed_cost, size

    def offer_if_whole(self, node: Node, lp: LpSolution) -> None:
        """The same for the solution of the node's LP."""
        if lp.feasible and not lp.fractional and lp.value - lp.error < self.value and lp.amounts.sum() <= MOST_COPIES:
            columns = copies(self._pool.batch.columns(lp.columns), lp.amounts)
            if math.fsum(column.cost for column in (*node.fixed, *columns)) < self.value:
                self.offer(node, columns)

    def _check_promises(self, cost: float, size: float) -> None:
        problem, doubt = self._problem, _DOUBT * max(size, self._pool.least_cost)
        step, found = problem.cost_step, f"a solution costs {cost:.15g}"
        if cost + doubt < problem.bound:
            raise BrokenPromise(f"bound is {problem.bound:.15g}, but {found}")
        if cost - doubt > problem.ceiling:
            raise BrokenPromise(f"ceiling is {problem.ceiling:.15g}, but {found}")
        if step and off_step(cost, step, min(1e-3 * step, max(doubt, 1e-12 * step)) + 4 * ROUNDING * size):
            raise BrokenPromise(f"cost_step is {step:.15g}, but {found}, which is no multiple of it")
        if cost + 10 * doubt < self._proven.low:
            raise BrokenPromise(
                f"the pricer's bounds prove that no solution costs under {self.bound:.15g}, but {found}"
            )

    def prove(self, bound: Bound) -> None:
        self._proven = max(self._proven, bound)

    def conclude(self, bound: float) -> None:
        """Takes the bound of a search that has left nothing out. If that is close enough, the search is over."""
        self.prove(Bound(bound, bound))
        self._concluded = self._within_tolerance

    @property
    def bound(self) -> float:
        return min(self._proven.rounded(self._pool.step).low, self.value)

    @property
    def limit(self) -> float:
        """A node whose bound reaches this holds no better solution."""
        ceiling = self._problem.ceiling
        return self.value if self.columns is not None else ceiling + 1e-3 * (self._problem.penalty + abs(ceiling))

    @property
    def cutoff(self) -> float:
        """A better solution costs less than this."""
        return self.limit - (0 if self.columns is None else 0.99 * self._pool.step)

    @property
    def closed(self) -> bool:
        """Whether more search would be in vain."""
        return self._concluded or self._proven.rounded(self._pool.step).high >= self.limit

    @property
    def nearly_closed(self) -> bool:
        return self.value - self.bound <= 1e-9 * self._size

    @property
    def status(self) -> Status:
        proven = self.closed and self._within_tolerance
        if self.columns is None:
            return "infeasible" if proven else "unknown"
        return "optimal" if proven else "feasible"

    @property
    def _within_tolerance(self) -> bool:
        if self.columns is None:
            return self.bound == math.inf or self.bound > self._problem.ceiling + _DOUBT * abs(self._problem.ceiling)
        grain = grain_of([*self._pool.cost, *(column.cost for column in set(self.columns))])
        seen = bool(self._size or self._pool.least_cost)  # Without a cost but zero, nothing tells what is small.
        return is_optimal(self.value, self.bound, self._size, grain * seen, self._pool.step)
