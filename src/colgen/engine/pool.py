"""The columns known so far."""

from collections.abc import Iterable

import numpy as np

from colgen.engine.problem import Column, Floats, Ints
from dca import Paths


class Pool:
    """Columns are numbered in order of arrival, until `keep` renumbers them."""

    def __init__(self) -> None:
        self.columns: list[Column] = []
        self._number: dict[Column, int] = {}
        self.paths = Paths.of([])
        self.cost: Floats = np.empty(0)
        self.group: Ints = np.empty(0, np.int64)

    def __len__(self) -> int:
        return len(self.columns)

    def add(self, columns: Iterable[Column]) -> Ints:
        """Returns the columns' numbers; a known column keeps its own."""
        known, numbers = len(self.columns), []
        for column in columns:
            numbers.append(self._number.setdefault(column, len(self.columns)))
            if numbers[-1] == len(self.columns):
                self.columns.append(column)
        if new := self.columns[known:]:
            paths = Paths.of([column.rows for column in new])
            first = np.concatenate((self.paths.first, paths.first[1:] + self.paths.first[-1]))
            self.paths = Paths(first, np.concatenate((self.paths.tasks, paths.tasks)))
            self.cost = np.concatenate((self.cost, [column.cost for column in new]))
            self.group = np.concatenate((self.group, [column.group for column in new]))
        return np.array(numbers, np.int64)

    def keep(self, numbers: Ints) -> Ints:
        """Forgets all other columns. Returns the new number of each old one, or -1."""
        renumbered = np.full(len(self), -1)
        renumbered[numbers] = np.arange(len(numbers))
        self.columns = [self.columns[k] for k in numbers.tolist()]
        self._number = {column: k for k, column in enumerate(self.columns)}
        self.paths, self.cost, self.group = self.paths.take(numbers), self.cost[numbers], self.group[numbers]
        return renumbered

    def reduced_costs(self, duals: Floats, group_duals: Floats) -> Floats:
        return self.cost - group_duals[self.group] - self.paths.sums(duals)
