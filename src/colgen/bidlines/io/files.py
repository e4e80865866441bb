"""Bidlines instances and rosters, to and from each format."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

from colgen.bidlines.arrays.month import to_month
from colgen.bidlines.bounds.unflyable import unflyable
from colgen.bidlines.io.sheets.layouts import PAIRINGS, ROSTER
from colgen.bidlines.io.sheets.reading import instance_document
from colgen.bidlines.io.sheets.roster_reading import roster_from
from colgen.bidlines.io.sheets.roster_writing import roster_page, roster_pages
from colgen.bidlines.io.sheets.writing import instance_pages
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Roster
from colgen.core.results import Change
from colgen.errors import InputError
from colgen.io.decoding import StrPath
from colgen.io.sources import Document
from colgen.io.tables.book import Book
from colgen.io.tables.delimited import csv_bytes
from colgen.io.tables.dialect import Dialect
from colgen.io.tables.workbook_writing import workbook_bytes
from colgen.io.validation import Fault, refusal, validate
from colgen.io.writing import write_bytes, write_folder, write_json

_UNWRITTEN = (".xls", ".xlsm", ".xlsb", ".ods", ".tsv", ".html", ".htm", ".ics", ".pdf", ".zip")

Refusal = Callable[[Iterable[Fault]], InputError]


def parse_instance(source: Document | Book, dialect: Dialect) -> Instance:
    """A well-formed month. That is enough to check a roster against; to solve it, see `parse_solvable`."""
    return _parse(source, dialect)[0]


def parse_solvable(source: Document | Book, dialect: Dialect) -> Instance:
    """Also refuses a month with no pairings, or with one that no line can hold."""
    instance, refuse = _parse(source, dialect)
    if not instance.pairings:
        raise refuse([Fault(("pairings",), "is empty; there is nothing to roster")])
    faults = (
        Fault(("pairings", p), f"no line can hold it: {cause}") for p, cause in unflyable(to_month(instance), instance)
    )
    if (first := next(faults, None)) is not None:
        raise refuse(chain([first], faults))
    return instance


def _parse(source: Document | Book, dialect: Dialect) -> tuple[Instance, Refusal]:
    """The instance, and how to blame its parts in the terms of its source."""
    if isinstance(source, Document):
        content, label = source
        if _has(content, "lines") and not _has(content, "pairings"):
            raise InputError(f"{label}: this is a solution, but an instance is expected here")
        return validate(Instance, content, label), lambda faults: refusal(faults, content, label)
    if any(sheet.label == source.label for sheet in source.sheets):
        raise InputError(f"{source.label}: an instance is several CSV files; name the folder that holds them")
    if source.find(ROSTER) and not source.find(PAIRINGS):
        raise InputError(f"{source.label}: this is a roster, but an instance is expected here")
    document, places = instance_document(source, dialect)
    return places.validate(Instance, document), places.refusal


def parse_roster(source: Document | Book, instance: Instance) -> Roster:
    if isinstance(source, Book):
        return roster_from(source, instance)
    if _has(source.content, "pairings") and not _has(source.content, "lines"):
        raise InputError(f'{source.label}: this is an instance, but a solution, with "lines", is expected here')
    return validate(Roster, *source)


def instance_format(path: StrPath) -> str:
    """json, xlsx or folder."""
    if os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep)):
        return "folder"
    if (suffix := Path(path).suffix.lower()) in (".csv", *_UNWRITTEN):
        raise InputError(f"{path}: an instance is written as .json, .xlsx, or a folder of CSV files such as month/")
    return "xlsx" if suffix == ".xlsx" else "json"


def roster_format(path: StrPath) -> str:
    """json, csv or xlsx."""
    if (suffix := Path(path).suffix.lower()) in _UNWRITTEN:
        raise InputError(f"{path}: a roster is written as .json, .csv or .xlsx")
    return suffix[1:] if suffix in (".csv", ".xlsx") else "json"


def write_instance(instance: Instance, path: StrPath) -> None:
    match instance_format(path):
        case "folder":
            write_folder(path, {f"{page.name}.csv": csv_bytes(page) for page in instance_pages(instance)})
        case "xlsx":
            write_bytes(path, workbook_bytes(instance_pages(instance)))
        case _:
            document = instance.model_dump(mode="json", exclude_defaults=True)
            write_json(path, {"problem": instance.problem, "version": instance.version, **document})


def write_roster(roster: Roster, path: StrPath, instance: Instance | None, changes: Sequence[Change] | None) -> None:
    if (kind := roster_format(path)) == "json":
        write_json(path, _roster_document(roster, changes))
    elif instance is None:
        raise InputError(f"{path}: a roster as .{kind} shows the pairings' times, so give the instance too")
    elif kind == "csv":
        write_bytes(path, csv_bytes(roster_page(instance, roster)))
    else:
        write_bytes(path, workbook_bytes(roster_pages(instance, roster, changes)))


def _roster_document(roster: Roster, changes: Sequence[Change] | None) -> dict[str, Any]:
    stated = roster.model_dump(mode="json", exclude_none=True) | {"bound": roster.bound}
    document = {field: stated[field] for field in type(roster).model_fields if field in stated}
    return document if changes is None else document | {"changes": [vars(change) for change in changes]}


def _has(document: Any, field: str) -> bool:
    return isinstance(document, Mapping) and field in document
