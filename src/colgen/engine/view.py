"""The user's view of a problem, with its names and its sense. Inside, the engine minimises and goes by numbers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral
from typing import Any, SupportsIndex

from colgen.engine.batch import Batch, Columns
from colgen.engine.column import Column, frozen
from colgen.errors import InputError


class Names:
    """Of the rows, the groups or the variables. Without any, the numbers serve."""

    def __init__(self, kind: str, count: int, names: Iterable[Hashable] | None = None) -> None:
        self.kind, self.given = kind, names is not None
        self.all: tuple[Any, ...] | range = range(count) if names is None else tuple(names)
        self._numbers = {name: k for k, name in enumerate(self.all)} if self.given else {}

    def number(self, name: Any, place: object) -> int:
        """`place` is where the name was found, for the error."""
        if not self.given and isinstance(name, Integral) and 0 <= int(name) < len(self.all):
            return int(name)
        try:
            return self._numbers[name]
        except (KeyError, TypeError):
            close = get_close_matches(repr(name), map(repr, self._numbers), n=1)
            hint = f"; did you mean {close[0]}?" if close else "" if self.given else f"; there are {len(self.all)}"
            raise InputError(f"{place!s:.200}: there is no {self.kind} {name!r:.60}{hint}") from None

    def text(self, number: SupportsIndex) -> str:
        return f"{self.kind} {self.all[number]!r:.60}"


@dataclass(frozen=True, eq=False)
class View:
    """`sign` is -1 if the user maximises, and turns costs, duals and bounds either way."""

    sign: int
    rows: Names
    groups: Names
    variables: Names

    @property
    def plain(self) -> bool:
        return self.sign == 1 and not (self.rows.given or self.groups.given)

    def inward(self, columns: Any, source: str) -> Batch:
        """`Columns` always go by numbers."""
        if self.plain or isinstance(columns, Batch):
            return Batch.of(columns, source)
        if isinstance(columns, Columns):
            batch = Batch.of(columns, source)
            return batch._replace(cost=self.sign * batch.cost)
        if isinstance(columns, Iterable) and not isinstance(columns, Column | str):
            columns = [self._numbered(one, source) if isinstance(one, Column) else one for one in columns]
        return Batch.listing(one._replace(cost=self.sign * one.cost) for one in frozen(columns, source))

    def _numbered(self, column: Column, source: str) -> Column:
        rows, weights, group = column.rows, column.weights, column.group
        try:
            if self.rows.given and isinstance(rows, Iterable):
                if isinstance(rows, str):
                    raise InputError(f"its rows must be a list or a dictionary, such as [{rows!r}]")
                weights = tuple(rows.values()) if isinstance(rows, Mapping) and weights is None else weights
                rows = tuple(self.rows.number(row, "") for row in rows)
            if self.groups.given:
                group = 0 if len(self.groups.all) == 1 and group == 0 else self.groups.number(group, "")
        except InputError as error:
            raise InputError(f"{source} gave {column!s:.200}: {str(error).removeprefix(': ')}") from None
        return Column(column.cost, rows, group, weights, column.data)

    def outward(self, column: Column) -> Column:
        if self.plain:
            return column
        rows = tuple(self.rows.all[row] for row in column.rows)
        return Column(self.turned(column.cost), rows, self.groups.all[column.group], column.weights, column.data)

    def turned(self, value: Any) -> Any:
        return value if self.sign == 1 else 0 - value


NO_VIEW = View(1, Names("row", 2**31), Names("group", 2**31), Names("variable", 0))
