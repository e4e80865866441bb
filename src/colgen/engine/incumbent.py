"""The best solution and the best bound of a search."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Literal

import numpy as np

from colgen.core.control import Control
from colgen.core.precision import ROUNDING, Bound, grain_of, is_optimal, off_step
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.column import MOST_COPIES, Column, copies
from colgen.engine.cutting.cut import Row
from colgen.engine.cutting.table import CutTable
from colgen.engine.master.lp import LpSolution
from colgen.engine.pool import ColumnPool
from colgen.errors import BrokenPromise
from colgen.kernels.arrays import Floats

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

_DOUBT = 1e-6  # of a solution's size. A promise that it breaks by less may only have been rounded.


class Incumbent:
    """Every solution and bound is held against the problem's promises."""

    def __init__(self, pool: ColumnPool, control: Control | None = None) -> None:
        self._pool, self._problem, self._control = pool, pool.problem, control or Control()
        self.columns: tuple[Column, ...] | None = None
        self.value, self._size = math.inf, 0.0
        self._proven = Bound.given(self._problem.bound)
        self._concluded = False
        self.variables = np.empty(0)
        self._completed: set[frozenset[tuple[Column, int]]] = set()  # the columns for which a MIP has sought variables
        self._cuts: list[Row] = []  # the user's, which every solution must keep

    def offer(self, node: Node, columns: Sequence[Column], known: Floats | None = None) -> None:
        """Takes these columns, with those that the node has fixed, if they are a better solution.

        The values of the whole variables are sought, unless they are `known`.
        """
        leaf = node.fixing(columns)
        variables, satisfied = self._problem.variables, leaf.satisfied
        values: Floats | None = np.empty(0)
        satisfied[: node.rows] |= variables.rows_used
        if not satisfied.all():
            return
        if variables.size:
            values = variables.cheapest(leaf.lower[: node.rows], leaf.upper[: node.rows], self._control, known)
        if values is None:
            return
        terms = [*(column.cost for column in leaf.fixed), *(variables.cost * values).tolist()]
        cost, size = math.fsum(terms), math.fsum(map(abs, terms))
        self._check_promises(cost, size)
        if cost < self.value - ROUNDING / 8 * size:
            self.columns, self.variables, self.value, self._size = leaf.fixed, values, cost, size
            self._check_cuts(self._cuts)

    def note_cuts(self, cuts: Sequence[Row]) -> None:
        self._cuts += cuts
        self._check_cuts(cuts)

    def _check_cuts(self, cuts: Sequence[Row]) -> None:
        if cuts and self.columns is not None:
            table = CutTable(self._problem.view, cuts)
            terms = np.vstack(
                (table.dense(Batch.listing(self.columns)), table.of_variables.toarray().T * self.variables[:, None])
            )
            totals, (lower, upper) = terms.sum(axis=0), table.limits
            broken = np.maximum(lower - totals, totals - upper) > _DOUBT * (1 + np.abs(terms).sum(axis=0))
            for k in np.flatnonzero(broken).tolist():
                raise BrokenPromise(
                    f"cut {cuts[k].name!r:.60} has the limits {lower[k]:g} and {upper[k]:g}, but a solution has "
                    f"{totals[k]:g} there; a cut must hold for every solution"
                )

    def offer_if_whole(self, node: Node, lp: LpSolution) -> None:
        """The same for the solution of the node's LP."""
        if lp.feasible and not lp.fractional and lp.value - lp.error < self.value and lp.amounts.sum() <= MOST_COPIES:
            columns = copies(self._pool.batch.columns(lp.columns), lp.amounts)
            if len(lp.variables) and self._problem.variables.fractional(lp.variables).any():
                if (key := frozenset(Counter((*node.fixed, *columns)).items())) not in self._completed:
                    self._completed.add(key)
                    self.offer(node, columns)
            elif len(lp.variables) or math.fsum(column.cost for column in (*node.fixed, *columns)) < self.value:
                self.offer(node, columns, lp.variables)

    def _check_promises(self, cost: float, size: float) -> None:
        problem, doubt = self._problem, _DOUBT * max(size, self._pool.least_cost)
        turned, least = problem.view.turned, problem.view.sign == 1
        step, found = problem.cost_step, f"a solution {'costs' if least else 'gains'} {turned(cost):.15g}"
        if cost + doubt < problem.bound:
            raise BrokenPromise(f"bound is {turned(problem.bound):.15g}, but {found}")
        if cost - doubt > problem.ceiling:
            raise BrokenPromise(f"ceiling is {turned(problem.ceiling):.15g}, but {found}")
        if step and off_step(cost, step, min(1e-3 * step, max(doubt, 1e-12 * step)) + 4 * ROUNDING * size):
            raise BrokenPromise(f"cost_step is {step:.15g}, but {found}, which is no multiple of it")
        if cost + 10 * doubt < self._proven.low:
            claim = f"no solution {'costs under' if least else 'gains over'} {turned(self.bound):.15g}"
            raise BrokenPromise(f"the pricer's bounds prove that {claim}, but {found}")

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
        grain = grain_of(
            [*self._pool.cost, *self._problem.variables.cost, *(column.cost for column in set(self.columns))]
        )
        seen = bool(self._size or self._pool.least_cost)  # Without a cost but zero, nothing tells what is small.
        return is_optimal(self.value, self.bound, self._size, grain * seen, self._pool.step)
