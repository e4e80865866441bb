"""The record of one run, and the files that keep a comparison."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from colgen.errors import InputError
from colgen.io.decoding import StrPath, check_path, read_json
from colgen.io.tables.delimited import csv_text
from colgen.io.validation import validate
from colgen.io.writing import check_writable, write_json, write_text

Count = Annotated[int, Field(ge=-(2**63), le=2**63)]


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Spreads(_Entry):
    """The least, the most and the standard deviation over a roster's lines."""

    credits_min: Count | None = None
    credits_max: Count | None = None
    credits_sd: float | None = None
    days_off_min: Count | None = None
    days_off_max: Count | None = None
    days_off_sd: float | None = None


class StartRecord(Spreads):
    """The tabu search that all methods of bidlines start from."""

    seconds: float
    iterations: Count
    best_iteration: Count
    first_legal_iteration: Count | None
    first_legal_seconds: float | None
    first_legal_credits_sd: float | None
    first_legal_days_off_sd: float | None


class Trace(_Entry):
    """The run over time, as parallel lists with an entry for each moment."""

    seconds: tuple[float, ...] = ()
    lp_value: tuple[float | None, ...] = ()
    best: tuple[float | None, ...] = ()
    rows: tuple[Count | None, ...] = ()


class _Case(_Entry):
    instance: str
    method: str
    objective: str
    seed: Count


class Record(Spreads, _Case):
    """One run of a comparison. docs/compare.md explains the fields."""

    status: Literal["optimal", "feasible", "partial", "none"]
    capped: bool
    seconds: float
    master_seconds: float
    pricing_seconds: float
    subproblems: Count
    iterations: Count
    nodes: Count
    root_fractional: Count
    root_value: float | None
    value: float | None
    bound: float | None
    pairings: Count | None = None
    start: StartRecord | None = None
    trace: Trace
    key: str  # stands for everything that the run depends on
    problem: str = "bidlines"
    size: str = ""
    maximised: bool = False
    figures: dict[str, Count | float] = {}  # the problem's own
    workers: Count = 1  # how many runs could go at once

    def __hash__(self) -> int:
        return hash(self.key)


@dataclass(frozen=True)
class Comparison:
    """What `compare` returns.

    Attributes:
        runs: A record for each run that has finished, in the order of instance, seed, objective and method. Its
            fields are those of the comparison's JSON file.
        reused: How many of the runs were read from an earlier comparison's file.
        interrupted: Whether Ctrl-C ended the comparison, so that some runs may be missing.
        failures: A line for each run that failed.
    """

    runs: tuple[Record, ...]
    reused: int
    interrupted: bool
    failures: tuple[str, ...] = ()


class _Stored(_Entry):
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
                advice = "it is no comparison that can be resumed; remove it or choose another name"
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
    last = ("problem", "size", "maximised", "workers")
    plain = [name for name in Record.model_fields if name not in ("start", "trace", "key", "figures", *last)]
    own = dict.fromkeys(name for record in records for name in record.figures)
    columns = [*plain, *(f"start_{name}" for name in StartRecord.model_fields), *last, *own]
    rows: list[Sequence[object]] = [columns]
    for record in records:
        start = {f"start_{name}": figure for name, figure in record.start or ()}
        cells = {name: _inert(getattr(record, name)) for name in (*plain, *last)} | start | record.figures
        rows.append([cells.get(name) for name in columns])
    return csv_text(rows, end="\n")


def _inert(cell: object) -> object:
    """Keeps a spreadsheet from running a name as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@", "\t", "\r")) else cell
