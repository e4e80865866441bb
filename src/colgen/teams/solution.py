"""A plan of teams and interventions as it is stored."""

from typing import Annotated, Literal

from colgen.core.reported_values import Number, Value
from colgen.core.results import Status
from colgen.io.fields import FIRST_VERSION, whole
from colgen.io.validation import OpenEntry

Whole = Annotated[int, whole(-(10**9), 10**9, "units")]


class Day(OpenEntry):
    """The teams of one day. Every technician is in one team, or idle.

    Attributes:
        day: Counted from 1.
        idle: The ids of the technicians who do not work, days off included. This is the challenge's team 0.
        teams: The ids of each team's members. The first team is number 1.
    """

    day: Whole
    idle: tuple[Whole, ...] = ()
    teams: tuple[tuple[Whole, ...], ...]


class Booking(OpenEntry):
    """When an intervention is done, and by whom.

    Attributes:
        id: The intervention's.
        day: Counted from 1.
        start: The time within that day, from 0.
        team: The number of one of that day's teams, from 1.
    """

    id: Whole
    day: Whole
    start: Whole
    team: Whole


class Plan(OpenEntry):
    """Each day's teams, and the interventions that they do. It need not be legal: `colgen.check` says whether it is.

    Attributes:
        problem: Always "teams", which tells a file's kind.
        version: Of the file format.
        status: "optimal" if the bound meets the cost, and otherwise "feasible"; None if the file does not say.
        objective: The name "cost" and the plan's cost; None if the file does not say.
        bound: A proven lower bound on the cost of every plan, or None.
        days: The teams of each day that has work.
        bookings: One for each intervention that is scheduled. One that has none is outsourced.
        outsourced: The ids of the outsourced interventions, for the reader. The bookings alone decide which they are.
    """

    problem: Literal["teams"] = "teams"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    status: Status | None = None
    objective: Value | None = None
    bound: Number | None = None
    days: tuple[Day, ...]
    bookings: tuple[Booking, ...]
    outsourced: tuple[Whole, ...] = ()
