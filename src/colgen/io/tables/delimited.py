"""CSV files, with any common delimiter."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime
from itertools import islice
from pathlib import Path
from typing import Any

from colgen.errors import InputError
from colgen.io.decoding import StrPath, decode, read_bytes
from colgen.io.tables.guarding import ERROR_VALUES, guard, guard_inside, hides_formula, unguard, unguard_inside
from colgen.io.tables.sheet import MAX_CELLS, MAX_ROWS, MAX_TITLE_ROWS, Cell, Cells, HeaderScore, Page, Unreadable

SUFFIXES = (".csv", ".tsv", ".txt")

_DELIMITERS = ",;\t|"
_HEAD = 100_000
_FORCED_TEXT = re.compile(r'="([^"]*)"')  # How exports keep Excel from dropping leading zeros.


class TextSheet:
    delimited = True

    def __init__(self, path: StrPath, encoding: str | None) -> None:
        self.name, self.label, self._encoding = Path(path).stem, str(path), encoding

    def rows(self, score: HeaderScore) -> list[Cells]:
        text = decode(read_bytes(self.label), self.label, self._encoding).rstrip("\x1a")
        if text.count("\n") > MAX_ROWS:
            raise InputError(f"{self.label}: the file has more than the limit of {MAX_ROWS:,} rows")
        delimiter = max(_DELIMITERS, key=lambda delimiter: self._best_score(text[:_HEAD], delimiter, score))
        if text.count(delimiter) > MAX_CELLS:
            raise InputError(f"{self.label}: the file has more than the limit of {MAX_CELLS:,} cells")
        return list(self._split(text, delimiter))

    def _best_score(self, text: str, delimiter: str, score: HeaderScore) -> float:
        best = 0.0
        with suppress(InputError):  # Quotes look misplaced under the wrong delimiter.
            for _, cells in islice(self._split(text, delimiter), MAX_TITLE_ROWS):
                best = max(best, score(cells))
        return best

    def _split(self, text: str, delimiter: str) -> Iterator[Cells]:
        number = 0
        try:
            reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
            for number, fields in enumerate(reader, 1):
                cells = [_cell(field) for field in fields]
                if any(cells):
                    yield number, cells
        except csv.Error:
            cause = "a double quote is not closed, or text follows it, or a cell is too long"
            raise InputError(f"{self.label}: row {number + 1}: {cause}") from None


def _cell(field: str) -> Cell:
    if field in ERROR_VALUES:
        return Unreadable(f"holds the spreadsheet error {field}")
    forced = _FORCED_TEXT.fullmatch(field)
    return unguard(forced[1] if forced else unguard_inside(field))


def csv_bytes(page: Page) -> bytes:
    """UTF-8, with a byte-order mark where Excel needs one to show the text."""
    text = csv_text([_field(cell) for cell in row] for row in (page.header, *page.rows))
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def csv_text(rows: Iterable[Sequence[object]], delimiter: str = ",", end: str = "\r\n") -> str:
    """Guards text in which a program that splits at another delimiter would find a formula."""
    buffer = io.StringIO()
    for row in rows:
        cells = [guard_inside(cell, not k) if isinstance(cell, str) else cell for k, cell in enumerate(row)]
        quoting: Any = csv.QUOTE_NONNUMERIC if any(map(hides_formula, row)) else csv.QUOTE_MINIMAL
        csv.writer(buffer, delimiter=delimiter, lineterminator=end, quoting=quoting).writerow(cells)
    return buffer.getvalue()


def _field(cell: Cell) -> object:
    if isinstance(cell, date):
        return cell.isoformat(" ", "minutes") if isinstance(cell, datetime) else cell.isoformat()
    return guard(cell) if isinstance(cell, str) else cell
