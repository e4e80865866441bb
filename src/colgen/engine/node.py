"""A node of the search tree: the problem that is left after some decisions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from colgen.engine.pool import Pool
from colgen.engine.problem import Column, Flags, Floats, Problem
from dca import Partition


@dataclass(frozen=True, eq=False)
class Node:
    """`lower` and `upper` hold the problem's rows and then its groups. `pairs` links the tasks that must follow."""

    lower: Floats
    upper: Floats
    pairs: Partition
    fixed: tuple[Column, ...] = ()
    fixed_cost: float = 0.0

    @classmethod
    def root(cls, problem: Problem) -> "Node":
        lower = np.concatenate((problem.lower, problem.group_lower)).astype(float)
        upper = np.concatenate((problem.upper, problem.group_upper)).astype(float)
        return cls(lower, upper, Partition(np.full(len(problem.lower), -1)))

    @property
    def rows(self) -> int:
        return len(self.pairs.successor)

    @property
    def open(self) -> Flags:
        """The rows and groups that a column may still use."""
        return self.upper > 0.5

    @property
    def satisfied(self) -> bool:
        return bool((self.lower <= 1e-9).all() and (self.upper >= -1e-9).all())

    def fixing(self, columns: Iterable[Column]) -> "Node":
        """Takes as many of these columns, in order, as fit together."""
        lower, upper, fixed = self.lower.copy(), self.upper.copy(), []
        for column in columns:
            rows = [*column.rows, self.rows + column.group]
            np.subtract.at(upper, rows, 1)
            if upper[rows].min() < -1e-9:
                np.add.at(upper, rows, 1)
            else:
                np.subtract.at(lower, rows, 1)
                fixed.append(column)
        pairs = Partition(np.where(upper[: self.rows] > 0.5, self.pairs.successor, -1))
        return Node(lower, upper, pairs, (*self.fixed, *fixed), self.fixed_cost + sum(c.cost for c in fixed))

    def joining(self, pairs: Iterable[tuple[int, int]]) -> "Node":
        """Makes as many of these pairs, in order, follow each other as can."""
        successor, taken, free = self.pairs.successor.copy(), self.pairs.predecessor >= 0, self.open
        for before, after in pairs:
            last = after
            while successor[last] >= 0:
                last = successor[last]
            if successor[before] < 0 and not taken[after] and last != before and free[before] and free[after]:
                successor[before], taken[after] = after, True
        return replace(self, pairs=Partition(successor))

    def allows(self, pool: Pool, first: int = 0) -> Flags:
        """Which of the pool's columns, from number `first` on, respect the decisions."""
        closed, paths = ~self.open, pool.paths.take(np.arange(first, len(pool)))
        free = (paths.sums(closed.astype(float)) == 0) & ~closed[self.rows + pool.group[first:]]
        return free & (self.pairs.degrees(paths) == 0)
