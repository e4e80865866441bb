"""A plan of pairings as it is stored."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from colgen.core.reported_values import Number, Value
from colgen.core.results import Status
from colgen.io.fields import FIRST_VERSION, Id, OffsetMinute
from colgen.io.validation import OpenEntry

Name = Annotated[Id, BeforeValidator(lambda value: str(value) if type(value) is int else value)]


class Flight(OpenEntry):
    """A leg of a pairing, spelt out for readers and for another month's start. The checker goes by the ids alone.

    Attributes:
        id: The leg's.
        origin: The airport that it leaves. Files call it `from`.
        departure: The local time there.
        destination: The airport where it lands. Files call it `to`.
        arrival: The local time there.
    """

    id: Id
    origin: Id = Field(alias="from")
    departure: OffsetMinute
    destination: Id = Field(alias="to")
    arrival: OffsetMinute


class Pairing(OpenEntry):
    """A chain of legs from a base back to it.

    Attributes:
        id: Its name in messages and tables, or None.
        base: The id of the base.
        legs: The ids of its legs in order, flown or ridden.
        deadheads: The ids of those that it rides.
        flights: The airports and times of its legs. It may be empty.
    """

    id: Name | None = None
    base: Id
    legs: tuple[Id, ...]
    deadheads: tuple[Id, ...] = ()
    flights: tuple[Flight, ...] = ()

    def name(self, index: int) -> str:
        """Its id, or else its number from 1, given its `index` in the plan."""
        return self.id or str(index + 1)


class Plan(OpenEntry):
    """Pairings for a schedule. It need not be legal: `colgen.check` says whether it is.

    Attributes:
        problem: Always "pairings", which tells a file's kind.
        version: Of the file format.
        status: "partial" if a leg is uncovered, "optimal" if the bound meets the cost, and otherwise "feasible"; None
            if the file does not say.
        objective: The name "cost" and the plan's cost; None if the file does not say.
        bound: A proven lower bound on the cost of every plan, or None.
        uncovered: The ids of the legs that no pairing flies.
        pairings: The pairings.
    """

    problem: Literal["pairings"] = "pairings"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    status: Status | None = None
    objective: Value | None = None
    bound: Number | None = None
    uncovered: tuple[Id, ...] = ()
    pairings: tuple[Pairing, ...]
