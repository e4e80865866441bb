"""Technicians and the interventions that their teams must do, as validated, frozen data."""

from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal

from pydantic import Field

from colgen.core.wording import count
from colgen.io.fields import FIRST_VERSION, Text, at_most, whole
from colgen.io.validation import Entry, Fault, repeated_ids

DAY = 120
"""The units of time in a day."""
WEIGHTS = (28, 14, 4, 1)
"""What the cost counts for each unit of the last end of priority 1, 2 and 3, and of the last end of all."""
MAX_INTERVENTIONS, MAX_TECHNICIANS, MAX_DAY = 5000, 1000, 10_000
MAX_DOMAINS, MAX_LEVELS = 100, 10
_MOST_SHOWN = 30  # of a cycle's interventions

Number = Annotated[int, whole(0, 10**9, "ids")]
Money = Annotated[int, whole(0, 10**12, "cost units")]
Count = Annotated[int, whole(0, 30_000, "technicians")]


class Technician(Entry):
    """A person who can join one team on each day.

    Attributes:
        id: Unique among the technicians.
        levels: The level of skill in each domain, from 0 for none up to the instance's `levels`.
        days_off: The days, counted from 1, on which the technician does not work.
    """

    id: Number
    levels: tuple[Annotated[int, whole(0, MAX_LEVELS, "levels")], ...] = Field(description="One for each domain.")
    days_off: tuple[Annotated[int, whole(1, MAX_DAY, "days")], ...] = ()


class Intervention(Entry):
    """A job that one team does within one day, unless it is outsourced.

    Attributes:
        id: Unique among the interventions.
        duration: In units of time, of which a day has 120.
        predecessors: The ids of the interventions that must end before it starts. If one is outsourced, so must it be.
        priority: From 1, the most urgent, to 4.
        cost: What outsourcing it takes from the budget.
        needs: For each domain and level, how many members of its team need at least that level.
    """

    id: Number
    duration: Annotated[int, whole(1, DAY, "time units")]
    predecessors: tuple[Number, ...] = ()
    priority: Annotated[int, whole(1, 4, "ranks")]
    cost: Money = Field(description="Of outsourcing it.")
    needs: tuple[tuple[Count, ...], ...] = Field(
        description="For each domain and level, how many members of its team need at least that level."
    )


class Instance(Entry):
    """Interventions to schedule, as in the ROADEF 2007 challenge. It is frozen; `replace` gives a changed copy.

    Attributes:
        problem: Always "teams", which tells a file's kind.
        version: Of the file format.
        name: Shown in summaries and reports.
        domains: How many domains of skill there are.
        levels: How many levels each domain has, above 0.
        budget: The most that the outsourced interventions may cost together.
        technicians: The staff, from which each day's teams are formed.
        interventions: The work. Their precedences must form no cycle.
    """

    problem: Literal["teams"] = "teams"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    name: Text = ""
    domains: Annotated[int, whole(1, MAX_DOMAINS, "domains")]
    levels: Annotated[int, whole(1, MAX_LEVELS, "levels")]
    budget: Money = Field(default=0, description="For outsourcing.")
    technicians: Annotated[tuple[Technician, ...], at_most(MAX_TECHNICIANS)]
    interventions: Annotated[tuple[Intervention, ...], at_most(MAX_INTERVENTIONS)]

    def _faults(self) -> Iterator[Fault]:
        yield from repeated_ids("technicians", self.technicians)
        yield from self._level_faults()
        yield from self._need_faults()
        repeated = list(repeated_ids("interventions", self.interventions))
        yield from repeated or _precedence_faults(self.interventions)

    def _level_faults(self) -> Iterator[Fault]:
        for k, technician in enumerate(self.technicians):
            place = "technicians", k, "levels"
            if len(technician.levels) != self.domains:
                given = count(len(technician.levels), "level")
                yield Fault(place, f"has {given}, but the instance has {count(self.domains, 'domain')}")
            elif (top := max(technician.levels)) > self.levels:
                given = f"level {top} in domain {technician.levels.index(top) + 1}"
                yield Fault(place, f"has {given}, but the instance has only {count(self.levels, 'level')}")

    def _need_faults(self) -> Iterator[Fault]:
        for k, intervention in enumerate(self.interventions):
            place, needs = ("interventions", k, "needs"), intervention.needs
            if len(needs) != self.domains:
                given = count(len(needs), "list")
                yield Fault(place, f"has {given}, but the instance has {count(self.domains, 'domain')}")
            elif wrong := [domain for domain, row in enumerate(needs) if len(row) != self.levels]:
                given = count(len(needs[wrong[0]]), "number")
                yield Fault((*place, wrong[0]), f"has {given}, but the instance has {count(self.levels, 'level')}")


def _precedence_faults(interventions: Sequence[Intervention]) -> Iterator[Fault]:
    places = {intervention.id: k for k, intervention in enumerate(interventions)}
    for k, intervention in enumerate(interventions):
        for unknown in (name for name in intervention.predecessors if name not in places):
            yield Fault(("interventions", k, "predecessors"), f"unknown id: there is no intervention {unknown}")
    try:
        TopologicalSorter({each.id: each.predecessors for each in interventions}).prepare()
    except CycleError as error:
        cycle = error.args[1]
        shown = cycle if len(cycle) <= _MOST_SHOWN else [*cycle[: _MOST_SHOWN - 2], "...", *cycle[-2:]]
        cause = f"a precedence cycle, in which each must end before the next starts: {' -> '.join(map(str, shown))}"
        yield Fault(("interventions", places[cycle[0]], "predecessors"), cause)
