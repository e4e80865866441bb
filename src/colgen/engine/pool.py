"""The columns known so far."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from scipy import sparse

from colgen.arrays import Floats, Longs
from colgen.engine.problem import Column, Problem
from colgen.errors import InputError
from dca import Paths


class Pool:
    """Columns are numbered in order of arrival, until `keep` renumbers them."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.columns: list[Column] = []
        self._number: dict[Column, int] = {}
        self.paths = Paths.of([])
        self.cost: Floats = np.empty(0)
        self.group: Longs = np.empty(0, np.int64)
        self._weights: Floats = np.empty(0)  # beside paths.tasks

    def __len__(self) -> int:
        return len(self.columns)

    def add(self, columns: Iterable[Column]) -> Longs:
        """Returns the columns' numbers; a known column keeps its own."""
        known, numbers = len(self.columns), []
        for column in columns:
            if type(column.rows) is not tuple or column.weights is not None:
                column = _frozen(column)
            numbers.append(self._number.setdefault(column, len(self.columns)))
            if numbers[-1] == len(self.columns):
                self.columns.append(column)
        if len(self.columns) > known:
            self._append(self.columns[known:])
        return np.array(numbers, np.int64)

    def _append(self, new: list[Column]) -> None:
        paths, problem = Paths.of([column.rows for column in new]), self._problem
        cost, group = np.array([column.cost for column in new], float), np.array([column.group for column in new])
        weights = np.ones(len(paths.tasks))
        for k, column in enumerate(new):
            if column.weights is not None:
                weights[paths.first[k] : paths.first[k + 1]] = column.weights
        _refuse(new, ~np.isfinite(cost), "its cost is not finite")
        _refuse(new, (group < 0) | (group >= problem.groups), f"there are only {problem.groups} groups")
        _refuse(new, (paths.tasks < 0) | (paths.tasks >= problem.rows), f"there are only {problem.rows} rows", paths)
        _refuse(new, ~((weights > 0) & (weights < np.inf)), "weights must be positive and finite", paths)
        _refuse(new, problem.is_task[paths.tasks] & (weights != 1), "the weight of a task must be 1", paths)
        first = np.concatenate((self.paths.first, paths.first[1:] + self.paths.first[-1]))
        self.paths = Paths(first, np.concatenate((self.paths.tasks, paths.tasks)))
        self.cost, self.group = np.concatenate((self.cost, cost)), np.concatenate((self.group, group))
        self._weights = np.concatenate((self._weights, weights))

    def keep(self, numbers: Longs) -> Longs:
        """Forgets all other columns. Returns the new number of each old one, or -1."""
        renumbered = np.full(len(self), -1)
        renumbered[numbers] = np.arange(len(numbers))
        self.columns = [self.columns[k] for k in numbers.tolist()]
        self._number = {column: k for k, column in enumerate(self.columns)}
        self._weights = self._weights[self._entries(numbers).tasks]
        self.paths, self.cost, self.group = self.paths.take(numbers), self.cost[numbers], self.group[numbers]
        return renumbered

    def _entries(self, numbers: Longs) -> Paths:
        return Paths(self.paths.first, np.arange(len(self.paths.tasks))).take(numbers)

    def reduced_costs(self, duals: Floats) -> Floats:
        """`duals` is by row and then by group."""
        rows = self._problem.rows
        matrix = sparse.csr_array((self._weights, self.paths.tasks, self.paths.first), shape=(len(self), rows))
        return self.cost - duals[rows + self.group] - matrix @ duals[:rows]

    def matrix(self, numbers: Longs, row_of: Longs) -> Any:
        """These columns, with each row and group moved to `row_of` it, or left out where that is -1."""
        entries = self._entries(numbers)
        rows = row_of[np.concatenate((self.paths.tasks[entries.tasks], self._problem.rows + self.group[numbers]))]
        owner, kept = np.concatenate((entries.owner, np.arange(len(numbers)))), rows >= 0
        weights = np.concatenate((self._weights[entries.tasks], np.ones(len(numbers))))
        return sparse.csc_array((weights[kept], (rows[kept], owner[kept])), shape=(row_of.max() + 1, len(numbers)))


def _frozen(column: Column) -> Column:
    weights = None if column.weights is None else tuple(map(float, column.weights))
    if weights is not None and len(weights) != len(column.rows):
        raise InputError(f"{column}: it needs one weight for each of its rows")
    return column._replace(rows=tuple(map(int, column.rows)), weights=weights)


def _refuse(columns: list[Column], bad: np.ndarray, cause: str, by_entry: Paths | None = None) -> None:
    if bad.any():
        raise InputError(f"{columns[bad.argmax() if by_entry is None else by_entry.owner[bad.argmax()]]}: {cause}")
