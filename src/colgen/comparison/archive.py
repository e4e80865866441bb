"""The files that keep a comparison."""

import math
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

from colgen.comparison.measures import Measures, measures
from colgen.comparison.records import Record, StartRecord
from colgen.errors import InputError
from colgen.io.decoding import StrPath, check_path, read_json
from colgen.io.tables.delimited import csv_text
from colgen.io.validation import validate
from colgen.io.writing import check_writable, write_json, write_text


class _Stored(BaseModel):
    version: Literal[1] = 1
    runs: tuple[Record, ...]
    other_runs: tuple[Record, ...] = ()


class Archive:
    """Keeps the records in a JSON file. A CSV file gets the figures, and a JSON file beside it the rest."""

    def __init__(self, out: StrPath | None) -> None:
        if out is not None:
            check_path(out)
        is_table = out is not None and Path(out).suffix.lower() == ".csv"
        self._table = out if is_table else None
        self._journal = Path(out).with_suffix(".runs.json") if out is not None and is_table else out
        self.known: dict[str, Record] = {}
        if out is not None and Path(out).suffix.lower() in (".xls", ".xlsx", ".html", ".htm"):
            raise InputError(f"{out}: a comparison is written as .json or .csv")
        for path in filter(None, (self._table, self._journal)):
            check_writable(path)
        if self._journal is not None and os.path.isfile(self._journal) and os.path.getsize(self._journal):
            try:
                stored = validate(_Stored, read_json(self._journal), str(self._journal))
            except InputError as error:
                advice = "it is no comparison that can be resumed; choose another name for the results"
                raise InputError(f"{str(error).splitlines()[0]}\n{self._journal}: {advice}") from None
            self.known = {record.key: record for record in (*stored.other_runs, *stored.runs)}

    def save(self, records: Sequence[Record]) -> None:
        """Runs that the file held and that are not among these are kept apart, under `other_runs`."""
        own = {record.key: record for record in records}
        self.known |= own
        others = tuple(record for key, record in self.known.items() if key not in own)
        if self._journal is not None:
            write_json(self._journal, _Stored(runs=tuple(records), other_runs=others).model_dump(mode="json"))
        if self._table is not None:
            write_text(self._table, _to_csv(records))


def _to_csv(records: Sequence[Record]) -> str:
    last = ("problem", "size", "maximised", "workers", "terms")
    apart = ("start", "trace", "key", "figures", "improvements", *last)
    plain = [name for name in Record.model_fields if name not in apart]
    own = dict.fromkeys(name for record in records for name in record.figures)
    columns = [*plain, *(f"start_{name}" for name in StartRecord.model_fields), *last, *own, *Measures._fields]
    rows: list[Sequence[object]] = [columns]
    for record, measured in zip(records, measures(records), strict=True):
        start = {f"start_{name}": figure for name, figure in record.start or ()}
        cells = {name: _inert(getattr(record, name)) for name in (*plain, *last)} | start | record.figures
        cells |= {name: figure for name, figure in measured._asdict().items() if figure != math.inf}
        rows.append([cells.get(name) for name in columns])
    return csv_text(rows, end="\n")


def _inert(cell: object) -> object:
    """Keeps a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
