"""The columns known so far."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
from scipy import sparse

from colgen.core.precision import LARGEST_WEIGHT, off_step
from colgen.engine.column import Column
from colgen.engine.problem import Problem
from colgen.errors import InputError
from colgen.kernels.arrays import Floats, Longs
from dca import Paths


class ColumnPool:
    """Columns are numbered in order of arrival, until `keep` renumbers them.

    It also learns the problem's scale, from every column that it has seen.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.columns: list[Column] = []
        self._number: dict[Column, int] = {}
        self.paths = Paths.of([])
        self.cost: Floats = np.empty(0)
        self.group: Longs = np.empty(0, np.int64)
        self._weights: Floats = np.empty(0)  # beside paths.tasks
        self.least_weight, self._most_weight = np.full(problem.rows, np.inf), np.zeros(problem.rows)
        self.least_cost = 0.0  # in magnitude, of those that are not zero
        self.step = problem.cost_step  # It is given up once a column is off it, since a solution may be too.
        self.tasks_first = True  # whether every column lists its tasks first, as it should

    def __len__(self) -> int:
        return len(self.columns)

    def add(self, columns: Iterable[Column]) -> Longs:
        """Takes columns that are `frozen`, and returns their numbers. A known column keeps its own."""
        known, numbers = len(self.columns), []
        for column in columns:
            numbers.append(self._number.setdefault(column, len(self.columns)))
            if numbers[-1] == len(self.columns):
                self.columns.append(column)
        if len(self.columns) > known:
            self._append(self.columns[known:])
        return np.array(numbers, np.int64)

    def _append(self, new: list[Column]) -> None:
        problem, (costs, rows, groups, own_weights, _) = self.problem, zip(*new, strict=True)
        first = np.cumsum([0, *map(len, rows)])
        entries, owner = np.array(list(chain.from_iterable(rows))), np.repeat(np.arange(len(new)), np.diff(first))
        cost, group, weights = np.array(costs, float), np.array(groups), np.ones(len(entries))
        for k, own in enumerate(own_weights):
            if own is not None:
                weights[first[k] : first[k + 1]] = own
        _refuse(new, np.flatnonzero((group < 0) | (group >= problem.groups)), f"there are only {problem.groups} groups")
        _refuse(new, owner[(entries < 0) | (entries >= problem.rows)], f"there are only {problem.rows} rows")
        entries = entries.astype(np.int64)
        is_task = problem.is_task[entries]
        _refuse(new, owner[(weights <= 0) | (weights >= LARGEST_WEIGHT)], "weights must be positive, and under 1e15")
        _refuse(new, owner[is_task & (weights != 1)], "the weight of a task must be 1")
        self.tasks_first &= not (is_task[1:] & ~is_task[:-1] & (owner[1:] == owner[:-1])).any()
        self._learn_scale(cost, entries, weights)
        first = np.concatenate((self.paths.first, first[1:] + self.paths.first[-1]))
        self.paths = Paths(first, np.concatenate((self.paths.tasks, entries)))
        self.cost, self.group = np.concatenate((self.cost, cost)), np.concatenate((self.group, group.astype(np.int64)))
        self._weights = np.concatenate((self._weights, weights))

    def _learn_scale(self, cost: Floats, rows: Longs, weights: Floats) -> None:
        np.minimum.at(self.least_weight, rows, weights)
        np.maximum.at(self._most_weight, rows, weights)
        if cost.any():
            self.least_cost = min(self.least_cost or np.inf, float(np.abs(cost[cost != 0]).min()))
        if self.step and off_step(cost, self.step, np.minimum(1e-6 * np.abs(cost), 1e-8 * self.step)).any():
            self.step = 0.0

    @property
    def row_units(self) -> Floats:
        """For each row and group, a power of 256 that brings its weights near 1, where HiGHS's tolerances are right."""
        lower = self.problem.limits[: self.problem.rows, 0]
        sizes = np.where(lower > 0, np.minimum(lower, 1.0), 1.0)
        used = self._most_weight > 0
        sizes[used] = np.sqrt(self._most_weight[used]) * np.sqrt(self.least_weight[used])
        sizes = np.maximum(sizes, np.maximum(lower / LARGEST_WEIGHT, 1e-100))
        return np.append(256.0 ** np.round(np.log2(sizes) / 8), np.ones(self.problem.groups))

    @property
    def weight_spread(self) -> float:
        """The greatest ratio of two weights in one row."""
        return float((self._most_weight / self.least_weight).max(initial=1))

    @property
    def has_ray(self) -> bool:
        """Whether a column of negative cost meets no upper limit."""
        limited = self.problem.limits[:, 1] < np.inf
        free = (self.paths.sums(limited) == 0) & ~limited[self.problem.rows + self.group]
        return bool((free & (self.cost < 0)).any())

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

    def net_costs(self, duals: Floats) -> Floats:
        """Each column's cost, less these duals of its rows."""
        matrix = sparse.csr_array((self._weights, self.paths.tasks, self.paths.first), shape=(len(self), len(duals)))
        return self.cost - matrix @ duals

    def reduced_costs(self, duals: Floats) -> Floats:
        """`duals` is by row and then by group."""
        rows = self.problem.rows
        return self.net_costs(duals[:rows]) - duals[rows + self.group]

    def matrix(self, numbers: Longs, row_of: Longs) -> Any:
        """These columns in `row_units`, with each row and group moved to `row_of` it, or left out where that is -1."""
        entries = self._entries(numbers)
        own = np.concatenate((self.paths.tasks[entries.tasks], self.problem.rows + self.group[numbers]))
        rows, owner = row_of[own], np.concatenate((entries.owner, np.arange(len(numbers))))
        weights, kept = np.concatenate((self._weights[entries.tasks], np.ones(len(numbers)))), rows >= 0
        weights /= self.row_units[own]
        return sparse.csc_array((weights[kept], (rows[kept], owner[kept])), shape=(row_of.max() + 1, len(numbers)))


def _refuse(columns: list[Column], bad: Longs, cause: str) -> None:
    if len(bad):
        raise InputError(f"{columns[bad[0]]!s:.200}: {cause}")
