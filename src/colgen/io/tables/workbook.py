"""Reading .xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from functools import cache
from itertools import pairwise
from typing import Any

from colgen.errors import InputError
from colgen.io.fields import show
from colgen.io.tables.book import Book
from colgen.io.tables.guarding import unguard
from colgen.io.tables.sheet import MAX_CELLS, MAX_ROWS, Cell, Cells, HeaderScore, Unreadable

MAX_UNZIPPED_BYTES = 256 * 2**20
MAX_PARTS = 10_000

_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F|FFF[EF])_", re.I)
_ROW = re.compile(rb'<(?:\w{1,20}:)?row\b[^<>]*?\sr="(\d{1,9})"')
_UNSTORED = Unreadable("is a formula with no stored value; open the workbook in a spreadsheet program and save it")


def workbook_book(data: bytes, label: str) -> Book:
    @cache
    def load(stored: bool) -> Any:
        """openpyxl gives the cells' formulas or their `stored` values, never both."""
        from openpyxl import load_workbook  # Slow to import, and JSON does not need it.

        return load_workbook(io.BytesIO(data), read_only=True, data_only=stored, keep_links=False)

    with _explained(label):
        _check_archive(data, label)
        book = load(stored=False)
        return Book(label, [_WorkbookSheet(load, label, sheet.title) for sheet in book.worksheets], "sheet", book.epoch)


class _WorkbookSheet:
    delimited = False

    def __init__(self, load: Callable[..., Any], book_label: str, name: str) -> None:
        self._load, self.name, self.label = load, name, f"{book_label}, sheet {show(name)}"

    def rows(self, score: HeaderScore) -> list[Cells]:
        with _explained(self.label):
            rows = self._read(self._load(stored=False))
            if any(cell is _UNSTORED for cells in rows.values() for cell in cells):
                stored = self._read(self._load(stored=True), formulas=rows)
                rows = {number: stored[number] for number in rows}
        return [(number, cells) for number, cells in rows.items() if any(cell is not None for cell in cells)]

    def _read(self, book: Any, formulas: dict[int, list[Cell]] | None = None) -> dict[int, list[Cell]]:
        sheet, rows, count = book[self.name], {}, 0
        sheet.reset_dimensions()  # Some programs state them wrongly.
        for number, row in enumerate(sheet.iter_rows(), 1):
            count += len(row)
            if number > MAX_ROWS or count > MAX_CELLS:
                raise InputError(f"{self.label}: more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
            if row:
                known = formulas[number] if formulas else [None] * len(row)
                rows[number] = [_cell(cell, book.epoch, blank) for cell, blank in zip(row, known, strict=True)]
        return rows


def _cell(cell: Any, epoch: datetime, blank: Cell) -> Cell:
    """`blank` stands for a cell with no value, unless that is a formula's empty text."""
    value = cell.value
    if value is None:
        return None if cell.data_type == "str" else blank
    if cell.data_type == "f":
        return _UNSTORED
    if cell.data_type == "e":
        return Unreadable(f"holds the spreadsheet error {value}")
    if isinstance(value, str):
        return unguard(_ESCAPE.sub(lambda match: chr(int(match[1], 16)), value))
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return _as_shown(value, cell.number_format)
    return _moment_or_duration(value, epoch)


def _as_shown(number: int | float, pattern: str) -> Cell:
    """7 in the format 0000 is the id 0007."""
    if len(pattern) > 1 and not pattern.strip("0") and number % 1 == 0:
        return f"{int(number):0{len(pattern)}}"
    return number


def _moment_or_duration(value: Any, epoch: datetime) -> Cell:
    """25:10 in the format h:mm comes as a moment just after the epoch, where Excel counts a 29 February 1900."""
    if isinstance(value, time):
        return datetime.combine(epoch, value) - epoch
    if isinstance(value, datetime) and value - epoch < timedelta(days=60):
        return value - epoch - timedelta(days=epoch.year < 1900)
    return value


def _check_archive(data: bytes, label: str) -> None:
    """Applies the limits before any XML is parsed."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        if len(parts) > MAX_PARTS or sum(part.file_size for part in parts) > MAX_UNZIPPED_BYTES:
            limit = f"{MAX_UNZIPPED_BYTES // 2**20} MiB or {MAX_PARTS:,} parts"
            raise InputError(f"{label}: unzipped, the workbook is larger than the limit of {limit}")
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise InputError(f"{label}: this archive is not an .xlsx workbook; save it as one, or unpack it")
        cells = 0
        for part in (part for part in parts if part.filename.endswith((".xml", ".rels"))):
            with archive.open(part) as file:
                content = file.read(part.file_size)
            cells += content.count(b"<c ") + content.count(b"<c>")
            if cells > MAX_CELLS or content.count(b"<row") > MAX_ROWS + 1:
                raise InputError(f"{label}: more than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
            if b"<!ENTITY" in content:
                raise InputError(f"{label}: the workbook defines XML entities, which no spreadsheet program does")
            for before, number in pairwise(int(match[1]) for match in _ROW.finditer(content)):
                if number <= before:  # openpyxl would silently skip it.
                    raise ValueError(f"row {number} of a sheet follows row {before}")


@contextmanager
def _explained(label: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions that it drops.
            yield
    except InputError:
        raise
    except Exception as error:  # A damaged file raises almost anything in zipfile, zlib, the XML parser or openpyxl.
        cause = f"the workbook is damaged ({str(error)[:80]}); open it in a spreadsheet program and save it again"
        raise InputError(f"{label}: {cause}") from None
