"""A roster as it is stored."""

from typing import Annotated, Literal

from pydantic import Field

from colgen.core.reported_values import Number
from colgen.core.results import Status
from colgen.io.fields import FIRST_VERSION, Id, Text
from colgen.io.validation import OpenEntry

_Target = Annotated[Number, Field(ge=0, le=10**12)]


class Targets(OpenEntry):
    credits: _Target
    days_off: _Target


class StatedObjective(OpenEntry):
    """With several bases, `bases` has the targets of each, under "" for no base, and `targets` their means."""

    name: Text | None = None
    value: Number | None = None
    targets: Targets | None = None
    bases: dict[str, Targets] | None = None


class ObjectiveValue(StatedObjective):
    name: Text
    value: Number
    targets: Targets


class Line(OpenEntry):
    crew: Id
    pairings: tuple[Id, ...]


class Roster(OpenEntry):
    """A solution file from any tool: only the lines are required, and unknown fields are ignored."""

    problem: Literal["bidlines"] = "bidlines"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    status: Status | None = None
    objective: StatedObjective | None = None
    bound: Number | None = None
    lines: tuple[Line, ...]
    uncovered: tuple[Id, ...] = ()
    uncovered_bound: Number | None = None  # of a partial roster: no legal one leaves fewer credits uncovered


class Solution(Roster):
    """A roster as `solve` states it. `bound` is a proven lower bound on the objective's value, or None."""

    status: Status
    objective: ObjectiveValue
