"""The columns known so far."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any

import numpy as np
from scipy import sparse

from colgen.core.precision import LARGEST_WEIGHT, off_step
from colgen.engine.batch import Batch, check_places, places
from colgen.engine.column import Column
from colgen.engine.cutting.table import Coefficients, CutTable
from colgen.engine.problem import Problem
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats, Longs


class ColumnPool:
    """Columns are numbered in order of arrival, until `keep` renumbers them.

    It also learns the problem's scale, from every column that it has seen.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._hold(Batch.listing(()))
        self._number: dict[int, int] = {}  # by key
        self._in_cuts = Coefficients(problem.no_cuts, None)
        self.least_weight, self._most_weight = np.full(problem.rows, np.inf), np.zeros(problem.rows)
        self.least_cost = 0.0  # in magnitude, of those that are not zero
        self.step = problem.cost_step  # It is given up once a column is off it, since a solution may be too.
        self.tasks_first = True  # whether every column lists its tasks first, as it should
        entries = problem.variables.matrix.tocoo()
        self._learn_scale(problem.variables.cost, entries.row, entries.data)
        self.step = problem.cost_step  # A variable's cost may be off it.

    _entries: Any  # the weights as a sparse matrix, once they have been needed

    def _hold(self, batch: Batch) -> None:
        self.batch, self.cost, self.group, self.paths = (
            batch,
            batch.cost * self.problem.has_costs,
            batch.group,
            batch.paths,
        )
        self._entries = None

    def __len__(self) -> int:
        return self.batch.size

    def add(self, columns: Iterable[Column] | Batch) -> Longs:
        """Takes columns that are `frozen`, and returns their numbers.

        One that differs from a known column in its data at most gets that one's number, unless cuts may read the data.
        """
        batch = columns if isinstance(columns, Batch) else Batch.listing(columns)
        keys = batch.keys(self.problem.keeps_data)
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
        check_places(new, problem.rows, problem.groups)
        is_task, wrong = problem.is_task[entries], (weights <= 0) & ~problem.signed[entries]
        self._refuse(new, wrong, "weights must be positive, unless the row is among the problem's signed rows")
        self._refuse(new, np.abs(weights) >= LARGEST_WEIGHT, "weights must be under 1e15")
        uneven, unless = problem.is_item[entries] & (weights != 1), "must be 1, unless it is among the signed rows"
        self._refuse(new, uneven & is_task, f"the weight of a task {unless}")
        self._refuse(new, uneven, f"the weight in a row on which groups, pairs or subset-row cuts rely {unless}")
        self.tasks_first &= not (is_task[1:] & ~is_task[:-1] & (owner[1:] == owner[:-1])).any()
        self._learn_scale(new.cost * problem.has_costs, entries, weights)
        self._in_cuts = self._in_cuts.followed_by(new)
        self._hold(self.batch.joined(new))

    def _refuse(self, batch: Batch, wrong: Flags, cause: str) -> None:
        for entry in np.flatnonzero(wrong)[:1]:
            view, column = self.problem.view, batch.column(batch.paths.owner[entry])
            raise InputError(f"{view.outward(column)!s:.200}, in {view.rows.text(batch.paths.tasks[entry])}: {cause}")

    def use_cuts(self, table: CutTable) -> None:
        """Prices and rows beyond the problem's rows and groups now stand for these."""
        self._in_cuts = self._in_cuts.in_table(table, self.batch)

    def _learn_scale(self, cost: Floats, rows: Longs, weights: Floats) -> None:
        rows, weights = rows[weights != 0], np.abs(weights[weights != 0])
        np.minimum.at(self.least_weight, rows, weights)
        np.maximum.at(self._most_weight, rows, weights)
        if cost.any():
            self.least_cost = min(self.least_cost or np.inf, float(np.abs(cost[cost != 0]).min()))
        if self.step and off_step(cost, self.step, np.minimum(1e-6 * np.abs(cost), 1e-8 * self.step)).any():
            self.step = 0.0

    @property
    def row_units(self) -> Floats:
        """By row, group and cut, a power of 256 that brings its weights near 1, which suits HiGHS's tolerances."""
        lower = self.problem.limits[: self.problem.rows, 0]
        sizes = np.where(lower > 0, np.minimum(lower, 1.0), 1.0)
        used = self._most_weight > 0
        sizes[used] = np.sqrt(self._most_weight[used]) * np.sqrt(self.least_weight[used])
        sizes = np.maximum(sizes, np.maximum(lower / LARGEST_WEIGHT, 1e-100))
        return np.append(256.0 ** np.round(np.log2(sizes) / 8), np.ones(self.problem.groups + len(self._in_cuts.table)))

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
        self._in_cuts = self._in_cuts.take(numbers)
        self._number = dict(zip(self.batch.keys(self.problem.keeps_data).tolist(), range(len(self)), strict=True))
        return renumbered

    def net_costs(self, prices: Floats) -> Floats:
        """Each column's cost, less the duals of its rows, and those of the cuts if the `prices` go on so far."""
        rows, base = self.problem.rows, len(self.problem.limits)
        if self._entries is None:
            arrays = self.batch.weights, self.paths.tasks, self.paths.first
            self._entries = sparse.csr_array(arrays, shape=(len(self), rows))
        net = self.cost - self._entries @ prices[:rows]
        return net - self._in_cuts.matrix @ prices[base:] if len(prices) > base else net

    def reduced_costs(self, duals: Floats) -> Floats:
        """`duals` is by row, then by group, and then by cut."""
        return self.net_costs(duals) - duals[self.problem.rows + self.group]

    def matrix(self, numbers: Longs, row_of: Longs) -> Any:
        """These columns in `row_units`, with each row, group and cut moved to `row_of` it, or left out for -1."""
        first, entries = places(self.paths.first, numbers)
        each, base = np.arange(len(numbers)), len(self.problem.limits)
        parts = [
            (self.paths.tasks[entries], np.repeat(each, np.diff(first)), self.batch.weights[entries]),
            (self.problem.rows + self.group[numbers], each, np.ones(len(numbers))),
        ]
        if len(row_of) > base:
            cuts = self._in_cuts.matrix[numbers]
            parts.append((base + cuts.indices, np.repeat(each, np.diff(cuts.indptr)), cuts.data))
        return self._moved(parts, row_of, len(numbers))

    def variables_matrix(self, row_of: Longs) -> Any:
        """The same for the problem's variables."""
        own, cuts = self.problem.variables.matrix.tocoo(), self._in_cuts.table.of_variables.tocoo()
        parts = [(own.row, own.col, own.data), (len(self.problem.limits) + cuts.row, cuts.col, cuts.data)]
        return self._moved(parts[: 1 + (len(row_of) > len(self.problem.limits))], row_of, own.shape[1])

    def _moved(self, parts: list[Any], row_of: Longs, columns: int) -> Any:
        own, owner, weights = map(np.concatenate, zip(*parts, strict=True))
        rows, weights = row_of[own], weights / self.row_units[own]
        kept = rows >= 0
        return sparse.csc_array((weights[kept], (rows[kept], owner[kept])), shape=(row_of.max() + 1, columns))
