"""A row that is added to the master during the search."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy import sparse

from colgen.engine.batch import Batch
from colgen.engine.column import Column
from colgen.engine.limits import as_limits, checked_weight, is_limit
from colgen.engine.view import View
from colgen.errors import InputError
from colgen.kernels.arrays import Floats, Longs


@dataclass(frozen=True, eq=False)
class Cut:
    """A row that a separator or a branching rule adds. A column's coefficient is the sum of the parts that are given.

    Attributes:
        name: For errors, and to know the row again.
        lower: The least total; None or an infinity is no limit.
        upper: The most, likewise.
        steps: By (row, row), what it counts to go straight from one to the other. None stands for either end.
        rows: By (row, group), what each unit of the row's weight counts in a column of that group.
        at_least: By row. A column counts 1 if it has at least all these weights, and is of `group`.
        group: For `at_least`; None means any.
        coefficient: Any function of a `Column`.
        variables: By variable of the master, its weight.
    """

    name: Hashable
    lower: float | None = -np.inf
    upper: float | None = np.inf
    steps: Mapping[tuple[Any, Any], float] = field(default_factory=dict)
    rows: Mapping[tuple[Any, Any], float] = field(default_factory=dict)
    at_least: Mapping[Any, float] | None = None
    group: Any = None
    coefficient: Callable[[Column], float] | None = None
    variables: Mapping[Any, float] = field(default_factory=dict)


class Family:
    """Cuts of one kind, whose coefficients are computed together."""

    def __init__(self, cuts: Sequence[Any], view: View) -> None:
        self.cuts, self.view = cuts, view

    def coefficients(self, batch: Batch) -> Floats:
        """By column and cut."""
        raise NotImplementedError

    def step_duals(self, duals: Floats, before: Longs, after: Longs) -> Floats | float:
        return 0.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Row(Cut):
    """A cut in the engine's terms: by numbers, with -1 for either end of a column."""

    given: Cut | None = None  # as the user gave it
    branches: bool = False  # If not, it holds for every solution.
    optional = False  # whether a pricer may ignore its dual

    @staticmethod
    def family(cuts: Sequence[Any], view: View) -> Family:
        return _Plain(cuts, view)

    @staticmethod
    def of(cut: Any, view: View, source: str) -> Row:
        if not isinstance(cut, Cut):
            raise InputError(f"{source} gave {cut!r:.60} in place of a Cut")
        place, rows = f"cut {cut.name!r:.60}", view.rows

        def numbered(part: str, number: Callable[[Any], Any]) -> dict[Any, float]:
            if not isinstance(given := getattr(cut, part), Mapping):
                raise InputError(f"{place}: its {part} are {given!r:.60}, but must be a dictionary")
            return {number(key): checked_weight(w, f"{place}: its weight for {key!r}") for key, w in given.items()}

        def pair(key: Any, wanted: str) -> tuple[Any, Any]:
            if not (isinstance(key, tuple) and len(key) == 2):
                raise InputError(f"{place}: {key!r:.60} must be a pair of {wanted}")
            return key

        def end(row: Any) -> int:
            return -1 if row is None or (row == -1 and not rows.given) else rows.number(row, place)

        least, most = as_limits(cut.lower, cut.upper) if is_limit(cut.lower) and is_limit(cut.upper) else (1, 0)
        if not -np.inf < most >= least < np.inf:
            raise InputError(f"{place} has the limits {cut.lower!r:.30} and {cut.upper!r:.30}, which nothing can meet")
        if not isinstance(cut.name, Hashable) or not (cut.coefficient is None or callable(cut.coefficient)):
            raise InputError(f"{place}: its name must be hashable, and its coefficient a function of a Column")
        return Row(
            cut.name,
            least,
            most,
            numbered("steps", lambda key: tuple(map(end, pair(key, "rows")))),
            numbered(
                "rows",
                lambda key: (rows.number(pair(key, "a row and a group")[0], place), view.groups.number(key[1], place)),
            ),
            None if cut.at_least is None else numbered("at_least", lambda key: rows.number(key, place)),
            None if cut.group is None else view.groups.number(cut.group, place),
            cut.coefficient,
            numbered("variables", lambda key: view.variables.number(key, place)),
            given=cut,
        )

    def outward(self, view: View) -> Cut:
        if self.given is not None:
            return replace(self.given, lower=self.lower, upper=self.upper) if self.branches else self.given
        if self.at_least is not None:
            least = {view.rows.all[row]: weight for row, weight in self.at_least.items()}
            return Cut(self.name, self.lower, self.upper, at_least=least, group=view.groups.all[self.group])
        family = self.family([self], view)

        def coefficient(column: Column) -> float:
            return float(family.coefficients(view.inward([column], "coefficient"))[0, 0])

        return Cut(self.name, self.lower, self.upper, coefficient=coefficient)


def steps_of(batch: Batch) -> tuple[Longs, Longs, Longs]:
    """The column, the row before and the row after of every step, with those from a column's start and to its end."""
    first, rows = batch.paths
    owner = np.repeat(np.arange(batch.size), np.diff(first) + 1)
    return owner, np.insert(rows, first[:-1], -1), np.insert(rows, first[1:], -1)


def pair_keys(one: Longs, other: Longs) -> Longs:
    return ((one.astype(np.int64) + 1) << 32) + other + 1


class Linear:
    """For cuts that give weights to pairs of numbers."""

    def __init__(self, weights: Sequence[Mapping[tuple[int, int], float]]) -> None:
        pairs = np.array([pair for own in weights for pair in own], np.int64).reshape(-1, 2)
        keys, place = np.unique(pair_keys(*pairs.T), return_inverse=True)
        owner = np.repeat(np.arange(len(weights)), list(map(len, weights)))
        values = [weight for own in weights for weight in own.values()]
        self._keys = np.append(keys, np.iinfo(np.int64).max)  # The last stands for every other pair.
        self._matrix = sparse.csr_array((values, (place, owner)), (len(self._keys), len(weights)), float)

    def __bool__(self) -> bool:
        return len(self._keys) > 1

    def _places(self, one: Longs, other: Longs) -> Longs:
        place = np.searchsorted(self._keys, keys := pair_keys(one, other))
        return np.where(self._keys[place] == keys, place, len(self._keys) - 1)

    def totals(self, columns: int, owner: Longs, one: Longs, other: Longs, amounts: Floats | float = 1.0) -> Floats:
        """By column and cut, of these pairs."""
        entries = np.broadcast_to(amounts, owner.shape), (owner, self._places(one, other))
        return (sparse.csr_array(entries, (columns, len(self._keys))) @ self._matrix).toarray()

    def prices(self, duals: Floats, one: Longs, other: Longs) -> Floats:
        return (self._matrix @ duals)[self._places(one, other)]


class _Plain(Family):
    def __init__(self, cuts: Sequence[Row], view: View) -> None:
        super().__init__(cuts, view)
        self._steps, self._rows = Linear([cut.steps for cut in cuts]), Linear([cut.rows for cut in cuts])

    def coefficients(self, batch: Batch) -> Floats:
        result, (first, rows) = np.zeros((batch.size, len(self.cuts))), batch.paths
        owner = np.repeat(np.arange(batch.size), np.diff(first))
        if self._steps:
            result += self._steps.totals(batch.size, *steps_of(batch))
        if self._rows:
            result += self._rows.totals(batch.size, owner, rows, batch.group[owner], batch.weights)
        columns: list[Column] = []
        for k, cut in enumerate(self.cuts):
            if cut.at_least is not None:
                counts = np.full(batch.size, True) if cut.group is None else batch.group == cut.group
                for row, least in cut.at_least.items():
                    counts &= np.bincount(owner, batch.weights * (rows == row), batch.size) >= least
                result[:, k] += counts
            if cut.coefficient is not None:
                columns = columns or [self.view.outward(column) for column in batch.columns()]
                result[:, k] += [_coefficient(cut, column) for column in columns]
            if cut.branches and cut.given is not None:
                for j in np.flatnonzero(np.abs(result[:, k] - result[:, k].round()) > 1e-9).tolist():
                    column = f"{self.view.outward(batch.column(j))!s:.200} counts {result[j, k]:g}"
                    raise InputError(f"cut {cut.name!r:.60}: {column}, but a branching rule needs whole numbers")
        return result

    def step_duals(self, duals: Floats, before: Longs, after: Longs) -> Floats | float:
        return self._steps.prices(duals, before, after) if self._steps else 0.0


def _coefficient(cut: Any, column: Column) -> float:
    value = cut.coefficient(column)
    if isinstance(value, int | np.bool_):
        return float(value)
    return checked_weight(value, f"cut {cut.name!r:.60}: its coefficient for {column!s:.100}")
