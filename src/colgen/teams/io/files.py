"""Instances and plans of teams, to and from JSON and the challenge's folders."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from colgen.core.results import Result
from colgen.errors import InputError
from colgen.io.decoding import StrPath
from colgen.io.sources import Document, Source, open_source
from colgen.io.tables.book import Book
from colgen.io.tables.dialect import Dialect
from colgen.io.validation import Refusal, looks_like, refusal, validate
from colgen.io.writing import finish_writing, write_json
from colgen.teams.bounds import screen
from colgen.teams.check.verdict import check
from colgen.teams.io.challenge import instances, plans
from colgen.teams.io.challenge.folders import INSTANCE_FILES, PLAN_FILES, holds_any, misnamed
from colgen.teams.model import Instance
from colgen.teams.solution import Plan

_BOTH_FILES = " and ".join(PLAN_FILES)

unsolvable = screen.faults  # work that no team can staff and the budget cannot buy


def recognises(book: Book) -> bool:
    """Whether a folder is of teams. A plan's counts, as does one with misnamed files, so that the error can say so."""
    return holds_any(book.label, (*INSTANCE_FILES, *PLAN_FILES)) or bool(misnamed(book.label, "interv_list"))


def folder_files(folder: str) -> list[str]:
    return [os.path.join(folder, name) for name in INSTANCE_FILES]


def parse(source: Document | Book, dialect: Dialect, rules: str | None) -> tuple[Instance, Refusal]:
    if isinstance(source, Book):
        if holds_any(source.label, PLAN_FILES) and not holds_any(source.label, INSTANCE_FILES):
            raise InputError(f"{source.label}: this is a plan, but an instance is expected here")
        return instances.read_instance(source.label, dialect.encoding)
    content, label = source
    if looks_like(content, "bookings", without="interventions"):
        raise InputError(f"{label}: this is a plan, but an instance is expected here")
    return validate(Instance, content, label), lambda faults: refusal(faults, content, label)


def read_solution(source: Source, instance: Instance, dialect: Dialect) -> Plan:
    """From a dictionary, JSON or a folder."""
    if not isinstance(source, Mapping):
        path = os.fspath(source)
        if os.path.isdir(path):
            return _plan_from_folder(path, instance, dialect.encoding)
        _refuse_part_of_plan(path)
    opened = open_source(source, "solution", dialect.encoding)
    if isinstance(opened, Book):
        raise InputError(f"{opened.label}: a plan of teams is JSON, or a folder with {_BOTH_FILES}")
    content, label = opened
    if looks_like(content, "interventions", without="bookings"):
        raise InputError(f'{label}: this is an instance, but a plan, with "bookings", is expected here')
    return validate(Plan, content, label)


def _plan_from_folder(folder: str, instance: Instance, encoding: str | None) -> Plan:
    finish_writing(folder)
    if holds_any(folder, INSTANCE_FILES) and not holds_any(folder, PLAN_FILES):
        raise InputError(f"{folder}: this is an instance, but a plan, with {_BOTH_FILES}, is expected here")
    return plans.read_plan(folder, instance, encoding)


def _refuse_part_of_plan(path: StrPath) -> None:
    folder, name = os.path.split(path)
    if name in PLAN_FILES and not os.path.isdir(path):
        raise InputError(f"{path}: this is one of a plan's two files; name their folder, {folder or os.curdir}")


def instance_format(path: StrPath) -> str:
    """How an instance is written under this name: "json" or "folder"."""
    return _format(path, "an instance")


def solution_format(path: StrPath, instance: Instance | None = None) -> str:
    """How a plan is written under this name: "json" or "folder"."""
    _refuse_part_of_plan(path)
    return _format(path, "a plan")


def _format(path: StrPath, noun: str) -> str:
    """The challenge's own files have no extension, so such a name is never taken for JSON and replaced."""
    if os.path.isdir(path) or os.fspath(path).endswith(("/", os.sep)):
        return "folder"
    suffix, is_stream = Path(path).suffix.lower(), os.path.exists(path) and not os.path.isfile(path)
    if suffix == ".json" or is_stream:
        return "json"
    if suffix or os.path.lexists(path):
        raise InputError(f"{path}: {noun} of teams is written as .json, or as a folder, whose name may end in /")
    return "folder"


def write_instance(instance: Instance, path: StrPath) -> None:
    if instance_format(path) == "folder":
        instances.write_instance(instance, path)
    else:
        write_json(path, instance.model_dump(mode="json"))


def write_solution(plan: Plan, path: StrPath, instance: Instance | None, result: Result | None = None) -> None:
    if solution_format(path) == "folder":
        plans.write_plan(plan, path)
    else:
        write_json(path, plan.model_dump(mode="json") | _unstated(plan, instance))


def _unstated(plan: Plan, instance: Instance | None) -> dict[str, Any]:
    """The status and the cost to add to a legal plan that does not state them."""
    if instance is None or (plan.status and plan.objective) or not (verdict := check(instance, plan)).legal:
        return {}
    found = {"status": "feasible", "objective": {"name": "cost", "value": float(verdict.cost)}}
    return {field: value for field, value in found.items() if getattr(plan, field) is None}
