"""Routing instances and plans, to and from each format."""

import os
import re
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from colgen.core.results import Result
from colgen.errors import InputError, InputWarning
from colgen.io.decoding import StrPath, read_bytes
from colgen.io.fields import show
from colgen.io.formats import file_format
from colgen.io.sources import Document, Source, open_source, table_files
from colgen.io.tables.book import Book
from colgen.io.tables.delimited import TextSheet, csv_bytes
from colgen.io.tables.dialect import Dialect
from colgen.io.tables.table import Layout
from colgen.io.tables.workbook_writing import workbook_bytes
from colgen.io.validation import Fault, Refusal, looks_like, refusal, validate
from colgen.io.writing import write_bytes, write_folder, write_json, write_text
from colgen.routing.bounds import screen
from colgen.routing.check.tours import Tour, lay_out
from colgen.routing.check.verdict import check
from colgen.routing.io.geojson import feature_collection
from colgen.routing.io.sheets.layouts import INSTANCE, STOPS
from colgen.routing.io.sheets.reading import InstanceReader
from colgen.routing.io.sheets.stops import plan_from_stops, stops_page
from colgen.routing.io.sheets.text_plan import is_text_plan, plan_from_text, plan_text, text_rows
from colgen.routing.io.sheets.writing import instance_pages, losses, rule_set
from colgen.routing.model import Instance
from colgen.routing.solution import Plan

_MAPS = (".kml", ".gpx")
_TEXT_PLAN = re.compile(rb"(\xef\xbb\xbf)?\s*taskId\W+performed", re.I)
_PAIRINGS = Layout("pairings", (), other_names=("pairing",))


def recognises(book: Book) -> bool:
    """Whether the book has any of the four sheets. One with a sheet of pairings is a bidlines month, whatever else."""
    return book.find(_PAIRINGS) is None and any(book.find(layout) for layout in INSTANCE)


def unsolvable(instance: Instance) -> Iterator[Fault]:
    """Faults that leave nothing to plan, and unavailabilities or fixed assignments that cannot be kept."""
    if not instance.tasks:
        yield Fault(("tasks",), "has no task; there is nothing to plan")
    elif not instance.shifts:
        yield Fault(("technicians",), "has nobody with working hours; there is nothing to plan")
    else:
        yield from screen.faults(instance)


def folder_files(folder: str) -> list[str]:
    return table_files(folder, INSTANCE)


def parse(source: Document | Book, dialect: Dialect, rules: str | None) -> tuple[Instance, Refusal]:
    instance, refuse = _from_json(source) if isinstance(source, Document) else _from_sheets(source, rules)
    for note in str(refuse(screen.likely_mistakes(instance))).splitlines():
        warnings.warn(note, InputWarning, stacklevel=2)
    return instance, refuse


def _from_json(source: Document) -> tuple[Instance, Refusal]:
    content, label = source
    if looks_like(content, "routes", without="tasks"):
        raise InputError(f"{label}: this is a plan, but an instance is expected here")
    return validate(Instance, content, label), lambda faults: refusal(faults, content, label)


def _from_sheets(book: Book, rules: str | None) -> tuple[Instance, Refusal]:
    if any(sheet.label == book.label for sheet in book.sheets):
        raise InputError(f"{book.label}: an instance is several CSV files; name the folder that holds them")
    reader = InstanceReader(book, extended=rules != "basic")
    return reader.origins.validate(Instance, reader.document()), reader.origins.refusal


def read_solution(source: Source, instance: Instance, dialect: Dialect) -> Plan:
    """From a dictionary, JSON, the text layout or the table of stops."""
    opened = _open_plan(source, dialect.encoding)
    if isinstance(opened, Book):
        return _plan_from_book(opened, instance)
    content, label = opened
    if looks_like(content, "features", without="routes"):
        raise InputError(f"{label}: GeoJSON is for maps, and is not read back; give the plan as .json, .txt or .csv")
    if looks_like(content, "tasks", without="routes"):
        raise InputError(f'{label}: this is an instance, but a plan, with "routes", is expected here')
    return validate(Plan, content, label)


def _open_plan(source: Source, encoding: str | None) -> Document | Book:
    """The text layout is known by its header too, whatever the file's name."""
    if not isinstance(source, Mapping) and os.path.isfile(source) and _TEXT_PLAN.match(read_bytes(source)):
        return Book(os.fspath(source), [TextSheet(source, encoding)], "file")
    return open_source(source, "solution", encoding)


def _plan_from_book(book: Book, instance: Instance) -> Plan:
    sheet = book.sheets[0] if len(book.sheets) == 1 else book.find(STOPS)
    if sheet is None and recognises(book):
        raise InputError(f"{book.label}: this is an instance, but a plan is expected here")
    if sheet is None:
        raise InputError(f"{book.label}: there is no {book.noun} named {show(STOPS.name)}")
    if not (rows := text_rows(sheet)):
        raise InputError(f"{sheet.label}: is empty")
    return plan_from_text(rows, sheet.label, instance) if is_text_plan(rows) else plan_from_stops(sheet, instance)


def instance_format(path: StrPath) -> str:
    refusal = "an instance is written as .json, .xlsx, or a folder of CSV files such as day/"
    return file_format(path, ("xlsx", "folder"), refusal, (".txt", ".geojson", *_MAPS))


def solution_format(path: StrPath, instance: Instance | None = None) -> str:
    kind = file_format(path, ("txt", "csv", "geojson"), "a plan is written as .json, .txt, .csv or .geojson", _MAPS)
    if kind == "geojson" and instance is not None and all(place.latitude is None for place in instance.places):
        raise InputError(f"{path}: the instance's places have no coordinates; write the plan as .json or .csv")
    return kind


def write_instance(instance: Instance, path: StrPath) -> None:
    if (kind := instance_format(path)) == "json":
        document = instance.model_dump(mode="json", exclude_defaults=True)
        write_json(path, {"problem": instance.problem, "version": instance.version, **document})
        return
    if lost := losses(instance):
        raise InputError(f"{path}: the workbook's layout would lose {', '.join(lost)}; write it as .json")
    if kind == "xlsx":  # A number cell would lose a coordinate's last digit.
        write_bytes(path, workbook_bytes(instance_pages(instance, repr)))
    else:
        write_folder(path, {f"{page.name}.csv": csv_bytes(page) for page in instance_pages(instance, lambda x: x)})
    if rule_set(instance) == "basic":
        warnings.warn(f"{path}: the layout states no rules; read it with --rules basic", InputWarning, stacklevel=2)


def write_solution(plan: Plan, path: StrPath, instance: Instance | None, result: Result | None = None) -> None:
    if (kind := solution_format(path, instance)) == "json":
        write_json(path, _plan_document(plan, instance))
    elif instance is None:
        raise InputError(f"{path}: a plan as .{kind} lists all the tasks, so give the instance too")
    elif kind == "txt":
        write_text(path, plan_text(instance, _tours(instance, plan, path)))
    elif kind == "csv":
        write_bytes(path, csv_bytes(stops_page(instance, _tours(instance, plan, path))))
    else:
        write_json(path, feature_collection(instance, _tours(instance, plan, path)))


def _tours(instance: Instance, plan: Plan, path: StrPath) -> list[Tour]:
    """The plan laid out for writing. Raises InputError if it names a shift or a task that the instance lacks."""
    tasks, shifts = {task.id for task in instance.tasks}, {(t.id, shift.day) for t, shift in instance.shifts}
    for route in (route for route in plan.routes if route.visits):
        if (route.technician, route.day) not in shifts:
            raise InputError(f"{path}: the instance has no shift of {show(route.technician)} on day {route.day}")
        if unknown := [visit.task for visit in route.visits if visit.task not in tasks]:
            raise InputError(f"{path}: the plan's task {show(unknown[0])} is not in the instance")
    return lay_out(instance, plan)


def _plan_document(plan: Plan, instance: Instance | None) -> dict[str, Any]:
    """The plan as JSON. Given the instance, the checker fills in a missing status or value; otherwise it is null."""
    stated = {"status": None, "objective": None, "bound": None} | plan.model_dump(mode="json", exclude_none=True)
    if instance is not None and None in (plan.status, plan.objective):
        verdict = check(instance, plan)
        status = "feasible" if verdict.complete else "partial"
        if plan.status is None and check(instance, plan.model_copy(update={"status": status})).legal:
            stated["status"] = status
        stated["objective"] = stated["objective"] or {"name": instance.objective, "value": verdict.value}
    return {field: stated[field] for field in type(plan).model_fields if field in stated}
