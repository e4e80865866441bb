"""From a schedule's tables to a document shaped like its JSON file."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import date, datetime, time, tzinfo
from typing import Any

from colgen.errors import InputError, InputWarning
from colgen.io.tables import cells, durations
from colgen.io.tables.book import Book
from colgen.io.tables.dates import Dates
from colgen.io.tables.dialect import Dialect
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Cell
from colgen.io.tables.table import Problems, Row, Table
from colgen.io.validation import Place
from colgen.pairings.clock import zone_named
from colgen.pairings.io.sheets import values
from colgen.pairings.io.sheets.layouts import INSTANCE
from colgen.pairings.io.sheets.rules import day_cells, read_rules
from colgen.pairings.io.timetable import landing, leg_ids
from colgen.pairings.io.weekdays import weekdays

Entry = dict[str, Any]


class ScheduleReader:
    """`places` leads each part of the `document` back to its row."""

    def __init__(self, book: Book, dialect: Dialect) -> None:
        self.legs, self.timetable, self.bases, self.airports, self.rules, self.limits = book.tables(INSTANCE)
        self.places, self.problems, self.unit = Places(book.label), Problems(), dialect.credit_unit
        days = [*self.legs.cells("departure_date", "arrival_date"), *self.timetable.cells("first_day", "last_day")]
        days += [*day_cells(self.rules), *(day for cell in self.timetable.cells("not_on") for day in _several(cell))]
        self.dates = Dates(dialect, days, self.legs.cells("departure", "arrival"), book.epoch)
        self.zones: dict[str, tzinfo] = {}
        # Where airports have zones, the model judges an offset. On one clock, times are brought to that clock.
        self.zoned = bool(self.airports.cells("time_zone"))
        self.moment = self.dates.offset_moment if self.zoned else self.dates.moment

    def document(self) -> Entry:
        document = read_rules(self.rules, self.dates, self.places, self.problems)
        document["bases"] = self._entries(("bases",), self.bases, self._base)
        document["airports"] = self._entries(("airports",), self.airports, self._airport)
        document["timetable"] = self._entries(("timetable",), self.timetable, self._service)
        document["legs"] = self._entries(("legs",), self.legs, self._leg)
        limits = self._entries(("rules", "duty_limits"), self.limits, _duty_limit) if self.limits.rows else None
        self.problems.raise_any()
        if limits and (preset := document["rules"].setdefault("duty_limits", limits)) is not limits:
            raise InputError(f"{self.limits.label}: the rule duty_limits is {preset} too; keep only one of them")
        _name_by_flight([leg for leg in document["legs"] if "flight" in leg])
        if self.dates.assumed_zone is not None and not self.zoned:
            note = f"all times are in {self.dates.assumed_zone}, which is taken as the local time of every airport"
            warnings.warn(f"{self.legs.label}: {note}; if it is not, give them zones", InputWarning, stacklevel=2)
        return document

    def _entries(self, place: Place, table: Table, entry: Callable[[Row], Entry]) -> list[Entry]:
        self.places.note(place, table.label)
        entries = []
        for k, row in enumerate(table.rows):
            self.places.note((*place, k), row)
            with self.problems.noting():
                entries.append(entry(row))
        return entries

    def _base(self, row: Row) -> Entry:
        credits = values.minutes_amount if self.unit is None else durations.Credits(self.unit)
        return {"id": row.need("id", cells.text), **row.given(max_credits=credits)}

    def _airport(self, row: Row) -> Entry:
        name = row.need("id", cells.text)
        stated = row.given(time_zone=cells.text, min_connection_minutes=durations.minutes)
        with suppress(KeyError, ValueError):  # The model reports an unknown zone.
            self.zones[name] = zone_named(stated["time_zone"])
        return {"id": name, **stated}

    def _service(self, row: Row) -> Entry:
        service: Entry = {column: row.need(column, cells.text) for column in ("flight", "from", "to")}
        service["departure"], arrival = row.need("departure", values.time_of_day), row.need("arrival", values.clock)
        service |= {"arrival": f"{arrival.time:%H:%M}", "days": row.need("days", _weekdays)}
        service |= row.given(first_day=self.dates.day, last_day=self.dates.day, arrival_day=cells.whole)
        service |= row.given(not_on=lambda cell: [self.dates.day(each) for each in _several(cell)])
        if arrival.days is not None and service.setdefault("arrival_day", arrival.days) != arrival.days:
            raise InputError(f"{row.place}, arrival_day: is {service['arrival_day']}, but arrival has {arrival.days:+}")
        return service

    def _leg(self, row: Row) -> Entry:
        if (name := "id" if "id" in row.cells else "flight") not in row.cells:
            raise InputError(f"{row.place}: a leg needs an id or a flight, and this row has neither")
        leg: Entry = {column: row.need(column, cells.text) for column in (name, "from", "to")}
        days = row.given(departure_date=self.dates.day, arrival_date=self.dates.day)
        leg["departure"] = row.need("departure", lambda cell: self._departure(cell, days.get("departure_date")))
        leg["arrival"] = row.need("arrival", lambda cell: self._arrival(cell, days.get("arrival_date"), leg))
        return leg

    def _departure(self, cell: Cell, day: date | None) -> datetime:
        if values.as_clock(cell) is None:
            return self._dated(cell, day, "departure_date")
        if day is None:
            raise ValueError(f"{cells.shown(cell)} has no date; give one here or in a column departure_date")
        return datetime.combine(day, time.fromisoformat(values.time_of_day(cell)))

    def _arrival(self, cell: Cell, day: date | None, leg: Entry) -> datetime:
        if (clock := values.as_clock(cell)) is None:
            return self._dated(cell, day, "arrival_date")
        days = clock.days if day is None else (day - leg["departure"].date()).days
        if clock.days not in (None, days):
            raise ValueError(f"{cells.shown(cell)} is not on the arrival_date, {day}")
        return landing(leg["departure"], clock.time, days, [self.zones.get(leg[end]) for end in ("from", "to")])

    def _dated(self, cell: Cell, day: date | None, column: str) -> datetime:
        """A cell that has its own date, which must agree with the date's column."""
        if day is None:
            return self.moment(cell)
        with suppress(ValueError):
            if self.dates.offset_moment(cell).date() == day:
                return self.moment(cell)
        raise ValueError(f"must be a local time of day such as 07:00 on the {column}, {day}, not {cells.shown(cell)}")


def _duty_limit(row: Row) -> Entry:
    limit = {"from": row.need("from", values.time_of_day), "max_minutes": row.need("max_minutes", values.minutes_list)}
    return limit | row.given(max_flight_minutes=durations.minutes)


def _weekdays(cell: Cell) -> frozenset[int]:
    return weekdays(re.sub(r"^(\d+)\.0+$", r"\1", cells.text(cell)))  # Exports may write 135 as 135.0.


def _several(cell: Cell) -> Sequence[Cell]:
    """The dates of a list. The comma in "Jan 3, 2027" separates nothing."""
    if not isinstance(cell, str):
        return [cell]
    return cells.items(re.sub(r"(?<=[a-z.] \d),|(?<=[a-z.] \d\d),", "", cell, flags=re.I))


def _name_by_flight(legs: Sequence[Entry]) -> None:
    flights = [(leg.pop("flight"), leg["from"], leg["departure"].date()) for leg in legs]
    for leg, name in zip(legs, leg_ids(flights), strict=True):
        leg["id"] = name
