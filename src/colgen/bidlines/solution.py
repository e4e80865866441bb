"""A roster as it is stored."""

from typing import Annotated, Literal

from pydantic import Field

from colgen.core.reported_values import Number
from colgen.core.results import Status
from colgen.io.fields import FIRST_VERSION, Id, Text
from colgen.io.validation import OpenEntry

_Target = Annotated[Number, Field(ge=0, le=10**12)]


class Targets(OpenEntry):
    """What the equity objectives measure each line against.

    Attributes:
        credits: The credits of a fair line, in minutes.
        days_off: Its days off.
    """

    credits: _Target
    days_off: _Target


class StatedObjective(OpenEntry):
    """The objective as a roster from any tool states it. Every part may be missing.

    Attributes:
        name: quadratic, step, truncated or bids.
        value: The roster's value, of which lower is better.
        targets: The targets, or with several bases their means.
        bases: With several bases, the targets of each, under "" for no base. Otherwise None.
    """

    name: Text | None = None
    value: Number | None = None
    targets: Targets | None = None
    bases: dict[str, Targets] | None = None


class ObjectiveValue(StatedObjective):
    """The objective of a solution, and its value.

    Attributes:
        name: quadratic, step, truncated or bids.
        value: The mean cost of a line, or under bids minus the total of the points. Lower is better.
        targets: The targets, or with several bases their means over the crew.
        bases: With several bases, the targets of each, under "" for no base. Otherwise None.
    """

    name: Text
    value: Number
    targets: Targets


class Line(OpenEntry):
    """One crew member's month.

    Attributes:
        crew: The crew member's id.
        pairings: The ids of the pairings that they fly. `solve` lists them in order of start.
    """

    crew: Id
    pairings: tuple[Id, ...]


class Roster(OpenEntry):
    """A solution file from any tool: only the lines are required, and unknown fields are ignored.

    Attributes:
        problem: Always "bidlines".
        version: The version of the file format.
        status: As for a `Solution`, if it is stated.
        objective: The objective and its value, if they are stated.
        bound: A proven lower bound on the objective's value for its targets, or None.
        lines: One for each crew member, even if it has no pairing.
        uncovered: A pairing's id for each seat that nobody takes.
        uncovered_bound: Of a partial roster: no legal one leaves fewer credits uncovered. Otherwise None.
    """

    problem: Literal["bidlines"] = "bidlines"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    status: Status | None = None
    objective: StatedObjective | None = None
    bound: Number | None = None
    lines: tuple[Line, ...]
    uncovered: tuple[Id, ...] = ()
    uncovered_bound: Number | None = None


class Solution(Roster):
    """A legal roster, as `solve` returns it.

    Attributes:
        problem: Always "bidlines".
        version: The version of the file format.
        status: "feasible" if every seat is taken, "optimal" if the bound also meets the value, and "partial" if some
            seats are open.
        objective: The objective, its value and its targets.
        bound: A proven lower bound on the objective's value for its targets, or None.
        lines: One for each crew member, even if it has no pairing.
        uncovered: A pairing's id for each seat that nobody takes.
        uncovered_bound: Of a partial roster: no legal one leaves fewer credits uncovered. Otherwise None.
    """

    status: Status
    objective: ObjectiveValue
