"""Technicians, their shifts and the tasks to route, as validated, frozen data."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, Literal

from pydantic import Field, StrictBool

from colgen.io.fields import FIRST_VERSION, Id, Text, at_most, number, show, whole
from colgen.io.validation import Entry, Fault, repeated_ids
from colgen.routing.clock import DAY, END, MAX_DAYS, Time, time_text

MAX_PLACES = 25_000
"""The solvers tabulate the travel between any two."""
MAX_TASKS = 20_000
MAX_SHIFTS = 10_000

Duration = Annotated[int, whole(0, END, "minutes")]
Level = Annotated[int, whole(0, 1000, "levels")]
Cost = Annotated[float, number(0, 10**9, "cost units")]
Points = Annotated[float, number(-(10**6), 10**6, "points")]
Weight = Annotated[float, number(0, 10**6, "cost units")]


class Place(Entry):
    id: Id
    latitude: Annotated[float, number(-90, 90, "degrees")] | None = None
    longitude: Annotated[float, number(-180, 180, "degrees")] | None = None

    def _faults(self) -> Iterator[Fault]:
        if (self.latitude is None) != (self.longitude is None):
            yield Fault((), "give both latitude and longitude, or neither")


class Travel(Entry):
    """Great circles at a speed, rounded up to a minute, unless there is a matrix."""

    speed_kmh: Annotated[float, number(1, 1000, "km/h")] = 50.0
    minutes: tuple[tuple[Duration | None, ...], ...] | None = Field(
        default=None, description="From each place to each, in the order of places. null forbids the trip."
    )


class Span(Entry):
    start: Time
    end: Time

    def _faults(self) -> Iterator[Fault]:
        if self.end < self.start:
            yield Fault(("end",), f"{time_text(self.end)} is before the start, {time_text(self.start)}")


class Unavailability(Span):
    """A compulsory stop."""

    place: Id


class Shift(Span):
    """One route's worth of working hours. It belongs to the day on which it starts."""

    start_place: Id
    end_place: Id | None = Field(default=None, description="By default the start place.")
    on_call_before: StrictBool = Field(
        default=False, description="After a night on call, no appointment starts before noon."
    )
    lunch: StrictBool | None = Field(
        default=None, description="By default, whether the shift spans the earliest lunch."
    )
    unavailabilities: Annotated[tuple[Unavailability, ...], at_most(100)] = ()

    @property
    def day(self) -> int:
        """From 1."""
        return self.start // DAY + 1

    @property
    def midnight(self) -> int:
        return (self.day - 1) * DAY

    @property
    def last_place(self) -> str:
        return self.start_place if self.end_place is None else self.end_place

    def _faults(self) -> Iterator[Fault]:
        yield from super()._faults()
        if self.day > MAX_DAYS:
            yield Fault(("start",), f"must be before the end of day {MAX_DAYS}")


class Technician(Entry):
    id: Id
    level: Level = 1
    skills: dict[Id, Level] = Field(default={}, description="The level held in each named skill.")
    shifts: Annotated[tuple[Shift, ...], at_most(MAX_DAYS)]

    def _faults(self) -> Iterator[Fault]:
        for (_, before), (k, after) in pairwise(sorted(enumerate(self.shifts), key=lambda pair: pair[1].start)):
            if before.day == after.day:
                cause = f"is a second shift on day {after.day}; give one, with an unavailability for the break"
                yield Fault(("shifts", k), cause)
            elif after.start < before.end:
                yield Fault(("shifts", k), f"starts before the last shift has ended, at {time_text(before.end)}")


class Waiting(Entry):
    """The cost of starting a task at this time. It is linear between points, and constant outside them."""

    time: Time
    cost: Cost


class Fixed(Entry):
    """A dispatcher's decision."""

    technician: Id
    day: Annotated[int, whole(1, MAX_DAYS, "days")] | None = Field(
        default=None, description="Needed if the technician has several shifts and there is no start."
    )
    start: Time | None = None

    def shift_of(self, technician: Technician) -> list[Shift]:
        """The shifts that it can mean. In a valid instance there is one."""
        shifts = [shift for shift in technician.shifts if self.day in (None, shift.day)]
        if self.start is None or len(shifts) == 1:
            return shifts
        return sorted((s for s in shifts if s.start <= self.start <= s.end), key=lambda s: s.start)[-1:]


class Task(Entry):
    id: Id
    place: Id
    duration: Annotated[int, whole(1, END, "minutes")]
    level: Level = 0
    skills: dict[Id, Level] = Field(default={}, description="The least level in each named skill.")
    windows: Annotated[tuple[Span, ...], at_most(1000)] | None = Field(
        default=None, description="The task lies wholly inside one. By default it is always open."
    )
    penalty: Cost | None = Field(
        default=None, description="The cost of leaving it undone. Without one, it is compulsory."
    )
    appointment: StrictBool = False
    waiting: Annotated[tuple[Waiting, ...], at_most(100)] = ()
    preferences: dict[Id, Points] = Field(default={}, description="Points for being done by each technician.")
    fixed: Fixed | None = None

    @property
    def compulsory(self) -> bool:
        return self.penalty is None or self.fixed is not None

    def _faults(self) -> Iterator[Fault]:
        for k, (before, after) in enumerate(pairwise(self.waiting), start=1):
            if after.time <= before.time or after.cost < before.cost:
                yield Fault(("waiting", k), "must be later than the point before it, and cost no less")


class Lunch(Entry):
    """It starts between these times of the shift's day, and may interrupt a trip but no stop."""

    duration: Annotated[int, whole(1, DAY, "minutes")] = 60
    earliest: Time = 720
    latest: Time = 780

    def _faults(self) -> Iterator[Fault]:
        if not self.earliest <= self.latest <= DAY:
            yield Fault(("latest",), f"must be a time of day from the earliest, {time_text(self.earliest)}, on")


class Rules(Entry):
    lunch: Lunch | None = Field(default=Lunch(), description="null for no lunch break.")
    max_appointment_share: Annotated[float, number(0, 1, "shares")] = Field(
        default=1.0, description="Of a shift's time that is not lunch, an unavailability or a fixed task."
    )
    noon: Time = Field(default=720, description="The end of the morning after a night on call.")

    def lunch_of(self, shift: Shift) -> Lunch | None:
        """The lunch that this shift must have."""
        if self.lunch is None or shift.lunch is False:
            return None
        first = shift.midnight + self.lunch.earliest
        return self.lunch if shift.lunch or (shift.start < first and first + self.lunch.duration < shift.end) else None

    def _faults(self) -> Iterator[Fault]:
        if self.noon > DAY:
            yield Fault(("noon",), "must be a time of day")


class Weights(Entry):
    """The cost is the sum of these five terms, of which the preferences' is subtracted."""

    waiting: Weight = 1.0
    preference: Weight = 1.0
    travel: Weight = Field(default=1.0, description="For each minute.")
    technician: Weight = Field(default=0.0, description="For each minute of a shift that has a task.")
    undone: Weight = 1.0


class Instance(Entry):
    """Technicians' routes to plan."""

    problem: Literal["routing"] = "routing"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    name: Text = ""
    objective: Literal["cost", "value"] = Field(
        default="cost",
        description="The cost is minimised. The value, all tasks' weighted penalties less the cost, is maximised.",
    )
    rules: Rules = Rules()
    weights: Weights = Weights()
    travel: Travel = Travel()
    places: Annotated[tuple[Place, ...], at_most(MAX_PLACES)]
    technicians: Annotated[tuple[Technician, ...], at_most(MAX_SHIFTS)]
    tasks: Annotated[tuple[Task, ...], at_most(MAX_TASKS)]

    @property
    def shifts(self) -> list[tuple[Technician, Shift]]:
        return [(technician, shift) for technician in self.technicians for shift in technician.shifts]

    def objective_value(self, cost: float) -> float:
        """A cost, or a bound on it, as the objective states it."""
        if self.objective == "cost":
            return cost
        return self.weights.undone * sum(task.penalty or 0.0 for task in self.tasks) - cost

    stated = objective_value
    """The earlier name of `objective_value`."""

    def _faults(self) -> Iterator[Fault]:
        for name in ("places", "technicians", "tasks"):
            yield from repeated_ids(name, getattr(self, name))
        if len(self.shifts) > MAX_SHIFTS:
            yield Fault(("technicians",), f"have {len(self.shifts):,} shifts; the limit is {MAX_SHIFTS:,}")
        yield from self._travel_faults()
        yield from self._unknown_places()
        yield from self._assignment_faults()

    def _travel_faults(self) -> Iterator[Fault]:
        matrix, size = self.travel.minutes, len(self.places)
        if matrix is None:
            cause = "needs a latitude and a longitude, as there is no matrix in travel.minutes"
            yield from (Fault(("places", k), cause) for k, place in enumerate(self.places) if place.latitude is None)
        elif len(matrix) != size:
            yield Fault(("travel", "minutes"), f"has {len(matrix):,} rows, but there are {size:,} places")
        for k, row in enumerate(matrix if matrix is not None and len(matrix) == size else ()):
            if len(row) != size:
                yield Fault(("travel", "minutes", k), f"has {len(row):,} entries, but there are {size:,} places")
            elif row[k] != 0:
                yield Fault(("travel", "minutes", k, k), f"is from a place to itself, so must be 0, not {show(row[k])}")

    def _unknown_places(self) -> Iterator[Fault]:
        known = {place.id for place in self.places}
        uses: list[tuple[tuple[str | int, ...], str | None]] = [
            (("tasks", k, "place"), task.place) for k, task in enumerate(self.tasks)
        ]
        for k, technician in enumerate(self.technicians):
            for s, shift in enumerate(technician.shifts):
                at = ("technicians", k, "shifts", s)
                uses += [((*at, "start_place"), shift.start_place), ((*at, "end_place"), shift.end_place)]
                uses += [((*at, "unavailabilities", u, "place"), a.place) for u, a in enumerate(shift.unavailabilities)]
        return (Fault(at, f"there is no place {show(name)}") for at, name in uses if name and name not in known)

    def _assignment_faults(self) -> Iterator[Fault]:
        known = {technician.id: technician for technician in self.technicians}
        for k, task in enumerate(self.tasks):
            for name in (name for name in task.preferences if name not in known):
                yield Fault(("tasks", k, "preferences"), f"there is no technician {show(name)}")
            if task.fixed is None:
                continue
            name = task.fixed.technician
            if name not in known:
                yield Fault(("tasks", k, "fixed", "technician"), f"there is no technician {show(name)}")
            elif len(shifts := task.fixed.shift_of(known[name])) != 1:
                cause = "has several shifts, so give the day" if shifts else "has no shift then"
                yield Fault(("tasks", k, "fixed"), f"{show(name)} {cause}")
