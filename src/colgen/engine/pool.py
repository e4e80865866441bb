"""The columns known so far."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any

import numpy as np
from scipy import sparse

from colgen.core.precision import LARGEST_WEIGHT, off_step
from colgen.engine.batch import Batch, places
from colgen.engine.column import Column
from colgen.engine.problem import Problem
from colgen.errors import InputError
from colgen.kernels.arrays import Floats, Longs


class ColumnPool:
    """Columns are numbered in order of arrival, until `keep` renumbers them.

    It also learns the problem's scale, from every column that it has seen.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._hold(Batch.listing(()))
        self._number: dict[int, int] = {}  # by key
        self.least_weight, self._most_weight = np.full(problem.rows, np.inf), np.zeros(problem.rows)
        self.least_cost = 0.0  # in magnitude, of those that are not zero
        self.step = problem.cost_step  # It is given up once a column is off it, since a solution may be too.
        self.tasks_first = True  # whether every column lists its tasks first, as it should

    def _hold(self, batch: Batch) -> None:
        self.batch, self.cost, self.group, self.paths = batch, batch.cost, batch.group, batch.paths

    def __len__(self) -> int:
        return self.batch.size

    def add(self, columns: Iterable[Column] | Batch) -> Longs:
        """Takes columns that are `frozen`, and returns their numbers.

        One that differs from a known column in its data at most gets that one's number.
        """
        batch = columns if isinstance(columns, Batch) else Batch.listing(columns)
        keys = batch.keys()
        distinct = np.sort(np.unique(keys, return_index=True)[1])
        new = distinct[self._numbers(keys[distinct].tolist()) < 0]
        if len(new):
            self._append(batch.take(new))
            self._number.update(zip(keys[new].tolist(), range(len(self) - len(new), len(self)), strict=True))
        return self._numbers(keys.tolist())

    def _numbers(self, keys: list[int]) -> Longs:
        return np.fromiter(map(self._number.get, keys, repeat(-1)), np.int64, len(keys))

    def _append(self, new: Batch) -> None:
        problem, entries, owner, weights = self.problem, new.paths.tasks, new.paths.owner, new.weights
        check_places(new, problem)
        is_task = problem.is_task[entries]
        _refuse(new, owner[(weights <= 0) | (weights >= LARGEST_WEIGHT)], "weights must be positive, and under 1e15")
        _refuse(new, owner[is_task & (weights != 1)], "the weight of a task must be 1")
        self.tasks_first &= not (is_task[1:] & ~is_task[:-1] & (owner[1:] == owner[:-1])).any()
        self._learn_scale(new.cost, entries, weights)
        self._hold(self.batch.joined(new))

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
        self._hold(self.batch.take(numbers))
        self._number = dict(zip(self.batch.keys().tolist(), range(len(self)), strict=True))
        return renumbered

    def net_costs(self, duals: Floats) -> Floats:
        """Each column's cost, less these duals of its rows."""
        arrays = self.batch.weights, self.paths.tasks, self.paths.first
        return self.cost - sparse.csr_array(arrays, shape=(len(self), len(duals))) @ duals

    def reduced_costs(self, duals: Floats) -> Floats:
        """`duals` is by row and then by group."""
        rows = self.problem.rows
        return self.net_costs(duals[:rows]) - duals[rows + self.group]

    def matrix(self, numbers: Longs, row_of: Longs) -> Any:
        """These columns in `row_units`, with each row and group moved to `row_of` it, or left out where that is -1."""
        first, entries = places(self.paths.first, numbers)
        own = np.concatenate((self.paths.tasks[entries], self.problem.rows + self.group[numbers]))
        rows, each = row_of[own], np.arange(len(numbers))
        owner, kept = np.concatenate((np.repeat(each, np.diff(first)), each)), rows >= 0
        weights = np.concatenate((self.batch.weights[entries], np.ones(len(numbers)))) / self.row_units[own]
        return sparse.csc_array((weights[kept], (rows[kept], owner[kept])), shape=(row_of.max() + 1, len(numbers)))


def check_places(batch: Batch, problem: Problem) -> None:
    """Raises InputError if a column has a row or a group that the problem lacks."""
    rows, groups = batch.paths.tasks, batch.group
    _refuse(batch, np.flatnonzero((groups < 0) | (groups >= problem.groups)), f"there are only {problem.groups} groups")
    _refuse(batch, batch.paths.owner[(rows < 0) | (rows >= problem.rows)], f"there are only {problem.rows} rows")


def _refuse(batch: Batch, bad: Longs, cause: str) -> None:
    if len(bad):
        given = batch.given[bad[0]]
        raise InputError(f"{given if isinstance(given, Column) else batch.column(bad[0])!s:.200}: {cause}")
