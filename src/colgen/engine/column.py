"""A column, and the checks of its form."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from colgen.core.precision import LARGEST_COST
from colgen.errors import InputError
from colgen.kernels.arrays import Floats

MOST_COPIES = 10_000_000


class Column(NamedTuple):
    """A variable of the master.

    Attributes:
        cost: What one copy costs.
        rows: The rows that it uses: first its tasks, in the order in which it does them, and then any others. In a
            problem with named rows they go by name. A dictionary gives their weights too.
        group: The subproblem that it comes from.
        weights: What each entry of `rows` adds to its row, which is 1 for a task, and positive unless the row is
            signed. None means all 1.
        data: Anything hashable of your own, which comes back in the solution.
    """

    cost: float
    rows: tuple[Any, ...]
    group: Any = 0
    weights: tuple[float, ...] | None = None
    data: Hashable = None


def copies(columns: Iterable[Column], counts: Floats) -> list[Column]:
    """Each column so many times, which is a whole number but for rounding."""
    if counts.sum() > MOST_COPIES:
        raise InputError(f"a solution needs {counts.sum():.3g} columns, and at most {MOST_COPIES:,} can be listed")
    return [copy for column, count in zip(columns, counts.tolist(), strict=True) for copy in [column] * round(count)]


def frozen(columns: Any, source: str) -> list[Column]:
    """The columns, hashable and with rows as tuples. `source` says where they came from, for the errors."""
    if isinstance(columns, Column | str) or not isinstance(columns, Iterable):
        raise InputError(f"{source} gave {columns!r:.60} in place of a list of columns")
    columns = list(columns)
    return columns if _plain(columns) else [_frozen(column, source) for column in columns]


def used_rows(weights: Mapping[Any, Any]) -> tuple[Any, Any]:
    """The rows and the weights, but for those that are zero."""
    used = {row: weight for row, weight in weights.items() if not (isinstance(weight, Real) and weight == 0)}
    return tuple(used), tuple(used.values())


def _plain(columns: list[Any]) -> bool:
    """A quick test of the usual form, since a pricer may return thousands."""
    if set(map(type, columns)) != {Column}:
        return False
    costs, rows, groups, weights, data = zip(*columns, strict=True)
    return (
        set(map(type, rows)) == {tuple}
        and set(map(type, chain(weights, data))) == {type(None)}
        and all(_is_number(kind, Integral) for kind in set(map(type, chain(groups, *rows))))
        and all(_is_number(kind, Real) for kind in set(map(type, costs)))
        and all(abs(cost) < LARGEST_COST for cost in costs)
    )


def _is_number(kind: type, wanted: type) -> bool:
    return issubclass(kind, wanted) and kind is not bool


def _frozen(column: Any, source: str) -> Column:
    if not isinstance(column, Column):
        raise InputError(f"{source} gave {column!r:.60} in place of a Column")

    def require(right: bool, cause: str) -> None:
        if not right:
            raise InputError(f"{source} gave {column!s:.200}: {cause}")

    def numbers(name: str, values: Any) -> tuple[Any, ...]:
        try:
            values = tuple(values)
        except TypeError:
            values = (None,)
        kinds = set(map(type, values)) - ({bool, np.bool_} if name == "weights" else set())
        require(all(_is_number(kind, Real) for kind in kinds), f"its {name} must be a list of numbers")
        require(all(abs(value) < LARGEST_COST for value in values), f"its {name} are not finite, or too large")
        return tuple(values)

    require(isinstance(column.cost, Real), "its cost is not a number")
    require(abs(column.cost) < LARGEST_COST, "its cost is not finite, or not under 1e20")
    require(isinstance(column.group, Integral), "its group is not a whole number")
    if isinstance(column.rows, Mapping) and column.weights is None:
        column = column._replace(**dict(zip(("rows", "weights"), used_rows(column.rows), strict=True)))
    rows = numbers("rows", column.rows)
    require(rows == tuple(map(int, rows)), "its rows must be whole numbers")
    weights = None if column.weights is None else tuple(map(float, numbers("weights", column.weights)))
    require(weights is None or len(weights) == len(rows), "it needs one weight for each of its rows")
    try:
        hash(column.data)
    except TypeError:
        require(False, "its data must be hashable, as a tuple is and a list is not")
    return column._replace(rows=tuple(map(int, rows)), group=int(column.group), weights=weights)
