"""Columns, as the ordered lists of the tasks that they cover."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from dca._kernels import Floats, Ints


class Paths(NamedTuple):
    """Column k covers tasks[first[k]:first[k + 1]], in that order."""

    first: Ints
    tasks: Ints

    @classmethod
    def of(cls, columns: Sequence[Sequence[int]]) -> "Paths":
        first = np.cumsum([0, *map(len, columns)], dtype=np.int64)
        return cls(first, np.fromiter(chain.from_iterable(columns), np.int64, first[-1]))

    @property
    def owner(self) -> Ints:
        """The column of each entry of `tasks`."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    def take(self, columns: Ints) -> "Paths":
        lengths = self.first[columns + 1] - self.first[columns]
        first = np.concatenate(([0], np.cumsum(lengths)))
        return Paths(first, self.tasks[np.arange(first[-1]) + np.repeat(self.first[columns] - first[:-1], lengths)])

    def sums(self, values: Floats) -> Floats:
        """For each column, the sum of its tasks' values."""
        return np.bincount(self.owner, values[self.tasks], len(self.first) - 1).astype(float, copy=False)

    def pairs(self) -> tuple[Ints, Ints, Ints]:
        """Every two tasks that follow each other: their column, the first task and the second."""
        owner = self.owner
        inner = np.flatnonzero(owner[:-1] == owner[1:])
        return owner[inner], self.tasks[inner], self.tasks[inner + 1]
