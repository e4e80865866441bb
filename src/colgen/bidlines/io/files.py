"""Bidlines instances and rosters, to and from each format."""

from collections.abc import Iterator, Sequence
from typing import Any

from colgen.bidlines.bounds.unflyable import unflyable
from colgen.bidlines.io.sheets.instances import InstanceReader, instance_pages
from colgen.bidlines.io.sheets.layouts import CREW, INSTANCE, PAIRINGS, ROSTER
from colgen.bidlines.io.sheets.rosters import roster_from, roster_page, roster_pages
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Roster
from colgen.core.results import Change, Result
from colgen.errors import InputError
from colgen.io.decoding import StrPath
from colgen.io.formats import file_format
from colgen.io.sources import Document, Source, open_source, table_files
from colgen.io.tables.book import Book
from colgen.io.tables.delimited import csv_bytes
from colgen.io.tables.dialect import Dialect
from colgen.io.tables.table import Layout
from colgen.io.tables.workbook_writing import workbook_bytes
from colgen.io.validation import Fault, Refusal, looks_like, refusal, validate
from colgen.io.writing import write_bytes, write_folder, write_json

_FLIGHTS = [Layout(name, ()) for name in ("legs", "flights", "timetable")]


def recognises(book: Book) -> bool:
    """Whether the book has pairings. With flights and no crew, it is a schedule that has its plan beside it."""
    return book.find(PAIRINGS) is not None and (book.find(CREW) is not None or not any(map(book.find, _FLIGHTS)))


def unsolvable(instance: Instance) -> Iterator[Fault]:
    """No pairings, or one that no line can hold."""
    if not instance.pairings:
        yield Fault(("pairings",), "is empty; there is nothing to roster")
        return
    for p, cause in unflyable(instance):
        yield Fault(("pairings", p), f"no line can hold it: {cause}")


def folder_files(folder: str) -> list[str]:
    return table_files(folder, INSTANCE)


def parse(source: Document | Book, dialect: Dialect, rules: str | None) -> tuple[Instance, Refusal]:
    if isinstance(source, Document):
        content, label = source
        if looks_like(content, "lines", without="pairings"):
            raise InputError(f"{label}: this is a solution, but an instance is expected here")
        return validate(Instance, content, label), lambda faults: refusal(faults, content, label)
    if any(sheet.label == source.label for sheet in source.sheets):
        raise InputError(f"{source.label}: an instance is several CSV files; name the folder that holds them")
    if source.find(ROSTER) and not source.find(PAIRINGS):
        raise InputError(f"{source.label}: this is a roster, but an instance is expected here")
    reader = InstanceReader(source, dialect)
    return reader.places.validate(Instance, reader.document()), reader.places.refusal


def read_solution(source: Source, instance: Instance, dialect: Dialect) -> Roster:
    opened = open_source(source, "solution", dialect.encoding)
    if isinstance(opened, Book):
        return roster_from(opened, instance)
    if looks_like(opened.content, "pairings", without="lines"):
        raise InputError(f'{opened.label}: this is an instance, but a solution, with "lines", is expected here')
    return validate(Roster, *opened)


def instance_format(path: StrPath) -> str:
    refusal = "an instance is written as .json, .xlsx, or a folder of CSV files such as month/"
    return file_format(path, ("xlsx", "folder"), refusal)


def solution_format(path: StrPath, instance: Instance | None = None) -> str:
    return file_format(path, ("csv", "xlsx"), "a roster is written as .json, .csv or .xlsx")


def write_instance(instance: Instance, path: StrPath) -> None:
    match instance_format(path):
        case "folder":
            write_folder(path, {f"{page.name}.csv": csv_bytes(page) for page in instance_pages(instance)})
        case "xlsx":
            write_bytes(path, workbook_bytes(instance_pages(instance)))
        case _:
            document = instance.model_dump(mode="json", exclude_defaults=True)
            write_json(path, {"problem": instance.problem, "version": instance.version, **document})


def write_solution(roster: Roster, path: StrPath, instance: Instance | None, result: Result | None = None) -> None:
    changes = None if result is None else result.changes
    if (kind := solution_format(path)) == "json":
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
