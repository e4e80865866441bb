"""Schedules and plans of pairings, to and from each format."""

import warnings
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from colgen.core.results import Result
from colgen.errors import InputError, InputWarning
from colgen.io.decoding import StrPath
from colgen.io.formats import file_format
from colgen.io.sources import Document, Source, open_source, table_files
from colgen.io.tables.book import Book
from colgen.io.tables.delimited import csv_bytes
from colgen.io.tables.dialect import Dialect
from colgen.io.tables.workbook_writing import workbook_bytes
from colgen.io.validation import Fault, Refusal, looks_like, refusal, validate
from colgen.io.writing import write_bytes, write_folder, write_json
from colgen.pairings.check.verdict import flights_of
from colgen.pairings.io.mistakes import likely_mistakes
from colgen.pairings.io.sheets.layouts import INSTANCE, PAIRING_COSTS, RULES
from colgen.pairings.io.sheets.plan_reading import plan_from
from colgen.pairings.io.sheets.plan_writing import loss, plan_page, plan_pages
from colgen.pairings.io.sheets.reading import ScheduleReader
from colgen.pairings.io.sheets.writing import instance_pages
from colgen.pairings.io.timetable import Schedule, expand
from colgen.pairings.model import Instance
from colgen.pairings.solution import Pairing, Plan

_OF_ROUTES = (".txt", ".geojson")


def recognises(book: Book) -> bool:
    """One of the tables among strangers is not enough: another problem's workbook may have a sheet of that name.

    A plan's workbook counts, so that the error can say what it is.
    """
    found = [layout for layout in INSTANCE if book.find(layout)]
    alone = len(found) == len(book.sheets) == 1 and found != [RULES]
    return len(found) > 1 or alone or book.find(PAIRING_COSTS) is not None


def folder_files(folder: str) -> list[str]:
    return table_files(folder, INSTANCE)


def unsolvable(instance: Instance) -> Iterable[Fault]:
    """Nothing: a leg that no pairing can fly is left uncovered."""
    return ()


def parse(source: Document | Book, dialect: Dialect, rules: str | None) -> tuple[Instance, Refusal]:
    instance, refuse = expand(*(_from_json(source) if isinstance(source, Document) else _from_sheets(source, dialect)))
    for note in str(refuse(likely_mistakes(instance))).splitlines():
        warnings.warn(note, InputWarning, stacklevel=2)
    return instance, refuse


def _from_json(source: Document) -> tuple[Schedule, Refusal]:
    content, label = source
    if looks_like(content, "pairings", without="rules"):
        raise InputError(f"{label}: this is a plan, but a schedule is expected here")
    return validate(Schedule, content, label), partial(refusal, document=content, source=label)


def _from_sheets(book: Book, dialect: Dialect) -> tuple[Schedule, Refusal]:
    if any(sheet.label == book.label for sheet in book.sheets):
        raise InputError(f"{book.label}: a schedule also needs bases.csv and rules.csv; name the folder that holds all")
    if book.find(PAIRING_COSTS) and not book.find(RULES):
        raise InputError(f"{book.label}: this is a plan, but a schedule is expected here")
    reader = ScheduleReader(book, dialect)
    return reader.places.validate(Schedule, reader.document()), reader.places.refusal


def read_solution(source: Source, instance: Instance, dialect: Dialect) -> Plan:
    opened = open_source(source, "solution", dialect.encoding)
    if isinstance(opened, Book):
        return plan_from(opened, instance, dialect)
    content, label = opened
    if looks_like(content, "rules", without="pairings"):
        raise InputError(f'{label}: this is an instance, but a plan, with "pairings", is expected here')
    if isinstance(content, Mapping) and content.get("problem") == "bidlines":
        raise InputError(f"{label}: this is a file of bidlines, but a plan of pairings is expected here")
    return validate(Plan, content, label)


def instance_format(path: StrPath) -> str:
    refusal = "a schedule is written as .json, .xlsx, or a folder of CSV files such as flights/"
    return file_format(path, ("xlsx", "folder"), refusal, _OF_ROUTES)


def solution_format(path: StrPath, instance: Instance | None = None) -> str:
    return file_format(path, ("csv", "xlsx"), "a plan of pairings is written as .json, .csv or .xlsx", _OF_ROUTES)


def write_instance(instance: Instance, path: StrPath) -> None:
    if (kind := instance_format(path)) == "json":
        stated = instance.model_dump(mode="json", by_alias=True, exclude_defaults=True)
        write_json(path, {"problem": instance.problem, "version": instance.version} | stated)
    elif kind == "xlsx":
        write_bytes(path, workbook_bytes(instance_pages(instance)))
    else:
        write_folder(path, {f"{page.name}.csv": csv_bytes(page) for page in instance_pages(instance)})


def write_solution(plan: Plan, path: StrPath, instance: Instance | None, result: Result | None = None) -> None:
    if (kind := solution_format(path)) == "json":
        document = plan.model_dump(mode="json", exclude={"pairings"})
        write_json(path, document | {"pairings": [_pairing_document(each, instance) for each in plan.pairings]})
    elif instance is None:
        raise InputError(f"{path}: a plan as .{kind} shows the legs' times, so give the instance too")
    elif lost := loss(plan):
        raise InputError(f"{path}: a table cannot hold this plan, in which {lost}; write it as .json")
    elif kind == "csv":
        write_bytes(path, csv_bytes(plan_page(instance, plan)))
    else:
        write_bytes(path, workbook_bytes(plan_pages(instance, plan)))


def _pairing_document(pairing: Pairing, instance: Instance | None) -> dict[str, Any]:
    """Spells out the flights if it can, so that the file can start another month."""
    if instance is not None and not pairing.flights:
        pairing = pairing.model_copy(update={"flights": flights_of(instance, pairing.legs)})
    unstated = {field for field in ("id", "flights") if not getattr(pairing, field)}
    return pairing.model_dump(mode="json", by_alias=True, exclude=unstated)
