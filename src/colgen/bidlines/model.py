"""A month of pairings and crew, as validated, frozen data."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import chain
from typing import Annotated, Literal

from pydantic import Field

from colgen.bidlines.rules import RULES
from colgen.bidlines.rules.carry_in import CarryIn
from colgen.bidlines.rules.days_off import DaysOff
from colgen.bidlines.rules.qualifications import Qualifications
from colgen.bidlines.rules.ranges import MAX_DAYS, MAX_PAIRING_DAYS, CreditLimit, Credits
from colgen.bidlines.rules.rest import RestMinutes
from colgen.bidlines.rules.rolling_credits import RollingLimits
from colgen.bidlines.rules.vacations import VacationCredits, Vacations, overlapping
from colgen.bidlines.rules.work_run import RunDays
from colgen.io.fields import DISTINCT_DAYS, FIRST_VERSION, Day, Id, Minute, Text, at_most, number, show, whole
from colgen.io.validation import Entry, Fault

MAX_PAIRINGS = 200_000
MAX_CREW = 100_000
MAX_POINTS = 1_000_000
MAX_ELIGIBILITIES = 20_000_000
"""The crew times the pairings' different demands for a base and qualifications, which the solvers tabulate."""

Points = Annotated[int, whole(-MAX_POINTS, MAX_POINTS, "points")]


class Horizon(Entry):
    """The days to roster.

    Attributes:
        start: The first day.
        days: The number of days, from 1 to 62.
    """

    start: Day = Field(description="The first day, such as 2027-01-01.")
    days: Annotated[int, whole(1, MAX_DAYS, "days")] = Field(description="The number of days.")


class Equity(Entry):
    """How the equity objectives weigh a line.

    Attributes:
        credits_per_day_off: The deviation in credits that weighs as much as a deviation of one day off.
        days_off_target: The days off to aim at, or None for the mean of the starting roster.
    """

    credits_per_day_off: Annotated[float, number(1, 100_000, "minutes")] = Field(
        default=120.0, description="The deviation in credits that weighs as much as one of a day off."
    )
    days_off_target: Annotated[float, number(0, MAX_DAYS, "days")] | None = Field(
        default=None, description="The days off to aim at; by default the mean of the starting roster."
    )


class Bids(Entry):
    """A crew member's wishes. Negative points ask for the opposite.

    Attributes:
        pairings: Points for flying a pairing, by its id.
        days_off: Points for not working on a day of the horizon, by its date.
    """

    pairings: dict[Id, Points] = Field(default={}, description="Points for flying a pairing, by its id.")
    days_off: Annotated[dict[Day, Points], DISTINCT_DAYS] = Field(
        default={}, description="Points for not working on a day of the horizon, by its date."
    )


class Rules(Entry):
    """What makes a line legal. Credits are minutes of pay.

    Attributes:
        min_credits: The least credits of a line, with those of its carry-in and vacations.
        max_credits: The most credits of a line, likewise.
        min_days_off: The least days off of a line. A vacation grants one for every three of its days, rounded up.
        max_consecutive_work_days: The most worked days in a row, with those just before and after the horizon.
        min_rest_minutes: The least time from the end of a pairing or a carry-in to the next pairing, and from the end
            of a pairing to a vacation.
        vacation_credits_per_day: What each vacation day within the horizon pays.
        rolling_credit_limits: Caps on the credits that start within any span of so many days.
    """

    min_credits: Credits = Field(description="The least credits of a line, in minutes.")
    max_credits: CreditLimit = Field(description="The most credits of a line, in minutes.")
    min_days_off: DaysOff = Field(description="The least days off of a line.")
    max_consecutive_work_days: RunDays = Field(description="The most worked days in a row.")
    min_rest_minutes: RestMinutes = Field(
        description="The rest after a pairing or a carry-in, before the next pairing; and before a vacation."
    )
    vacation_credits_per_day: VacationCredits = Field(
        default=150, description="What a vacation day within the horizon pays, in minutes."
    )
    rolling_credit_limits: RollingLimits = Field(default=(), description="Caps on credits over spans of days.")

    def _faults(self) -> Iterator[Fault]:
        if self.min_credits > self.max_credits:
            yield Fault((), f"min_credits ({self.min_credits:,}) is above max_credits ({self.max_credits:,})")


class Pairing(Entry):
    """A trip that leaves a base and returns to it.

    Attributes:
        id: Its name, unique among the pairings.
        start: The base's local time, within the horizon.
        end: The base's local time, at most 31 days later. It may lie after the horizon.
        credits: What it pays each of its crew, in minutes.
        crew_required: Its seats, each for a different crew member.
        base: Only crew with the same base fly it. None is a base of its own.
        requires: The qualifications that each of its crew must hold.
    """

    id: Id = Field(description="Unique among the pairings.")
    start: Minute = Field(description="Local time within the horizon, such as 2027-01-03T06:10.")
    end: Minute = Field(description="Local time; it may lie after the horizon.")
    credits: Credits = Field(description="What it pays, in minutes.")
    crew_required: Annotated[int, whole(1, 100, "seats")] = Field(
        default=1, description="Its seats, each for a different crew member."
    )
    base: Id | None = Field(default=None, description="Only crew with the same base fly it.")
    requires: Qualifications = Field(default=(), description="Its crew hold all of these qualifications.")

    def _faults(self) -> Iterator[Fault]:
        if self.end <= self.start:
            relation = "before" if self.end < self.start else "not after"
            yield Fault((), f"its end, {show(self.end)}, is {relation} its start, {show(self.start)}")
        elif self.end - self.start > timedelta(days=MAX_PAIRING_DAYS):
            yield Fault((), f"its end, {show(self.end)}, is more than {MAX_PAIRING_DAYS} days after its start")


class CrewMember(Entry):
    """A person who gets one line.

    Attributes:
        id: Their name, unique among the crew.
        carry_in: Work that runs into the horizon, if any.
        vacations: Their days away, which may not overlap.
        base: They fly only pairings with the same base. None is a base of its own.
        qualifications: The names that pairings may require. Letter case matters.
        bids: Their points for pairings and days off, if any.
    """

    id: Id = Field(description="Unique among the crew.")
    carry_in: CarryIn | None = Field(default=None, description="Work that runs into the horizon.")
    vacations: Vacations = Field(default=(), description="They may not overlap.")
    base: Id | None = Field(default=None, description="They fly only pairings with the same base.")
    qualifications: Qualifications = Field(default=(), description="The names that pairings may require.")
    bids: Bids | None = Field(default=None, description="Their wishes for pairings and days off.")

    def _faults(self) -> Iterator[Fault]:
        return overlapping(self.vacations)


class Instance(Entry):
    """A month to roster: trips, the people who can fly them, and the rules of a legal month of work.

    It is frozen. `colgen.read` makes one from a file or a dictionary, and `replace` makes a changed copy.

    Attributes:
        problem: Always "bidlines".
        version: The version of the file format.
        name: A title for summaries and reports.
        horizon: The days to roster.
        rules: What makes a line legal. A line is one crew member's month.
        equity: How the equity objectives weigh credits against days off.
        pairings: The trips to cover.
        crew: The people to roster, at least one. Each gets exactly one line.
    """

    problem: Literal["bidlines"] = Field(default="bidlines", description="The kind of problem.")
    version: Annotated[Literal[1], FIRST_VERSION] = Field(default=1, description="The version of the format.")
    name: Text = Field(default="", description="A title for summaries and reports.")
    horizon: Horizon = Field(description="The days to roster.")
    rules: Rules = Field(description="What makes a line legal.")
    equity: Equity = Field(default=Equity(), description="How the equity objectives weigh a line.")
    pairings: Annotated[tuple[Pairing, ...], at_most(MAX_PAIRINGS)] = Field(description="The trips to cover.")
    crew: Annotated[tuple[CrewMember, ...], at_most(MAX_CREW)] = Field(
        description="The people to roster.", json_schema_extra={"minItems": 1}
    )

    @property
    def default_objective(self) -> str:
        """`bids` if anyone has bid for anything, and otherwise `quadratic`."""
        bids = (member.bids for member in self.crew)
        return "bids" if any(own and (own.pairings or own.days_off) for own in bids) else "quadratic"

    def _faults(self) -> Iterator[Fault]:
        if not self.crew:
            yield Fault(("crew",), "is empty; a roster needs at least one crew member")
        if (target := self.equity.days_off_target) is not None and target > self.horizon.days:
            cause = f"{target:g} is more than the horizon's {self.horizon.days} days"
            yield Fault(("equity", "days_off_target"), cause)
        yield from chain(_duplicates("pairings", self.pairings), _duplicates("crew", self.crew))
        yield from chain(_starts_outside(self), *(rule.faults(self) for rule in RULES))
        yield from chain(_bad_bids(self), _too_large(self))


def _duplicates(field: str, entries: Sequence[Pairing | CrewMember]) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, entry in enumerate(entries):
        if first.setdefault(entry.id, index) != index:
            yield Fault((field, index), f"duplicate id; {field}[{first[entry.id]}] has it too")


def _starts_outside(instance: Instance) -> Iterator[Fault]:
    first = instance.horizon.start
    last = first + timedelta(days=instance.horizon.days - 1)
    for index, pairing in enumerate(instance.pairings):
        if not first <= pairing.start.date() <= last:
            cause = f"{show(pairing.start)} is outside the horizon, {first} to {last}"
            yield Fault(("pairings", index, "start"), cause)


def _bad_bids(instance: Instance) -> Iterator[Fault]:
    known, first = {pairing.id for pairing in instance.pairings}, instance.horizon.start
    last = first + timedelta(days=instance.horizon.days - 1)
    for index, member in enumerate(instance.crew):
        if member.bids is None:
            continue
        for name in member.bids.pairings:
            if name not in known:
                yield Fault(("crew", index, "bids", "pairings", name), f"no pairing has the id {show(name)}")
        for day in member.bids.days_off:
            if not first <= day <= last:
                cause = f"{day} is outside the horizon, {first} to {last}"
                yield Fault(("crew", index, "bids", "days_off", str(day)), cause)


def _too_large(instance: Instance) -> Iterator[Fault]:
    if (seats := sum(pairing.crew_required for pairing in instance.pairings)) > MAX_PAIRINGS:
        yield Fault(("pairings",), f"have {seats:,} seats in all; the limit is {MAX_PAIRINGS:,}")
    kinds, crew = len({(p.base, frozenset(p.requires)) for p in instance.pairings}), len(instance.crew)
    if kinds * crew > MAX_ELIGIBILITIES:
        limit = f"with {crew:,} crew the limit is {MAX_ELIGIBILITIES // crew:,}"
        yield Fault(("pairings",), f"have {kinds:,} different combinations of base and requires; {limit}")
