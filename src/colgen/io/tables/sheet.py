"""What a workbook's sheet and a CSV file have in common, read or to be written."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import NamedTuple, Protocol

EPOCH = datetime(1899, 12, 30)  # Spreadsheets count days from it, unless a workbook chooses 1904.
MAX_ROWS = 2**20
MAX_CELLS = 5_000_000
MAX_TITLE_ROWS = 50


@dataclass(frozen=True)
class Unreadable:
    """A cell that is an error only if it is needed."""

    cause: str


Cell = str | int | float | date | timedelta | Unreadable | None
"""Text is trimmed, and a blank cell is None. A time of day is the time since midnight."""

Cells = tuple[int, Sequence[Cell]]
"""A row, after its number."""

HeaderScore = Callable[[Sequence[Cell]], float]


class Sheet(Protocol):
    name: str
    label: str  # how messages name it
    delimited: bool

    def rows(self, score: HeaderScore) -> list[Cells]:
        """The rows that are not blank. `score` rates a row as a header, which shows a text file's delimiter."""


class Page(NamedTuple):
    """A table to write."""

    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
