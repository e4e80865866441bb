"""A plan as a table with a row for each stop, written and read."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from colgen.io.tables import cells
from colgen.io.tables.sheet import Cell, Page, Sheet
from colgen.io.tables.table import Problems, Row, read_table
from colgen.routing.check.tours import Tour
from colgen.routing.clock import DAY, END, MAX_DAYS, time_text
from colgen.routing.io.sheets import values
from colgen.routing.io.sheets.layouts import STOPS
from colgen.routing.io.sheets.plan_builder import PlanBuilder
from colgen.routing.model import Instance
from colgen.routing.solution import Plan

KINDS = ("start", "task", "unavailability", "lunch", "end", "undone")

_DAY_NUMBER = values.counting(1, MAX_DAYS, "days")


class Line(NamedTuple):
    """A row of the table. `travel_minutes` is the trip to the stop."""

    technician: str | None
    day: int | None
    kind: str
    task: str | None = None
    start: str | None = None
    end: str | None = None
    travel_minutes: int | None = None
    place: str | None = None


def stop_lines(instance: Instance, tours: Sequence[Tour]) -> list[Line]:
    done = {task.id for tour in tours for task, _ in tour.visits}
    undone = [Line(None, None, "undone", task.id, place=task.place) for task in instance.tasks if task.id not in done]
    return [line for tour in tours for line in _tour_lines(tour)] + undone


def stops_page(instance: Instance, tours: Sequence[Tour]) -> Page:
    at = {place.id: (place.latitude, place.longitude) for place in instance.places}
    rows = [(*line, *at.get(line.place or "", (None, None))) for line in stop_lines(instance, tours)]
    return Page(STOPS.name, (*Line._fields, "latitude", "longitude"), rows)


def _tour_lines(tour: Tour) -> Iterator[Line]:
    who, clock = (tour.technician.id, tour.shift.day), partial(_clock, tour.shift.midnight)
    for leg, lunch in tour.legs_with_lunch():
        (departure, arrival), stop = leg.driven(lunch), leg.destination
        if leg.origin.home:
            yield Line(*who, "start", None, clock(departure), clock(departure), None, leg.origin.place)
        if lunch:
            yield Line(*who, "lunch", None, clock(lunch[0]), clock(lunch[1]))
        kind = "end" if stop.home else "unavailability" if stop.task is None else "task"
        start, end = (arrival, arrival) if stop.home else (stop.start, stop.end)
        yield Line(*who, kind, stop.task.id if stop.task else None, clock(start), clock(end), leg.minutes, stop.place)


def _clock(midnight: int, time: int) -> str:
    """A time names its day only if that is not the shift's."""
    if 0 <= time - midnight <= DAY:
        return time_text(time - midnight)
    text = time_text(min(max(time, 0), END))
    return text if text.startswith("day") else f"day 1 {text}"


def plan_from_stops(sheet: Sheet, instance: Instance) -> Plan:
    """Reads the tasks and the lunches. The other stops follow from the instance."""
    builder, problems = PlanBuilder(instance), Problems()
    for row in read_table(sheet, STOPS).rows:
        with problems.noting():
            _read(row, builder)
    problems.raise_any()
    return builder.plan(sheet.label)


def _read(row: Row, builder: PlanBuilder) -> None:
    kind = row.given(kind=_kind).get("kind", "task" if row.cells.keys() & {"technician", "start"} else "undone")
    if kind == "undone" and "technician" not in row.cells:
        builder.undone.append(row.need("task", builder.task))
    elif kind in ("task", "lunch", "undone"):
        name, start = row.need("technician", builder.technician), row.need("start", values.time)
        day = row.given(day=_DAY_NUMBER).get("day") or builder.day_of(name, start)
        if "day" in row.cells and "day" not in str(row.cells["start"]).lower():
            start += (day - 1) * DAY
        if kind == "lunch":
            builder.add_lunch(name, day, start)
        else:
            builder.add_visit(name, day, row.need("task", builder.task), start)


def _kind(cell: Cell) -> str:
    if (kind := cells.text(cell).lower()) not in KINDS:
        raise ValueError(f"must be {', '.join(KINDS[:-1])} or {KINDS[-1]}, not {cells.shown(cell)}")
    return kind
