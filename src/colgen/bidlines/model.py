"""A month of pairings and crew, as validated, frozen data."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from itertools import chain, pairwise
from typing import Annotated, ClassVar, Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

from colgen.fields import FIRST_VERSION, Day, Id, Minute, Text, at_most, show, whole
from colgen.validation import Fault, raise_faults

MAX_DAYS = 62
MAX_PAIRINGS = 200_000
MAX_CREW = 100_000
MAX_PAIRING_DAYS = 31
MAX_REST_DAYS = 14
MAX_LINE_CREDITS = 200_000
"""An objective is a table with a row for every number of credits that a line can reach."""

Credits = Annotated[int, whole(0, MAX_LINE_CREDITS, "minutes")]


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")
    unsupported: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        raise_faults(self._faults())
        return self

    def _faults(self) -> Iterator[Fault]:
        """What is wrong between fields that are each valid."""
        return iter(())


class Horizon(_Entry):
    start: Day
    days: Annotated[int, whole(1, MAX_DAYS, "days")]


class RollingLimit(_Entry):
    days: Annotated[int, whole(1, 366, "days")]
    max_credits: Annotated[int, whole(0, 10**12, "minutes")]


class Equity(_Entry):
    credits_per_day_off: float = 120.0
    days_off_target: float | None = None


class Bids(_Entry):
    pairings: dict[Id, int] = {}
    days_off: dict[Day, int] = {}


class Rules(_Entry):
    min_credits: Credits
    max_credits: Annotated[int, whole(0, 10**12, "minutes")]
    min_days_off: Annotated[int, whole(0, MAX_DAYS, "days")]
    max_consecutive_work_days: Annotated[int, whole(1, 10_000, "days")]
    min_rest_minutes: Annotated[int, whole(0, MAX_REST_DAYS * 1440, "minutes")]
    vacation_credits_per_day: Annotated[int, whole(0, 1440, "minutes")] = 150
    rolling_credit_limits: Annotated[tuple[RollingLimit, ...], at_most(10)] = ()

    def _faults(self) -> Iterator[Fault]:
        if self.min_credits > self.max_credits:
            yield Fault((), f"min_credits ({self.min_credits:,}) is above max_credits ({self.max_credits:,})")


class Pairing(_Entry):
    id: Id
    start: Minute
    end: Minute
    credits: Credits
    crew_required: Annotated[int, whole(1, 100, "seats")] = 1
    base: Id | None = None
    requires: tuple[Id, ...] = ()

    def _faults(self) -> Iterator[Fault]:
        if self.end <= self.start:
            relation = "before" if self.end < self.start else "not after"
            yield Fault((), f"its end, {show(self.end)}, is {relation} its start, {show(self.start)}")
        elif self.end - self.start > timedelta(days=MAX_PAIRING_DAYS):
            yield Fault((), f"its end, {show(self.end)}, is more than {MAX_PAIRING_DAYS} days after its start")


class CarryIn(_Entry):
    end: Minute
    credits: Credits
    worked_days_before: Annotated[int, whole(0, 366, "days")] = 0


class Vacation(_Entry):
    first_day: Day
    last_day: Day

    def _faults(self) -> Iterator[Fault]:
        if self.last_day < self.first_day:
            yield Fault((), f"its last_day, {self.last_day}, is before its first_day, {self.first_day}")


class CrewMember(_Entry):
    id: Id
    carry_in: CarryIn | None = None
    vacations: Annotated[tuple[Vacation, ...], at_most(100)] = ()
    base: Id | None = None
    qualifications: tuple[Id, ...] = ()
    bids: Bids | None = None

    def _faults(self) -> Iterator[Fault]:
        for a, b in pairwise(sorted(self.vacations, key=lambda vacation: vacation.first_day)):
            if b.first_day <= a.last_day:
                yield Fault(("vacations",), f"{a.first_day} to {a.last_day} overlaps {b.first_day} to {b.last_day}")


class Instance(_Entry):
    """A month to roster."""

    problem: Literal["bidlines"] = "bidlines"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    name: Text = ""
    horizon: Horizon
    rules: Rules
    equity: Equity = Equity()
    pairings: Annotated[tuple[Pairing, ...], at_most(MAX_PAIRINGS)]
    crew: Annotated[tuple[CrewMember, ...], at_most(MAX_CREW)]

    def _faults(self) -> Iterator[Fault]:
        if not self.crew:
            yield Fault(("crew",), "is empty; a roster needs at least one crew member")
        if self.rules.min_days_off > self.horizon.days:
            cause = f"{self.rules.min_days_off} is more than the horizon's {self.horizon.days} days"
            yield Fault(("rules", "min_days_off"), cause)
        yield from chain(_duplicates("pairings", self.pairings), _duplicates("crew", self.crew))
        yield from chain(_starts_outside(self), _bad_carry_ins(self), _unbounded_credits(self))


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


def _bad_carry_ins(instance: Instance) -> Iterator[Fault]:
    origin = datetime.combine(instance.horizon.start, time())
    for index, member in enumerate(instance.crew):
        if member.carry_in is None:
            continue
        end, place = member.carry_in.end, ("crew", index, "carry_in", "end")
        if not -timedelta(days=MAX_REST_DAYS) <= end - origin <= timedelta(days=MAX_PAIRING_DAYS):
            span = f"from {MAX_REST_DAYS} days before the horizon starts to {MAX_PAIRING_DAYS} days after"
            yield Fault(place, f"must be {span}, not {show(end)}")
        for away in member.vacations:
            if away.last_day >= origin.date() and end > max(origin, datetime.combine(away.first_day, time())):
                yield Fault(place, f"{show(end)} overlaps the vacation from {away.first_day} to {away.last_day}")


def _unbounded_credits(instance: Instance) -> Iterator[Fault]:
    """max_credits may be huge, to mean no limit, as long as the month itself keeps lines within ours."""
    rules, minute = instance.rules, timedelta(minutes=1)
    if rules.max_credits <= MAX_LINE_CREDITS:
        return
    origin, rest = datetime.combine(instance.horizon.start, time()), rules.min_rest_minutes
    rate = max((p.credits / ((p.end - p.start) / minute + rest) for p in instance.pairings), default=0)
    span = max(((p.end - origin) / minute + rest for p in instance.pairings), default=0)
    flown = min(sum(p.credits for p in instance.pairings), rate * span)
    carried = max((member.carry_in.credits for member in instance.crew if member.carry_in), default=0)
    if flown + carried + rules.vacation_credits_per_day * instance.horizon.days > MAX_LINE_CREDITS:
        cause = f"must be at most {MAX_LINE_CREDITS:,} here, since these pairings could give one line more minutes"
        yield Fault(("rules", "max_credits"), cause)
