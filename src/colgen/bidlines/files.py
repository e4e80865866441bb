"""Bidlines instances and solutions as JSON documents."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

from colgen.bidlines.model import Instance
from colgen.bidlines.month import to_month
from colgen.bidlines.solution import Roster
from colgen.bidlines.unflyable import unflyable
from colgen.decoding import StrPath
from colgen.errors import InputError
from colgen.validation import Fault, refusal, validate
from colgen.writing import write_json


def parse_instance(document: Any, source: str) -> Instance:
    """A well-formed month. That is enough to check a roster against; to solve it, see `parse_solvable`."""
    if _has(document, "lines") and not _has(document, "pairings"):
        raise InputError(f"{source}: this is a solution, but an instance is expected here")
    return validate(Instance, document, source)


def parse_solvable(document: Any, source: str) -> Instance:
    """Also refuses a month with no pairings, or with one that no line can hold."""
    instance = parse_instance(document, source)
    if not instance.pairings:
        raise refusal([Fault(("pairings",), "is empty; there is nothing to roster")], document, source)
    faults = (Fault(("pairings", p), f"no line can hold it: {cause}") for p, cause in unflyable(to_month(instance)))
    if (first := next(faults, None)) is not None:
        raise refusal(chain([first], faults), document, source)
    return instance


def parse_roster(document: Any, source: str) -> Roster:
    if _has(document, "pairings") and not _has(document, "lines"):
        raise InputError(f'{source}: this is an instance, but a solution, with "lines", is expected here')
    return validate(Roster, document, source)


def write_instance(instance: Instance, path: StrPath) -> None:
    document = instance.model_dump(mode="json", exclude_defaults=True)
    write_json(path, {"problem": instance.problem, "version": instance.version, **document})


def write_roster(roster: Roster, path: StrPath) -> None:
    write_json(path, roster.model_dump(mode="json"))


def _has(document: Any, field: str) -> bool:
    return isinstance(document, Mapping) and field in document
