"""Writing .xlsx workbooks."""

import io
import re
import zipfile
from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from colgen.io.tables.guarding import guard
from colgen.io.tables.sheet import Cell, Page

_WIDEST = 60
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def workbook_bytes(pages: Sequence[Page]) -> bytes:
    """A sheet for each page, with a frozen header, filters and columns wide enough to read."""
    from openpyxl import Workbook  # Slow to import, and JSON does not need it.

    book = Workbook(write_only=True)
    book.properties.creator = "colgen"
    for page in pages:
        _fill(book.create_sheet(page.name), page)
    return _zipped(book)


def _keep_in_memory(sheet: Any) -> None:
    """openpyxl would put the sheet in a temporary file, which needs a second disk with room, and outlives a crash."""
    from openpyxl.worksheet._writer import WorksheetWriter

    sheet._writer = WorksheetWriter(sheet, io.BytesIO())
    sheet._writer.write_top()


def _zipped(book: Any) -> bytes:
    from openpyxl.writer.excel import ExcelWriter

    class Writer(ExcelWriter):
        def write_worksheet(self, sheet: Any) -> None:
            sheet.close()
            sheet._drawing, sheet._rels = None, sheet._writer._rels
            archive.writestr(sheet.path.lstrip("/"), sheet._writer.read())
            self.manifest.append(sheet)

    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        Writer(book, archive).save()
    return buffer.getvalue()


def _fill(sheet: Any, page: Page) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    for index, column in enumerate(zip(page.header, *page.rows, strict=True), 1):
        sheet.column_dimensions[get_column_letter(index)].width = min(max(len(str(c)) for c in column) + 4, _WIDEST)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(page.header))}{len(page.rows) + 1}"
    header = [_set(WriteOnlyCell(sheet), name) for name in page.header]
    for cell in header:
        cell.font = Font(name="Calibri", size=11, bold=True)
    _keep_in_memory(sheet)
    sheet.append(header)
    for row in page.rows:
        sheet.append([_set(WriteOnlyCell(sheet), value) if isinstance(value, str | date) else value for value in row])


def _set(cell: Any, value: Cell) -> Any:
    if isinstance(value, str):
        # The cell's type keeps a formula inert, so the guard is only for what reading would take off.
        text = guard(value) if value.startswith("'") or value != value.strip() else value
        cell.value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
        cell.data_type, cell.number_format = "s", "@"
    else:
        cell.value = value
        cell.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "yyyy-mm-dd"
    return cell
