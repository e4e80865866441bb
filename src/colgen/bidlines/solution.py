"""A roster as it is stored."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from colgen.fields import FIRST_VERSION, Id, Text
from colgen.results import Status

_Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
_Target = Annotated[_Number, Field(ge=0, le=10**12)]


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True)


class Targets(_Entry):
    credits: _Target
    days_off: _Target


class StatedObjective(_Entry):
    """With several bases, `bases` has the targets of each, under "" for no base, and `targets` their means."""

    name: Text | None = None
    value: _Number | None = None
    targets: Targets | None = None
    bases: dict[str, Targets] | None = None


class ObjectiveValue(StatedObjective):
    name: Text
    value: _Number
    targets: Targets


class Line(_Entry):
    crew: Id
    pairings: tuple[Id, ...]


class Roster(_Entry):
    """A solution file from any tool: only the lines are required, and unknown fields are ignored."""

    problem: Literal["bidlines"] = "bidlines"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    status: Status | None = None
    objective: StatedObjective | None = None
    bound: _Number | None = None
    lines: tuple[Line, ...]
    uncovered: tuple[Id, ...] = ()
    uncovered_bound: _Number | None = None  # of a partial roster: no legal one leaves fewer credits uncovered


class Solution(Roster):
    """A roster as `solve` states it. `bound` is a proven lower bound on the objective's value, or None."""

    status: Status
    objective: ObjectiveValue
