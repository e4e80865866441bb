"""A workbook or a folder of CSV files, as named sheets."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from colgen.errors import InputError, InputWarning
from colgen.io.decoding import StrPath
from colgen.io.fields import show
from colgen.io.tables import names
from colgen.io.tables.delimited import SUFFIXES, TextSheet
from colgen.io.tables.sheet import EPOCH, Sheet
from colgen.io.tables.table import Layout, Table, read_table
from colgen.io.writing import finish_writing


@dataclass(frozen=True)
class Book:
    label: str
    sheets: Sequence[Sheet]
    noun: str  # what messages call a sheet
    epoch: datetime = EPOCH

    def find(self, layout: Layout) -> Sheet | None:
        """The sheet for a layout, if any. Programs export the sheet Crew of January as `January - Crew.csv`."""
        keys = {names.key(name) for name in (layout.name, *layout.other_names)}
        found = [sheet for sheet in self.sheets if names.key(sheet.name.rpartition(" - ")[2]) in keys]
        if len(found) > 1:
            raise InputError(f"{found[0].label} and {found[1].label} both hold the {layout.name}; remove one")
        return found[0] if found else None

    def tables(self, layouts: Sequence[Layout]) -> list[Table]:
        """A table for each layout, empty if it is optional and absent. Other sheets get a warning."""
        found = [self.find(layout) for layout in layouts]
        others = [sheet for sheet in self.sheets if sheet not in found]
        for layout, sheet in zip(layouts, found, strict=True):
            if sheet is None:
                self._check_absent(layout, others)
        if others:
            listed = ", ".join(show(sheet.name) for sheet in others[:10])
            warnings.warn(f"{self.label}: ignored the {self.noun} {listed}", InputWarning, stacklevel=2)
        return [
            read_table(sheet, layout) if sheet else Table(self.label, [])
            for layout, sheet in zip(layouts, found, strict=True)
        ]

    def _check_absent(self, layout: Layout, others: Sequence[Sheet]) -> None:
        for sheet in others:
            if names.meant(sheet.name, [layout.name]):
                advice = f"rename it {show(layout.name)} if it holds them, or else to something unlike that"
                raise InputError(f"{sheet.label}: the name resembles {show(layout.name)}; {advice}")
        if not layout.optional:
            present = ", ".join(show(sheet.name) for sheet in self.sheets[:10]) or "none"
            raise InputError(f"{self.label}: there is no {self.noun} named {show(layout.name)}; found {present}")


def folder_book(folder: StrPath, encoding: str | None) -> Book:
    finish_writing(folder)
    try:
        files = [Path(folder, name) for name in sorted(os.listdir(folder)) if not name.startswith((".", "~$"))]
    except OSError as error:
        raise InputError(f"{folder}: cannot read the folder: {error.strerror}") from None
    return Book(str(folder), [TextSheet(f, encoding) for f in files if f.suffix.lower() in SUFFIXES], "CSV file")
