"""Finding a table's header and columns in a sheet, and reading its rows with errors that name them."""

import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from colgen.errors import InputError, InputWarning
from colgen.io.fields import show
from colgen.io.tables import names
from colgen.io.tables.sheet import MAX_ROWS, MAX_TITLE_ROWS, Cell, Cells, Sheet, Unreadable
from colgen.io.validation import MAX_MESSAGES, listing_error

T = TypeVar("T")


@dataclass(frozen=True)
class Layout:
    """The columns of a table. `aliases` maps other headings to them. `unread` columns are ignored without a warning."""

    name: str
    required: tuple[str, ...]
    extra: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    unread: tuple[str, ...] = ()
    other_names: tuple[str, ...] = ()
    optional: bool = False
    most_rows: int = MAX_ROWS

    @property
    def columns(self) -> tuple[str, ...]:
        return self.required + self.extra

    def column(self, heading: Cell) -> str | None:
        return self._index.get(names.key(heading)) if isinstance(heading, str) else None

    def score(self, cells: Sequence[Cell]) -> float:
        """How much a row looks like the header. An alias counts for less, since a title may well be one."""
        found = {self.column(cell): names.key(str(cell)) for cell in cells[:1000]}
        return sum(1.0 if names.key(column) == key else 0.9 for column, key in found.items() if column)

    @cached_property
    def _index(self) -> dict[str, str]:
        return names.index(self.columns + self.unread, self.aliases)


class Row(NamedTuple):
    """`cells` has the columns that are not blank. A parser raises ValueError with the cause."""

    label: str
    number: int
    cells: Mapping[str, Cell]

    @property
    def place(self) -> str:
        return f"{self.label}: row {self.number}"

    def need(self, column: str, parse: Callable[[Any], T]) -> T:
        cell = self.cells.get(column)
        try:
            if cell is None or isinstance(cell, Unreadable):
                raise ValueError(cell.cause if cell else "is empty")
            return parse(cell)
        except ValueError as error:
            raise InputError(f"{self.place}, {column}: {error}") from None

    def given(self, **parsers: Callable[[Any], Any]) -> dict[str, Any]:
        """The values of those of these columns that are not blank."""
        return {column: self.need(column, parse) for column, parse in parsers.items() if column in self.cells}


class Table(NamedTuple):
    label: str
    rows: Sequence[Row]

    def cells(self, *columns: str) -> list[Cell]:
        return [row.cells[column] for row in self.rows for column in columns if column in row.cells]


class Problems:
    """Gathers the errors of several rows, so that one run reports them together."""

    def __init__(self) -> None:
        self._lines: list[str] = []

    @contextmanager
    def noting(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._lines.append(str(error))
            if len(self._lines) > MAX_MESSAGES:
                self.raise_any()

    def raise_any(self) -> None:
        if self._lines:
            raise listing_error(self._lines) from None


def read_table(sheet: Sheet, layout: Layout) -> Table:
    """Skips what stands above the header, blank rows, and the header where it is repeated."""
    rows = sheet.rows(layout.score)
    if not rows and layout.optional:
        warnings.warn(f"{sheet.label}: is empty, so there are no {layout.name}", InputWarning, stacklevel=2)
        return Table(sheet.label, [])
    scores = [layout.score(cells) for _, cells in rows[:MAX_TITLE_ROWS]]
    if not any(scores):
        raise InputError(f"{sheet.label}: found no header row with the columns {', '.join(layout.required)}")
    top = scores.index(max(scores))
    header, body = rows[top], rows[top + 1 :]
    if len(body) > layout.most_rows:
        raise InputError(f"{sheet.label}: has {len(body):,} rows; the limit is {layout.most_rows:,}")
    columns = _columns(f"{sheet.label}: row {header[0]}", header[1], body, layout)
    if sheet.delimited:
        _check_widths(sheet.label, len(header[1]), body)
    found = (Row(sheet.label, number, _pick(cells, columns)) for number, cells in body)
    headings = _pick(header[1], columns) if len(columns) > 1 else None
    return Table(sheet.label, [row for row in found if row.cells and row.cells != headings])


def _pick(cells: Sequence[Cell], columns: Mapping[str, int]) -> dict[str, Cell]:
    return {name: cells[at] for name, at in columns.items() if at < len(cells) and cells[at] is not None}


def _columns(place: str, header: Sequence[Cell], body: Sequence[Cells], layout: Layout) -> dict[str, int]:
    """The position of each of the layout's columns."""
    used = {at for _, cells in body for at, cell in enumerate(cells) if cell is not None}
    columns: dict[str, int] = {}
    others = []
    for at, heading in enumerate(header):
        name = layout.column(heading)
        if name is None and heading is not None and at in used:
            others.append(str(heading))
        elif name in layout.columns and name is not None and columns.setdefault(name, at) != at:
            raise InputError(f"{place}: {show(header[columns[name]])} and {show(heading)} are both the column {name}")
    _check_headings(place, others, [name for name in layout.columns if name not in columns], layout)
    return columns


def _check_headings(place: str, others: Sequence[str], absent: Sequence[str], layout: Layout) -> None:
    for heading in others:
        if column := names.meant(heading, absent):
            advice = "Rename it to that, or to something unlike it to have it ignored"
            raise InputError(f"{place}: unknown column {show(heading)}; did you mean {show(column)}? {advice}")
    if missing := [name for name in absent if name in layout.required]:
        raise InputError(f"{place}: the header has no column {' or '.join(map(show, missing))}")
    if others:
        warnings.warn(f"{place}: ignored the column {', '.join(map(show, others[:10]))}", InputWarning, stacklevel=2)


def _check_widths(label: str, width: int, body: Sequence[Cells]) -> None:
    for number, cells in body:
        if any(cells[width:]):
            advice = "put double quotes around a value that holds the delimiter"
            raise InputError(f"{label}: row {number}: has more cells than the header; {advice}")
