"""A plan of teams and interventions as it is stored."""

from typing import Annotated, Literal

from colgen.core.reported_values import Number, Value
from colgen.core.results import Status
from colgen.io.fields import FIRST_VERSION, whole
from colgen.io.validation import OpenEntry

Whole = Annotated[int, whole(-(10**9), 10**9, "units")]


class Day(OpenEntry):
    """`teams` are numbered from 1. `idle` is the challenge's team 0."""

    day: Whole
    idle: tuple[Whole, ...] = ()
    teams: tuple[tuple[Whole, ...], ...]


class Booking(OpenEntry):
    id: Whole
    day: Whole
    start: Whole
    team: Whole


class Plan(OpenEntry):
    """An intervention that has no booking is outsourced. `bound` is proven: no plan costs less."""

    problem: Literal["teams"] = "teams"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    status: Status | None = None
    objective: Value | None = None
    bound: Number | None = None
    days: tuple[Day, ...]
    bookings: tuple[Booking, ...]
    outsourced: tuple[Whole, ...] = ()
