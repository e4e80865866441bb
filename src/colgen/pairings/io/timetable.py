"""A schedule as a file states it, with flights that repeat by the week, and the dated legs that these come to."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import chain
from typing import Annotated

from pydantic import Field

from colgen.errors import InputError
from colgen.io.fields import Day, Id, at_most, show, whole
from colgen.io.validation import Entry, Fault, Faults, Refusal, validate
from colgen.pairings.clock import TimeOfDay
from colgen.pairings.io.weekdays import Weekdays
from colgen.pairings.model import MAX_DAYS, MAX_LEGS, Instance, Leg

# Up to half a day, a flight across midnight cannot be one whose two times were swapped.
_LONGEST_UNMARKED = timedelta(hours=12)


class Horizon(Entry):
    """The days to take from a timetable.

    Attributes:
        start: The first day of departures.
        days: How many days.
    """

    start: Day
    days: Annotated[int, whole(1, MAX_DAYS, "days")]


class Service(Entry):
    """A line of a timetable: a leg that repeats on some days of the week. Days and times are local.

    Attributes:
        flight: Its number. Several lines may share one, for other days or for the next leg of a through flight.
        origin: The airport that it leaves. Files call it `from`.
        departure: The time of day there.
        destination: The airport where it lands. Files call it `to`.
        arrival: The time of day there.
        days: The days of the week on which it leaves, such as "135", "1.3.5..", "Mon-Fri" or "daily". Monday is 1.
        first_day: The first day on which it may leave; by default the horizon's.
        last_day: The last such day; by default the horizon's.
        arrival_day: The days from its departure to its arrival. A flight of up to 12 hours does not need it.
        not_on: Dates on which it does not leave.
    """

    flight: Id
    origin: Id = Field(alias="from")
    departure: TimeOfDay
    destination: Id = Field(alias="to")
    arrival: TimeOfDay
    days: Weekdays
    first_day: Day | None = None
    last_day: Day | None = None
    arrival_day: Annotated[int, whole(-1, 3, "days")] | None = None
    not_on: Annotated[tuple[Day, ...], at_most(MAX_DAYS)] = ()

    def period(self, horizon: Horizon | None) -> range:
        """The ordinals of the days that lie in both its own period and the horizon."""
        firsts = [day.toordinal() for day in (self.first_day, horizon and horizon.start) if day]
        ends = [self.last_day.toordinal() + 1] if self.last_day else []
        return range(max(firsts), min([*ends, horizon.start.toordinal() + horizon.days] if horizon else ends))

    def dates(self, period: Iterable[int]) -> list[date]:
        """The days of the `period` that fall on its days of the week."""
        return [day for day in map(date.fromordinal, period) if day.isoweekday() in self.days]

    def _faults(self) -> Iterator[Fault]:
        if self.first_day and self.last_day:
            if self.last_day < self.first_day:
                yield Fault(("last_day",), f"{self.last_day} is before the first_day, {self.first_day}")
            elif not self.dates(self.period(None)[:7]):
                yield Fault(("days",), f"none of them falls from {self.first_day} to {self.last_day}")


class Schedule(Instance):
    """An instance as a file states it. It has `legs`, a `timetable`, or both.

    Attributes:
        problem: Always "pairings", which tells a file's kind.
        version: Of the file format.
        name: Shown in summaries and reports.
        bases: Where crews live: from 1 to 100 airports.
        airports: Time zones and connection times.
        rules: What makes a pairing legal.
        costs: What a plan costs.
        legs: Flights on one day each. With those of the timetable, they are from 1 to 200,000, within 400 days.
        timetable: Flights that repeat by the week.
        horizon: The days to take from the timetable; by default, all.
    """

    legs: Annotated[tuple[Leg, ...], at_most(MAX_LEGS)] = ()
    timetable: Annotated[tuple[Service, ...], at_most(MAX_LEGS)] = ()
    horizon: Horizon | None = None

    def _faults(self) -> Iterator[Fault]:
        """Those of an instance are found once the timetable has become legs."""
        if not self.legs and not self.timetable:
            yield Fault((), 'there are no flights; a schedule needs "legs" or a "timetable"')
        elif self.horizon and not self.timetable:
            yield Fault(("horizon",), "only selects days from a timetable, and there is none; remove it")
        endless = [k for k, service in enumerate(self.timetable) if not (service.first_day and service.last_day)]
        if endless and not self.horizon:
            others = f" ({len(endless):,} lines lack them)" * (len(endless) > 1)
            cause = f"needs a first_day and a last_day, unless the schedule has a horizon{others}"
            yield Fault(("timetable", endless[0]), cause)
            return
        for k, service in enumerate(self.timetable):
            if (days := len(service.period(self.horizon))) > MAX_DAYS:
                cause = f"its period has {days:,} days; the limit is {MAX_DAYS}, so give the schedule a horizon"
                yield Fault(("timetable", k), cause)


def expand(schedule: Schedule, refuse: Refusal) -> tuple[Instance, Refusal]:
    """The instance, and a refusal that leads the faults of its legs back to the timetable's lines."""
    try:
        dated = sorted(_dated_legs(schedule), key=lambda each: each[0].departure)
    except Faults as error:
        raise refuse(error.faults) from None
    if not dated and not schedule.legs:
        raise refuse([Fault(("timetable",), "none of its flights leaves on any of the schedule's days")])
    fields = {name: getattr(schedule, name) for name in Instance.model_fields}
    fields["legs"] += tuple(leg for leg, _ in dated)
    instance = Instance.model_construct(**fields)

    def traced(faults: Iterable[Fault]) -> InputError:
        return refuse(_traced(faults, [None] * len(schedule.legs) + [line for _, line in dated]))

    if first := next(faults := instance._faults(), None):
        raise traced(chain([first], faults))
    return instance, traced


def leg_ids(flights: Sequence[tuple[str, str, date]]) -> list[str]:
    """For each number, origin and day, an id such as 101/2027-01-03. That of a through flight adds the origin."""
    stops = Counter((flight, day) for flight, _, day in set(flights))
    through = {flight for (flight, _), origins in stops.items() if origins > 1}
    return [f"{flight}/{day}{f'/{origin}' if flight in through else ''}" for flight, origin, day in flights]


def landing(departure: datetime, arrival: time, days: int | None, zones: Sequence[tzinfo | None]) -> datetime:
    """When a flight lands, given the time of day and the two airports' zones.

    Unless the `days` are stated, it is the day that makes a short flight, or else the day of departure.
    """
    same_day = datetime.combine(departure.date(), arrival)
    if days is None:
        leaves, lands = departure.replace(tzinfo=None), same_day
        if all(zones):
            leaves = departure.replace(tzinfo=departure.tzinfo or zones[0]).astimezone(UTC)
            lands = same_day.replace(tzinfo=zones[1])
        block = lands - leaves
        days = next((k for k in (1, 2, -1) if timedelta() < block + timedelta(k) <= _LONGEST_UNMARKED), 0)
    return same_day + timedelta(days)


def _dated_legs(schedule: Schedule) -> Iterator[tuple[Leg, int]]:
    """Each leg of the timetable, with the index of its line. Raises Faults."""
    runs, zones = list(_runs(schedule)), schedule._zones()
    names = leg_ids([(service.flight, service.origin, day) for _, service, day in runs])
    for name, (k, service, day) in zip(names, runs, strict=True):
        try:
            yield _leg(name, service, day, zones), k
        except InputError as error:
            raise Faults([Fault(("timetable", k), f"its leg of {day}: {error}")]) from None


def _runs(schedule: Schedule) -> Iterator[tuple[int, Service, date]]:
    """Each day on which each line operates. Raises Faults."""
    lines: dict[tuple[str, str, date], int] = {}
    for k, service in enumerate(schedule.timetable):
        for day in sorted(set(service.dates(service.period(schedule.horizon))).difference(service.not_on)):
            if (other := lines.setdefault((service.flight, service.origin, day), k)) != k:
                cause = f"{show(service.flight)} leaves {show(service.origin)} on {day} in timetable[{other}] too"
                raise Faults([Fault(("timetable", k), cause)])
            if len(lines) + len(schedule.legs) > MAX_LEGS:
                raise Faults([Fault(("timetable", k), f"takes the schedule past the limit of {MAX_LEGS:,} legs")])
            yield k, service, day


def _leg(name: str, service: Service, day: date, zones: Mapping[str, tzinfo]) -> Leg:
    departure = datetime.combine(day, time.fromisoformat(service.departure))
    ends = zones.get(service.origin), zones.get(service.destination)
    arrival = landing(departure, time.fromisoformat(service.arrival), service.arrival_day, ends)
    places = {"from": service.origin, "to": service.destination}
    return validate(Leg, {"id": name, "departure": departure, "arrival": arrival, **places}, "")


def _traced(faults: Iterable[Fault], lines: Sequence[int | None]) -> Iterator[Fault]:
    """Moves each fault of a leg to the line that the leg came from, if any. A line is blamed only once."""
    blamed = set()
    for place, cause in faults:
        if place[:1] != ("legs",) or len(place) < 2 or (line := lines[int(place[1])]) is None:
            yield Fault(place, cause)
        elif line not in blamed:
            blamed.add(line)
            field = place[2:]
            if field in (("departure",), ("arrival",), ("id",)):
                cause += ". Put this day in the line's not_on, and its leg in legs"
            elif cause.startswith("it lands"):
                cause += "; if it lands on another day, give its arrival_day"
            yield Fault(("timetable", line, *(() if field == ("id",) else field)), cause)
