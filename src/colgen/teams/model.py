"""Technicians and the interventions that their teams must do, as validated, frozen data."""

from typing import Annotated, Literal

from pydantic import Field

from colgen.fields import FIRST_VERSION, Text, at_most, whole
from colgen.validation import Entry

DAY = 120
WEIGHTS = (28, 14, 4, 1)
"""Of the last end of priority 1, 2 and 3, and of the last end of all."""
MAX_INTERVENTIONS, MAX_TECHNICIANS, MAX_DAY = 5000, 1000, 10_000
MAX_DOMAINS, MAX_LEVELS = 100, 10

Number = Annotated[int, whole(0, 10**9, "ids")]
Money = Annotated[int, whole(0, 10**12, "cost units")]
Count = Annotated[int, whole(0, 30_000, "technicians")]


class Technician(Entry):
    id: Number
    levels: tuple[Annotated[int, whole(0, MAX_LEVELS, "levels")], ...] = Field(description="One for each domain.")
    days_off: tuple[Annotated[int, whole(1, MAX_DAY, "days")], ...] = ()


class Intervention(Entry):
    id: Number
    duration: Annotated[int, whole(1, DAY, "time units")]
    predecessors: tuple[Number, ...] = ()
    priority: Annotated[int, whole(1, 4, "ranks")]
    cost: Money = Field(description="Of outsourcing it.")
    needs: tuple[tuple[Count, ...], ...] = Field(
        description="For each domain and level, how many members of its team need at least that level."
    )


class Instance(Entry):
    """Interventions to schedule, as in the ROADEF 2007 challenge."""

    problem: Literal["teams"] = "teams"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    name: Text = ""
    domains: Annotated[int, whole(1, MAX_DOMAINS, "domains")]
    levels: Annotated[int, whole(1, MAX_LEVELS, "levels")]
    budget: Money = Field(default=0, description="For outsourcing.")
    technicians: Annotated[tuple[Technician, ...], at_most(MAX_TECHNICIANS)]
    interventions: Annotated[tuple[Intervention, ...], at_most(MAX_INTERVENTIONS)]
