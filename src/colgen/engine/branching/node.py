"""A node of the search tree: the problem that is left after some decisions."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from colgen.core.precision import limit_slack
from colgen.engine.batch import Batch
from colgen.engine.column import Column
from colgen.engine.cutting.cut import Row
from colgen.engine.cutting.table import CutTable
from colgen.engine.pool import ColumnPool
from colgen.engine.pricers.ready import Scope
from colgen.engine.problem import Problem
from colgen.engine.request import keeps_pairs, no_pairs
from colgen.kernels.arrays import Flags, Floats, Longs
from dca import Partition


@dataclass(frozen=True, eq=False)
class Node:
    """`lower` and `upper` hold the problem's rows, its groups and the `cuts`. `pairs` links tasks that must follow."""

    lower: Floats
    upper: Floats
    pairs: Partition
    slack: Floats  # by how much the lower limits may be passed, and the upper ones
    stays_open: Flags  # beside the limits, and as in Problem
    may_fall: Flags
    cuts: CutTable
    variables: Floats  # their least values, and their most
    fixed: tuple[Column, ...] = ()
    fixed_cost: float = 0.0
    forbidden: Longs = field(default_factory=no_pairs)  # as in Links
    excluded: Longs = field(default_factory=no_pairs)
    together: Longs = field(default_factory=no_pairs)
    apart: Longs = field(default_factory=no_pairs)
    scope: Scope | None = None  # prices in place of the problem's pricer
    depth: int = 0  # the number of decisions

    @classmethod
    def root(cls, problem: Problem) -> "Node":
        lower, upper = limits = problem.limits.T.copy()
        stays_open, may_fall = (np.pad(own, (0, problem.groups)) for own in (problem.stays_open, problem.may_fall))
        pairs, variables = Partition(np.full(problem.rows, -1)), problem.variables.limits
        return cls(lower, upper, pairs, limit_slack(limits), stays_open, may_fall, problem.no_cuts, variables)

    @property
    def groups(self) -> slice:
        """Their places among the limits, and among prices."""
        return slice(self.rows, len(self.lower) - len(self.cuts))

    @property
    def rows(self) -> int:
        return len(self.pairs.successor)

    @property
    def listed(self) -> bool:
        """Whether its pricer only looks through a list."""
        return self.scope is not None and self.scope.listed is not None

    @property
    def open(self) -> Flags:
        """The rows, groups and cuts that a column may still use."""
        return (self.upper > self.slack[1]) | self.stays_open

    @property
    def satisfied(self) -> Flags:
        """By row and group, whether the fixed columns alone keep its limits."""
        return ((self.lower <= self.slack[0]) & (self.upper >= -self.slack[1]))[: self.groups.stop]

    def fixing(self, columns: Iterable[Column]) -> "Node":
        """Takes as many of these columns, in order, as fit together."""
        lower, upper, fixed = self.lower.copy(), self.upper.copy(), []
        give = np.where(self.may_fall, np.inf, self.slack[1])
        for column, copies in groupby(columns):
            rows, weights = self._use(column)
            count = int(min(len(list(copies)), ((upper[rows] + give[rows]) / np.abs(weights).clip(1e-300)).min()))
            if count > 0:
                lower[rows] -= count * weights
                upper[rows] -= count * weights
                fixed += [column] * count
        if len(self.cuts) and fixed:
            used = self.cuts.dense(Batch.listing(fixed)).sum(axis=0)
            lower[self.groups.stop :] -= used
            upper[self.groups.stop :] -= used
        pairs = Partition(np.where((upper > self.slack[1])[: self.rows], self.pairs.successor, -1))
        cost, depth = math.fsum(column.cost for column in (*self.fixed, *fixed)), self.depth + len(fixed)
        return replace(
            self, lower=lower, upper=upper, pairs=pairs, fixed=(*self.fixed, *fixed), fixed_cost=cost, depth=depth
        )

    def _use(self, column: Column) -> tuple[Longs, Floats]:
        """Its rows and its group, each once, and what it adds to them."""
        rows = [*column.rows, self.rows + column.group]
        weights = np.ones(len(rows)) if column.weights is None else np.array([*column.weights, 1.0])
        if len(set(rows)) == len(rows):
            return np.array(rows), weights
        distinct, place = np.unique(rows, return_inverse=True)
        return distinct, np.bincount(place, weights).astype(float)

    def joining(self, pairs: Iterable[Sequence[int]]) -> "Node":
        """Makes as many of these pairs, in order, follow each other as can."""
        successor, taken, free = self.pairs.successor.copy(), self.pairs.predecessor >= 0, self.open
        for before, after in pairs:
            last = after
            while successor[last] >= 0:
                last = successor[last]
            if successor[before] < 0 and not taken[after] and last != before and free[before] and free[after]:
                successor[before], taken[after] = after, True
        return replace(
            self, pairs=Partition(successor), depth=self.depth + int((successor != self.pairs.successor).sum())
        )

    def limiting(self, row: int, least: float, most: float) -> "Node":
        """Narrows what further columns add to a row or a group. It stays in the master, whose dual enforces that."""
        lower, upper, stays_open = self.lower.copy(), self.upper.copy(), self.stays_open.copy()
        lower[row], upper[row], stays_open[row] = max(lower[row], least), min(upper[row], most), True
        return replace(self, lower=lower, upper=upper, stays_open=stays_open, depth=self.depth + 1)

    def bounding(self, variable: int, least: float, most: float) -> "Node":
        limits = self.variables.copy()
        limits[:, variable] = max(limits[0, variable], least), min(limits[1, variable], most)
        return replace(self, variables=limits, depth=self.depth + 1)

    def with_cuts(self, cuts: Iterable[Row]) -> "Node":
        """In place of those that it has."""
        table, base = CutTable(self.cuts.view, cuts), self.groups.stop
        limits = table.limits - (table.dense(Batch.listing(self.fixed)).sum(axis=0) if self.fixed else 0)
        lower, upper = np.hstack(([self.lower[:base], self.upper[:base]], limits))
        free = np.full(len(table), True)
        stays_open, may_fall = (np.append(own[:base], free) for own in (self.stays_open, self.may_fall))
        slack = np.hstack((self.slack[:, :base], 0 * np.isfinite(limits)))
        return replace(
            self, lower=lower, upper=upper, slack=slack, stays_open=stays_open, may_fall=may_fall, cuts=table
        )

    def places_in(self, other: "Node") -> Longs:
        """Where each row, group and cut stands among another node's, or -1."""
        base, places = self.groups.stop, self.cuts.places_in(other.cuts)
        return np.append(np.arange(base), np.where(places < 0, -1, base + places))

    def pairing(self, pair: Sequence[int], together: bool) -> "Node":
        name = "together" if together else "apart"
        return replace(self, **{name: np.vstack((getattr(self, name), pair))}, depth=self.depth + 1)  # type: ignore[arg-type]

    def forbidding(self, before: int, after: int) -> "Node":
        return replace(self, forbidden=np.vstack((self.forbidden, [before, after])), depth=self.depth + 1)

    def excluding(self, task: int, groups: list[int]) -> "Node":
        excluded = np.vstack((self.excluded, [[task, group] for group in groups]))
        return replace(self, excluded=excluded, depth=self.depth + 1)

    def allows(self, pool: ColumnPool, first: int = 0) -> Flags:
        """Which of the pool's columns, from number `first` on, respect the decisions."""
        batch = pool.batch.take(np.arange(first, len(pool))) if first else pool.batch
        closed, paths = ~self.open, batch.paths
        free = (paths.sums(closed.astype(float)) == 0) & ~closed[self.rows + pool.group[first:]]
        if len(self.forbidden):
            owner, before, after = paths.pairs()
            free[owner[np.isin(before * self.rows + after, self.forbidden @ [self.rows, 1])]] = False
        if len(self.excluded):
            keys = pool.group[first + paths.owner] * self.rows + paths.tasks
            free[paths.owner[np.isin(keys, self.excluded @ [1, self.rows])]] = False
        if len(self.together) or len(self.apart):
            free &= keeps_pairs(batch, self.together, self.apart)
        if self.scope is not None:
            free &= self.scope.allows(batch)
        return free & (self.pairs.degrees(paths) == 0) if len(self.pairs) < self.rows else free
