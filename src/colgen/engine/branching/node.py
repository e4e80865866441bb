"""A node of the search tree: the problem that is left after some decisions."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from colgen.core.precision import limit_slack
from colgen.engine.column import Column
from colgen.engine.pool import ColumnPool
from colgen.engine.problem import Problem, no_pairs
from colgen.kernels.arrays import Flags, Floats, Longs
from dca import Partition


@dataclass(frozen=True, eq=False)
class Node:
    """`lower` and `upper` hold the problem's rows and then its groups. `pairs` links the tasks that must follow."""

    lower: Floats
    upper: Floats
    pairs: Partition
    slack: Floats  # by how much the lower limits may be passed, and the upper ones
    fixed: tuple[Column, ...] = ()
    fixed_cost: float = 0.0
    forbidden: Longs = field(default_factory=no_pairs)  # as in Links
    excluded: Longs = field(default_factory=no_pairs)
    depth: int = 0  # the number of decisions

    @classmethod
    def root(cls, problem: Problem) -> "Node":
        lower, upper = limits = problem.limits.T.copy()
        return cls(lower, upper, Partition(np.full(problem.rows, -1)), limit_slack(limits))

    @property
    def rows(self) -> int:
        return len(self.pairs.successor)

    @property
    def open(self) -> Flags:
        """The rows and groups that a column may still use."""
        return self.upper > self.slack[1]

    @property
    def satisfied(self) -> bool:
        return bool((self.lower <= self.slack[0]).all() and (self.upper >= -self.slack[1]).all())

    def fixing(self, columns: Iterable[Column]) -> "Node":
        """Takes as many of these columns, in order, as fit together."""
        lower, upper, fixed = self.lower.copy(), self.upper.copy(), []
        for column, copies in groupby(columns):
            rows, weights = self._use(column)
            count = int(min(len(list(copies)), ((upper[rows] + self.slack[1, rows]) / weights).min()))
            if count > 0:
                lower[rows] -= count * weights
                upper[rows] -= count * weights
                fixed += [column] * count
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

    def counting(self, group: int, least: float, most: float) -> "Node":
        """Narrows the number of further columns of a group."""
        lower, upper, row = self.lower.copy(), self.upper.copy(), self.rows + group
        lower[row], upper[row] = max(lower[row], least), min(upper[row], most)
        return replace(self, lower=lower, upper=upper, depth=self.depth + 1)

    def forbidding(self, before: int, after: int) -> "Node":
        return replace(self, forbidden=np.vstack((self.forbidden, [before, after])), depth=self.depth + 1)

    def excluding(self, task: int, groups: list[int]) -> "Node":
        excluded = np.vstack((self.excluded, [[task, group] for group in groups]))
        return replace(self, excluded=excluded, depth=self.depth + 1)

    def allows(self, pool: ColumnPool, first: int = 0) -> Flags:
        """Which of the pool's columns, from number `first` on, respect the decisions."""
        closed, paths = ~self.open, pool.paths.take(np.arange(first, len(pool)))
        free = (paths.sums(closed.astype(float)) == 0) & ~closed[self.rows + pool.group[first:]]
        if len(self.forbidden):
            owner, before, after = paths.pairs()
            free[owner[np.isin(before * self.rows + after, self.forbidden @ [self.rows, 1])]] = False
        if len(self.excluded):
            keys = pool.group[first + paths.owner] * self.rows + paths.tasks
            free[paths.owner[np.isin(keys, self.excluded @ [1, self.rows])]] = False
        return free & (self.pairs.degrees(paths) == 0)
