"""Leads the faults that a model finds in a document back to the sheets and rows that it came from."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from colgen.errors import InputError
from colgen.io.tables.table import Row
from colgen.io.validation import Fault, Faults, Place, listing_error

M = TypeVar("M", bound=BaseModel)

_STEP = re.compile(r"([a-z_]+)\[(\d+)\]")
_ENTRY = re.compile(rf"\b{_STEP.pattern}(\.{_STEP.pattern})*")


class Places:
    """Remembers the row or sheet that each part of a document came from, to name it in an error."""

    def __init__(self, label: str) -> None:
        self.label = label
        self._origins: dict[Place, Row | str] = {(): label}

    def note(self, place: Place, origin: Row | str) -> None:
        self._origins[place] = origin

    def validate(self, model: type[M], document: Mapping[str, Any]) -> M:
        try:
            return model.model_validate(document)
        except ValidationError as error:
            raise self.refusal(fault for detail in error.errors() for fault in _faults(detail)) from None

    def refusal(self, faults: Iterable[Fault]) -> InputError:
        return listing_error(self._message(*fault) for fault in faults)

    def _message(self, place: Place, cause: str) -> str:
        known = max(length for length in range(len(place) + 1) if place[:length] in self._origins)
        origin = self._origins[place[:known]]
        column = "_".join(step for step in place[known:] if isinstance(step, str))
        where = [origin.place if isinstance(origin, Row) else origin, column]
        cause = _ENTRY.sub(lambda entry: self._row(entry[0], origin), cause)
        return f"{', '.join(filter(None, where))}: {cause}"

    def _row(self, entry: str, blamed: Row | str) -> str:
        """Replaces a reference to another entry, such as `pairings[3]` or `crew[1].vacations[0]`, by its row."""
        origin = self._origins.get(tuple(step for name, k in _STEP.findall(entry) for step in (name, int(k))))
        if not isinstance(origin, Row):
            return entry
        return origin.place if isinstance(blamed, Row) and blamed.label != origin.label else f"row {origin.number}"


def _faults(detail: Mapping[str, Any]) -> Iterator[Fault]:
    place, error = tuple(step for step in detail["loc"] if step != "[key]"), detail.get("ctx", {}).get("error")
    if isinstance(error, Faults):
        yield from (Fault((*place, *inner), cause) for inner, cause in error.faults)
    elif detail["type"] == "missing":
        yield Fault(place, "is missing")
    else:
        yield Fault(place, str(error or detail["msg"].replace("Input should", "must")))
