"""The user's view of a problem, with its names and its sense. Inside, the engine minimises and goes by numbers."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from numbers import Integral
from typing import Any, SupportsIndex

from colgen.engine.batch import Batch, Columns
from colgen.engine.column import Column, frozen, used_rows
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
            known = {str(one): one for one in self._numbers}
            close = get_close_matches(str(name), known, n=1)
            hint = (
                f"; did you mean {known[close[0]]!r}?"
                if close
                else ""
                if self.given
                else f"; there are {len(self.all)}"
            )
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
    lists: dict[Any, Any] = field(default_factory=dict)  # for `Request.net_costs`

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
            columns = [self._numbered(one, source) for one in columns]
        else:
            columns = frozen(columns, source)
        return Batch.listing(one._replace(cost=self.sign * one.cost) for one in columns)

    def _numbered(self, column: Any, source: str) -> Column:
        if not isinstance(column, Column):
            raise InputError(f"{source} gave {column!r:.60} in place of a Column")
        rows, weights, group = column.rows, column.weights, column.group
        try:
            if self.rows.given and isinstance(rows, Iterable):
                if isinstance(rows, str):
                    raise InputError(f"its rows must be a list or a dictionary, such as [{rows!r}]")
                if isinstance(rows, Mapping) and weights is None:
                    rows, weights = used_rows(rows)
                rows = tuple(self.rows.number(row, "") for row in rows)
            if self.groups.given:
                group = 0 if len(self.groups.all) == 1 and group == 0 else self.groups.number(group, "")
        except InputError as error:
            raise InputError(f"{source} gave {column!s:.200}: {str(error).removeprefix(': ')}") from None
        try:
            return frozen([numbered := Column(column.cost, rows, group, weights, column.data)], source)[0]
        except InputError as error:
            raise InputError(str(error).replace(f"{numbered!s:.200}", f"{column!s:.200}")) from None

    def outward(self, column: Column) -> Column:
        if self.plain:
            return column
        rows = tuple(self.rows.all[row] for row in column.rows)
        return Column(self.turned(column.cost), rows, self.groups.all[column.group], column.weights, column.data)

    def turned(self, value: Any) -> Any:
        return value if self.sign == 1 else 0 - value


NO_VIEW = View(1, Names("row", 2**31), Names("group", 2**31), Names("variable", 0))
