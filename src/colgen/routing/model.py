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
    """A location that tasks and shifts refer to.

    Attributes:
        id: Its name, unique among the places.
        latitude: In degrees north. With a travel matrix, only maps need it.
        longitude: In degrees east. It is given if and only if the latitude is.
    """

    id: Id
    latitude: Annotated[float, number(-90, 90, "degrees")] | None = None
    longitude: Annotated[float, number(-180, 180, "degrees")] | None = None

    def _faults(self) -> Iterator[Fault]:
        if (self.latitude is None) != (self.longitude is None):
            yield Fault((), "give both latitude and longitude, or neither")


class Travel(Entry):
    """How long the trips between places take.

    Attributes:
        speed_kmh: Without a matrix, a trip follows the great circle at this speed, and is rounded up to a minute.
        minutes: A matrix, from each place to each in the order of the instance's places. None forbids a trip.
    """

    speed_kmh: Annotated[float, number(1, 1000, "km/h")] = 50.0
    minutes: tuple[tuple[Duration | None, ...], ...] | None = Field(
        default=None, description="From each place to each, in the order of places. null forbids the trip."
    )


class Span(Entry):
    """An interval of time.

    Attributes:
        start: In minutes after the midnight that starts day 1. It may be given as text, such as "day 2 08:00".
        end: Likewise, and no earlier than the start.
    """

    start: Time
    end: Time

    def _faults(self) -> Iterator[Fault]:
        if self.end < self.start:
            yield Fault(("end",), f"{time_text(self.end)} is before the start, {time_text(self.start)}")


class Unavailability(Span):
    """A compulsory stop, from `start` to `end`, during which the technician does no task.

    Attributes:
        place: The id of the place where it is spent.
    """

    place: Id


class Shift(Span):
    """The working hours of one route, from `start` to `end`. A shift belongs to the day on which it starts.

    Attributes:
        start_place: The id of the place where the route starts.
        end_place: The id of the place where it ends; None for the start place.
        on_call_before: Whether the technician was on call the night before. If so, no appointment starts before the
            rules' `noon`.
        lunch: Whether the route must have a lunch break. None means that it must if the shift starts before the
            earliest lunch and ends after it.
        unavailabilities: The stops that the route must make besides its tasks.
    """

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
        """The day on which it starts, counted from 1."""
        return self.start // DAY + 1

    @property
    def midnight(self) -> int:
        """The time at which its day starts."""
        return (self.day - 1) * DAY

    @property
    def last_place(self) -> str:
        """The id of the place where the route ends, whether or not `end_place` is given."""
        return self.start_place if self.end_place is None else self.end_place

    def _faults(self) -> Iterator[Fault]:
        yield from super()._faults()
        if self.day > MAX_DAYS:
            yield Fault(("start",), f"must be before the end of day {MAX_DAYS}")


class Technician(Entry):
    """A person who does tasks, on one route in each shift.

    Attributes:
        id: The name, unique among the technicians.
        level: The general level of skill, which must be at least a task's.
        skills: The level held in each named skill. A skill that is not named is at level 0.
        shifts: The working hours. They do not overlap, and at most one starts on each day.
    """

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
    """A point of a task's waiting cost, which is linear between its points and constant outside them.

    Attributes:
        time: A time at which the task could start.
        cost: The cost of starting it then, before weighting.
    """

    time: Time
    cost: Cost


class Fixed(Entry):
    """A dispatcher's assignment of a task, which every plan must keep.

    Attributes:
        technician: The id of the technician who does the task.
        day: The day of the shift. It is needed if the technician has several shifts and there is no `start`.
        start: When the task starts; None leaves that to the solver.
    """

    technician: Id
    day: Annotated[int, whole(1, MAX_DAYS, "days")] | None = Field(
        default=None, description="Needed if the technician has several shifts and there is no start."
    )
    start: Time | None = None

    def shift_of(self, technician: Technician) -> list[Shift]:
        """Finds the shift that this assignment means.

        Args:
            technician: The technician that it names.

        Returns:
            The shifts that agree with its day and start. In a valid instance there is exactly one.
        """
        shifts = [shift for shift in technician.shifts if self.day in (None, shift.day)]
        if self.start is None or len(shifts) == 1:
            return shifts
        return sorted((s for s in shifts if s.start <= self.start <= s.end), key=lambda s: s.start)[-1:]


class Task(Entry):
    """A job that one technician does at one place, without a break.

    Attributes:
        id: Its name, unique among the tasks.
        place: The id of its place.
        duration: In minutes.
        level: The least general level of a technician who may do it.
        skills: The least level in each named skill.
        windows: The task lies wholly inside one of these. None means that it is always open.
        penalty: The cost of leaving it undone, before weighting. None makes it compulsory.
        appointment: Whether the rules on appointments apply to it: their share of a shift, and nights on call.
        waiting: The points of its cost by start time, in order of time. The cost never falls.
        preferences: By technician's id, the points that a plan gains if that technician does it. They may be negative.
        fixed: Its assignment, if the dispatcher has made one. That too makes it compulsory.
    """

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
        """Whether a complete plan must do it, because it is fixed or has no penalty."""
        return self.penalty is None or self.fixed is not None

    def _faults(self) -> Iterator[Fault]:
        for k, (before, after) in enumerate(pairwise(self.waiting), start=1):
            if after.time <= before.time or after.cost < before.cost:
                yield Fault(("waiting", k), "must be later than the point before it, and cost no less")


class Lunch(Entry):
    """The lunch break, which may interrupt a trip but no stop.

    Attributes:
        duration: In minutes.
        earliest: Its earliest start, in minutes after the midnight that starts the shift's day.
        latest: Its latest start, likewise.
    """

    duration: Annotated[int, whole(1, DAY, "minutes")] = 60
    earliest: Time = 720
    latest: Time = 780

    def _faults(self) -> Iterator[Fault]:
        if not self.earliest <= self.latest <= DAY:
            yield Fault(("latest",), f"must be a time of day from the earliest, {time_text(self.earliest)}, on")


class Rules(Entry):
    """The rules that hold for all shifts.

    Attributes:
        lunch: The lunch break; None for no break.
        max_appointment_share: The most that appointments which are not fixed may fill, from 0 to 1, of a shift's time
            that is not lunch, an unavailability or a fixed task.
        noon: The time of day before which no appointment starts after a night on call.
    """

    lunch: Lunch | None = Field(default=Lunch(), description="null for no lunch break.")
    max_appointment_share: Annotated[float, number(0, 1, "shares")] = Field(
        default=1.0, description="Of a shift's time that is not lunch, an unavailability or a fixed task."
    )
    noon: Time = Field(default=720, description="The end of the morning after a night on call.")

    def lunch_of(self, shift: Shift) -> Lunch | None:
        """Says which lunch break a shift must have.

        Args:
            shift: One of the instance's shifts.

        Returns:
            The break, or None if the shift is due none.
        """
        if self.lunch is None or shift.lunch is False:
            return None
        first = shift.midnight + self.lunch.earliest
        return self.lunch if shift.lunch or (shift.start < first and first + self.lunch.duration < shift.end) else None

    def _faults(self) -> Iterator[Fault]:
        if self.noon > DAY:
            yield Fault(("noon",), "must be a time of day")


class Weights(Entry):
    """The weights of the cost's five terms. The preferences are subtracted, and the other terms added.

    Attributes:
        waiting: For each unit of the done tasks' waiting costs.
        preference: For each point that the done tasks give their technicians.
        travel: For each minute of travel.
        technician: For each minute of a shift that has a task.
        undone: For each unit of the undone tasks' penalties.
    """

    waiting: Weight = 1.0
    preference: Weight = 1.0
    travel: Weight = Field(default=1.0, description="For each minute.")
    technician: Weight = Field(default=0.0, description="For each minute of a shift that has a task.")
    undone: Weight = 1.0


class Instance(Entry):
    """Technicians' routes to plan. It is validated and frozen; `replace` gives a changed copy.

    Every time is in whole minutes after the midnight that starts day 1.

    Attributes:
        problem: Always "routing".
        version: The version of the file format.
        name: A title for summaries and reports.
        objective: "cost" is minimised. "value", which is all tasks' weighted penalties less the cost, is maximised.
            Both give the same plans.
        rules: Lunch, and the limits on appointments.
        weights: The weights of the cost's terms.
        travel: The travel times between places.
        places: All the places that tasks, shifts and unavailabilities name.
        technicians: Who can do the work, and when.
        tasks: The work to do.
    """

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
        """Every shift with its technician, in the order of the technicians and then of their shifts."""
        return [(technician, shift) for technician in self.technicians for shift in technician.shifts]

    def objective_value(self, cost: float) -> float:
        """Converts a cost to the instance's objective.

        Args:
            cost: A plan's cost, or a bound on it.

        Returns:
            The same number under the objective "cost". Under "value", all tasks' weighted penalties less that number.
        """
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
