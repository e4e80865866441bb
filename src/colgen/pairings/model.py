"""A flight schedule with its crew bases, rules and costs, as validated, frozen data."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, tzinfo
from typing import Annotated, Literal, NamedTuple

from pydantic import Field, PlainSerializer

from colgen.io.fields import FIRST_VERSION, Id, OffsetMinute, Text, at_most, did_you_mean, number, show, whole
from colgen.io.validation import Entry, Fault, repeated_ids
from colgen.pairings import clock
from colgen.pairings.clock import DAY, ZoneName
from colgen.pairings.duty_limits import MAX_DUTY_LEGS, PRESETS, DutyLimit, DutyLimits

MAX_LEGS, MAX_DAYS, MAX_BASES, MAX_AIRPORTS, MAX_DUTIES = 200_000, 400, 100, 20_000, 20

_PLAIN = PlainSerializer(lambda value: int(value) if value % 1 == 0 else value, when_used="json")
Minutes = Annotated[int, whole(0, MAX_DAYS * DAY, "minutes")]
Span = Annotated[int, whole(1, MAX_DAYS * DAY, "minutes")]
Briefing = Annotated[int, whole(0, DAY, "minutes")]
Cost = Annotated[float, number(0, 10**9, "credits"), _PLAIN]


class Base(Entry):
    """An airport where crews live. Each pairing leaves from one and returns to it.

    Attributes:
        id: The airport, which some leg must touch.
        max_credits: The most credits of all its pairings together, or None for no cap.
    """

    id: Id
    max_credits: Annotated[float, number(0, 10**12, "credits"), _PLAIN] | None = None


class Airport(Entry):
    """What is special about an airport. One that has nothing special need not be listed.

    Attributes:
        id: As the legs name it.
        time_zone: A name such as "America/Toronto". If one airport has a zone, every airport of a leg needs one.
        min_connection_minutes: Replaces the rule of that name at this airport.
    """

    id: Id
    time_zone: ZoneName | None = None
    min_connection_minutes: Minutes | None = None


class Rules(Entry):
    """What makes a pairing legal. All durations are elapsed time.

    Attributes:
        min_connection_minutes: The least time from an arrival to the next departure.
        min_rest_minutes: The least time from a release to the next report. A shorter gap is a connection.
        max_duty_minutes: The longest duty, from its report to its release.
        max_duty_legs: The most legs of a duty, with its deadheads.
        max_duty_work_minutes: The most work of a duty: its flown minutes and half of its ridden ones.
        max_duties: The most duties of a pairing.
        max_pairing_minutes: The longest time away, from the first report to the last release.
        report_minutes: How long before its first departure a duty begins.
        release_minutes: How long after its last arrival a duty ends.
        duty_limits: Further limits by report time and flown legs: "far117", "easa", a table, or None.
    """

    min_connection_minutes: Minutes
    min_rest_minutes: Span
    max_duty_minutes: Span
    max_duty_legs: Annotated[int, whole(1, MAX_DUTY_LEGS, "legs")]
    max_duty_work_minutes: Span
    max_duties: Annotated[int, whole(1, MAX_DUTIES, "duties")]
    max_pairing_minutes: Span
    report_minutes: Briefing = 0
    release_minutes: Briefing = 0
    duty_limits: DutyLimits = None

    @property
    def layover_gap(self) -> int:
        """The least minutes from an arrival to the next departure that make a layover."""
        return self.release_minutes + self.min_rest_minutes + self.report_minutes

    @property
    def duty_table(self) -> tuple[DutyLimit, ...]:
        """The rows of `duty_limits` or of its preset, in order of time. It may be empty."""
        if isinstance(self.duty_limits, str):
            return PRESETS[self.duty_limits]
        return tuple(sorted(self.duty_limits or (), key=lambda row: row.start))

    def _faults(self) -> Iterator[Fault]:
        if self.min_connection_minutes >= self.layover_gap:
            yield Fault(("min_connection_minutes",), _no_connection(self.min_connection_minutes, self))


class Costs(Entry):
    """What a plan costs. The unit is the credit, a minute of pay.

    Attributes:
        duty_guarantee_minutes: The least credits of a duty.
        away_minutes_per_credit: A pairing earns at least its time away divided by this.
        deadhead: The cost of each ride on a leg.
        layover: The cost of each layover.
        uncovered: The cost of each leg that nobody flies.
    """

    duty_guarantee_minutes: Annotated[float, number(0, MAX_DAYS * DAY, "minutes"), _PLAIN]
    away_minutes_per_credit: Annotated[float, number(0.01, 10**9, "minutes"), _PLAIN]
    deadhead: Cost
    layover: Cost
    uncovered: Cost


class Leg(Entry):
    """One flight on one day.

    Attributes:
        id: Unique among the legs.
        origin: The airport that it leaves. Files call it `from`.
        departure: Local time there if airports have zones. It may then have a UTC offset, and needs one if ambiguous.
        destination: The airport where it lands. Files call it `to`.
        arrival: Likewise, at the destination.
    """

    id: Id
    origin: Id = Field(alias="from")
    departure: OffsetMinute
    destination: Id = Field(alias="to")
    arrival: OffsetMinute


class _Lookup(NamedTuple):
    zones: Mapping[str, tzinfo]
    connections: Mapping[str, int]
    positions: Mapping[str, int]
    times: Sequence[tuple[int, int]]


class Instance(Entry):
    """A schedule to cover with pairings. It is frozen; `replace` gives a changed copy.

    Attributes:
        problem: Always "pairings", which tells a file's kind.
        version: Of the file format.
        name: Shown in summaries and reports.
        bases: Where crews live: from 1 to 100 airports.
        airports: Time zones and connection times.
        rules: What makes a pairing legal.
        costs: What a plan costs.
        legs: The flights: from 1 to 200,000, within 400 days.
    """

    __slots__ = ("_cached",)  # A slot is neither copied, pickled nor compared, so it cannot go stale.

    problem: Literal["pairings"] = "pairings"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    name: Text = ""
    bases: Annotated[tuple[Base, ...], at_most(MAX_BASES)]
    airports: Annotated[tuple[Airport, ...], at_most(MAX_AIRPORTS)] = ()
    rules: Rules
    costs: Costs
    legs: Annotated[tuple[Leg, ...], at_most(MAX_LEGS)]

    @property
    def times(self) -> Sequence[tuple[int, int]]:
        """Each leg's departure and arrival, in whole minutes on one absolute clock."""
        return self._lookup.times

    @property
    def positions(self) -> Mapping[str, int]:
        """From a leg's id to its index in `legs` and `times`."""
        return self._lookup.positions

    def local(self, airport: str, minute: int) -> datetime:
        """The local time at an `airport`, at a `minute` of the absolute clock."""
        return clock.local(minute, self._lookup.zones.get(airport))

    def connection_minutes(self, airport: str) -> int:
        """The least time from an arrival at this `airport` to the next departure."""
        return self._lookup.connections.get(airport, self.rules.min_connection_minutes)

    @property
    def _lookup(self) -> _Lookup:
        if (found := getattr(self, "_cached", None)) is None:
            zones, at = self._zones(), clock.absolute
            found = _Lookup(
                zones,
                {a.id: a.min_connection_minutes for a in self.airports if a.min_connection_minutes is not None},
                {leg.id: k for k, leg in enumerate(self.legs)},
                tuple(
                    (at(leg.departure, zones.get(leg.origin)), at(leg.arrival, zones.get(leg.destination)))
                    for leg in self.legs
                ),
            )
            object.__setattr__(self, "_cached", found)
        return found

    def _zones(self) -> dict[str, tzinfo]:
        return {each.id: clock.zone_named(each.time_zone) for each in self.airports if each.time_zone is not None}

    def _faults(self) -> Iterator[Fault]:
        for field in ("bases", "legs"):
            if not getattr(self, field):
                yield Fault((field,), f"is empty; a schedule needs at least one {field[:-1]}")
        for field in ("bases", "airports", "legs"):
            yield from repeated_ids(field, getattr(self, field))
        for k, airport in enumerate(self.airports):
            if (minutes := airport.min_connection_minutes or 0) >= self.rules.layover_gap:
                yield Fault(("airports", k, "min_connection_minutes"), _no_connection(minutes, self.rules))
        if self.legs:
            yield from self._unknown_bases()
            yield from list(self._missing_zones()) or self._time_faults()

    def _unknown_bases(self) -> Iterator[Fault]:
        touched = {leg.origin for leg in self.legs} | {leg.destination for leg in self.legs}
        for k, base in enumerate(self.bases):
            if base.id not in touched:
                cause = f"unknown base: no leg leaves from or lands at {show(base.id)}"
                yield Fault(("bases", k), cause + _hint(base.id, touched))

    def _missing_zones(self) -> Iterator[Fault]:
        seen = set(self._zones())
        for k, leg in enumerate(self.legs if seen else ()):
            for field, airport in (("from", leg.origin), ("to", leg.destination)):
                if airport not in seen:
                    seen.add(airport)
                    cause = f"the airport {show(airport)} has no time_zone; if one airport has a zone, all need one"
                    yield Fault(("legs", k, field), cause + _hint(airport, self._zones()))

    def _time_faults(self) -> Iterator[Fault]:
        try:
            times = self.times
        except ValueError:
            yield from self._unclear_times()
            return
        for k, (leg, (departure, arrival)) in enumerate(zip(self.legs, times, strict=True)):
            if arrival <= departure:
                cause = f"it lands {'before' if arrival < departure else 'at the moment when'} it leaves"
                both = f"leg {show(leg.id)} has the departure {show(leg.departure)} and the arrival {show(leg.arrival)}"
                yield Fault(("legs", k), f"{cause}: {both}{', in local times' if self._lookup.zones else ''}")
        first, last = min(range(len(times)), key=times.__getitem__), max(range(len(times)), key=lambda k: times[k][1])
        if (days := -((times[first][0] - times[last][1]) // DAY)) > MAX_DAYS:
            since = f"from the departure of {show(self.legs[first].id)} on {self.legs[first].departure.date()}"
            cause = f"the schedule spans {days:,} days, {since} to this arrival; the limit is {MAX_DAYS}"
            yield Fault(("legs", last), cause)

    def _unclear_times(self) -> Iterator[Fault]:
        zones = self._zones()
        for k, leg in enumerate(self.legs):
            for field, airport in (("departure", leg.origin), ("arrival", leg.destination)):
                try:
                    clock.absolute(getattr(leg, field), zones.get(airport))
                except ValueError as error:
                    yield Fault(("legs", k, field), str(error))


def _no_connection(minutes: int, rules: Rules) -> str:
    return f"must be under {rules.layover_gap:,}, the minutes between two legs that make a layover, not {minutes:,}"


def _hint(airport: str, known: Iterable[str]) -> str:
    """Codes are so short that one wrong letter of three must count as close."""
    return did_you_mean(airport, sorted(known), cutoff=0.65)
