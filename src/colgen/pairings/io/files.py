"""Schedules and plans of pairings, to and from JSON."""

from collections.abc import Iterable

from colgen.core.results import Result
from colgen.errors import InputError
from colgen.io.decoding import StrPath
from colgen.io.sources import Document, Source, open_source
from colgen.io.tables.book import Book
from colgen.io.tables.dialect import Dialect
from colgen.io.validation import Fault, Refusal, refusal, validate
from colgen.io.writing import write_json
from colgen.pairings.model import Instance
from colgen.pairings.solution import Plan


def recognises(book: Book) -> bool:
    return False


def folder_files(folder: str) -> list[str]:
    return []


def unsolvable(instance: Instance) -> Iterable[Fault]:
    return ()


def parse(source: Document, dialect: Dialect, rules: str | None) -> tuple[Instance, Refusal]:
    content, label = source
    return validate(Instance, content, label), lambda faults: refusal(faults, content, label)


def read_solution(source: Source, instance: Instance, dialect: Dialect) -> Plan:
    opened = open_source(source, "solution", dialect.encoding)
    if isinstance(opened, Book):
        raise InputError(f"{opened.label}: a plan of pairings is JSON")
    return validate(Plan, *opened)


def instance_format(path: StrPath) -> str:
    return "json"


def solution_format(path: StrPath, instance: Instance | None = None) -> str:
    return "json"


def write_instance(instance: Instance, path: StrPath) -> None:
    write_json(path, instance.model_dump(mode="json", by_alias=True, exclude_none=True))


def write_solution(plan: Plan, path: StrPath, instance: Instance | None, result: Result | None = None) -> None:
    write_json(path, plan.model_dump(mode="json", by_alias=True))
