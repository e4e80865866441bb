"""Many columns as arrays: the form in which a pricer may give them, and the one in which the engine keeps them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colgen.core.precision import LARGEST_COST
from colgen.engine.column import Column, frozen
from colgen.errors import InputError
from colgen.kernels.arrays import Floats, Longs
from dca import Paths


@dataclass(frozen=True, eq=False)
class Columns:
    """Many columns in flat arrays, which the engine takes without a Python loop. See `Column` for their meaning.

    Attributes:
        costs: The cost of each column.
        first: Column k has the rows `rows[first[k]:first[k + 1]]`, so this has one entry more than `costs`.
        rows: The rows of all columns, one column after another.
        groups: The group of each column, or one for all.
        weights: One beside each entry of `rows`. None means all 1.
        data: Whole numbers of your own, or None. Those of a column come back in the solution as its `data`, a tuple.
        data_first: Where each column's `data` begin, like `first`. None means one number for each column.
    """

    costs: ArrayLike
    first: ArrayLike
    rows: ArrayLike
    groups: ArrayLike = 0
    weights: ArrayLike | None = None
    data: ArrayLike | None = None
    data_first: ArrayLike | None = None


class Numbers(tuple[int, ...]):
    """The `data` of a column that came as arrays, so that it can go back into them."""


class Batch(NamedTuple):
    """Columns of a checked form. Its arrays are never changed, so threads can share it."""

    cost: Floats
    group: Longs
    paths: Paths
    weights: Floats  # beside paths.tasks
    data: Paths  # of those that came as arrays
    given: NDArray[np.object_]  # by column: the `Column` as it came, or else whether it has `data`

    @staticmethod
    def of(columns: Any, source: str) -> Batch:
        """From `Columns` or a list of them. `source` says where they came from, for the errors."""
        if isinstance(columns, Batch):
            return columns
        return _from_arrays(columns, source) if isinstance(columns, Columns) else Batch.listing(frozen(columns, source))

    @staticmethod
    def listing(columns: Iterable[Column]) -> Batch:
        """From columns that are `frozen`."""
        columns = list(columns)
        costs, rows, groups, own_weights, own_data = zip(*columns, strict=True) if columns else ((),) * 5
        first = np.cumsum([0, *map(len, rows)])
        weights = np.ones(first[-1])
        for k, own in enumerate(own_weights):
            if own is not None:
                weights[first[k] : first[k + 1]] = own
        paths, given = (
            Paths(first, _clipped(list(chain.from_iterable(rows)))),
            np.fromiter(columns, object, len(columns)),
        )
        data = Paths(0 * first, first[:0])
        if Numbers in map(type, own_data):
            data = Paths.of([own if type(own) is Numbers else () for own in own_data])
        return Batch(np.array(costs, float), _clipped(groups), paths, weights, data, given)

    @property
    def size(self) -> int:
        return len(self.cost)

    def take(self, numbers: Longs) -> Batch:
        (first, entries), (data_first, own) = places(self.paths.first, numbers), places(self.data.first, numbers)
        paths, data = Paths(first, self.paths.tasks[entries]), Paths(data_first, self.data.tasks[own])
        return Batch(self.cost[numbers], self.group[numbers], paths, self.weights[entries], data, self.given[numbers])

    def joined(self, other: Batch) -> Batch:
        return Batch._make(_joined(*both) for both in zip(self, other, strict=True))

    def renumbered(self, row_of: Longs) -> Batch:
        """With each row moved to `row_of` it, and without the columns that have a row where that is -1."""
        rows = row_of[self.paths.tasks]
        moved, lost = self._replace(paths=Paths(self.paths.first, rows)), np.append(0, np.cumsum(rows < 0))
        return moved.take(np.flatnonzero(np.diff(lost[self.paths.first]) == 0)) if lost[-1] else moved

    def keys(self, with_data: bool = False) -> NDArray[np.uint64]:
        """A hash of what the master sees of each column. Cuts may see its data too."""
        sums = _hashed(self.paths, self.weights.view(np.uint64))
        if with_data:
            own = [one.data if isinstance(one, Column) else None for one in self.given.tolist()]
            others = np.array([0 if one is None or type(one) is Numbers else hash(one) for one in own], np.int64)
            sums = _mixed(sums + others.view(np.uint64)) + _hashed(self.data, np.uint64(1))
        return _mixed(_mixed(sums + self.group.view(np.uint64)) ^ (self.cost + 0.0).view(np.uint64))

    def column(self, number: int) -> Column:
        begin, end = self.paths.first[number : number + 2].tolist()
        rows, given = tuple(self.paths.tasks[begin:end].tolist()), self.given[number]
        if isinstance(given, Column):
            return given if given.rows == rows else given._replace(rows=rows)
        weights = self.weights[begin:end].tolist()
        data = Numbers(self.data.tasks[slice(*self.data.first[number : number + 2])].tolist()) if given else None
        plain = weights.count(1.0) == len(weights)
        return Column(float(self.cost[number]), rows, int(self.group[number]), None if plain else tuple(weights), data)

    def columns(self, numbers: Longs | None = None) -> list[Column]:
        return [self.column(k) for k in (range(self.size) if numbers is None else numbers.tolist())]


def check_places(batch: Batch, rows: int, groups: int) -> None:
    """Raises InputError if a column has a row or a group beyond so many."""
    entries = batch.paths.tasks
    for bad, cause in (
        (np.flatnonzero((batch.group < 0) | (batch.group >= groups)), f"there are only {groups} groups"),
        (batch.paths.owner[(entries < 0) | (entries >= rows)], f"there are only {rows} rows"),
    ):
        if len(bad):
            given = batch.given[bad[0]]
            raise InputError(f"{given if isinstance(given, Column) else batch.column(bad[0])!s:.200}: {cause}")


def _clipped(numbers: Sequence[int]) -> Longs:
    """Those too large for an array stay too large to be a row or a group."""
    try:
        return np.array(numbers, np.int64)
    except OverflowError:
        return np.array([min(max(number, -1), 2**62) for number in numbers], np.int64)


def places(first: Longs, numbers: Longs) -> tuple[Longs, Longs]:
    """The new `first` of these columns, and where their entries are."""
    begins = first[numbers]
    lengths = first[numbers + 1] - begins
    new = np.append(0, np.cumsum(lengths))
    return new, np.arange(new[-1]) + np.repeat(begins - new[:-1], lengths)


def _joined(one: Any, other: Any) -> Any:
    if isinstance(one, Paths):
        return Paths(np.concatenate((one.first, other.first[1:] + one.first[-1])), _joined(one.tasks, other.tasks))
    return np.concatenate((one, other))


def _hashed(lists: Paths, salt: Any) -> NDArray[np.uint64]:
    position = np.arange(lists.first[-1]) - np.repeat(lists.first[:-1], np.diff(lists.first))
    entries = _mixed(_mixed(((position << 32) + lists.tasks).view(np.uint64)) ^ salt)
    return np.diff(np.append(np.uint64(0), np.cumsum(entries))[lists.first])


def _mixed(bits: NDArray[np.uint64]) -> NDArray[np.uint64]:
    bits = (bits ^ (bits >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(29))) * np.uint64(0xD6E8FEB86659FD93)
    return bits ^ (bits >> np.uint64(32))


def _from_arrays(columns: Columns, source: str) -> Batch:
    def require(right: Any, cause: str) -> None:
        if not right:
            raise InputError(f"{source} gave Columns whose {cause}")

    def flat(name: str, kind: type, length: int | None = None) -> Any:
        try:
            array = np.asarray(getattr(columns, name))
        except ValueError:
            array = np.empty((0, 0))
        array = np.full(length, array) if array.ndim == 0 and length is not None else array
        numbers = not array.size or array.dtype.kind in ("iu" if kind is np.int64 else "iufb")
        require(array.ndim == 1 and numbers, f"{name} must be a flat array of {'whole ' * (kind is np.int64)}numbers")
        require(length in (None, len(array)), f"{name} has {len(array)} entries, but needs {length}")
        require((np.abs(array) < LARGEST_COST).all(), f"{name} must be finite, and under 1e20")
        return array.astype(kind)

    def ragged(first_name: str, name: str) -> Paths:
        first, entries = flat(first_name, np.int64, len(cost) + 1), flat(name, np.int64)
        rising = first[0] == 0 and first[-1] == len(entries) and (np.diff(first) >= 0).all()
        require(rising, f"{first_name} must rise from 0 to the length of {name}, {len(entries)}")
        return Paths(first, entries)

    cost = flat("costs", float)
    paths, count = ragged("first", "rows"), len(cost)
    weights = np.ones(len(paths.tasks)) if columns.weights is None else flat("weights", float, len(paths.tasks))
    if columns.data is None:
        data = Paths(np.zeros(count + 1, np.int64), np.empty(0, np.int64))
    elif columns.data_first is None:
        data = Paths(np.arange(count + 1), flat("data", np.int64, count))
    else:
        data = ragged("data_first", "data")
    given = np.full(count, columns.data is not None, object)
    return Batch(cost, flat("groups", np.int64, count), paths, weights, data, given)
