"""From the five tables to a document shaped like the JSON file, and from an instance to those tables."""

import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from colgen.bidlines.io.sheets.layouts import BIDS, CREW, INSTANCE, PAIRINGS, RULE_FIELDS, RULES, VACATIONS
from colgen.bidlines.io.sheets.rules import RuleReader, rule_rows, values_of_kind
from colgen.bidlines.model import CrewMember, Instance
from colgen.errors import InputError, InputWarning
from colgen.io.fields import show
from colgen.io.tables import cells, durations
from colgen.io.tables.book import Book
from colgen.io.tables.dates import Dates
from colgen.io.tables.dialect import Dialect
from colgen.io.tables.durations import Credits
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Cell, Page
from colgen.io.tables.table import Problems, Row, Table, read_table

Entry = dict[str, Any]

_FOOTER = re.compile(r"(grand total|totals?|sum|count|page|end of|exported|generated|printed|notes?)\b|\W+$", re.I)


class InstanceReader:
    """`places` leads each part of the `document` back to its row.

    With the ids of `given` pairings, the book is a crew list: it has no pairings of its own, and needs no rules.
    """

    def __init__(self, book: Book, dialect: Dialect, given: Sequence[str] = ()) -> None:
        tables = _crew_list_tables(book) if given else book.tables(INSTANCE)
        self.pairings, self.crew, self.vacations, self.bids, self.rules = tables
        self.given = given
        self.places, self.problems, self.unit = Places(book.label), Problems(), dialect.credit_unit
        days = [*self.vacations.cells("first_day", "last_day"), *self.bids.cells("day_off")]
        moments = [*self.pairings.cells("start", "end"), *self.crew.cells("carry_in_end")]
        self.dates = Dates(dialect, [*days, *values_of_kind(self.rules, "day")], moments, book.epoch)
        self.in_minutes = durations.plainly_minutes(self.pairings.cells("credits"))
        self.parsers: dict[str, Callable[[Cell], Any]] = {
            "text": cells.text,
            "names": cells.items,
            "title": _title,
            "day": self.dates.day,
            "whole": cells.whole,
            "number": cells.number,
            "minutes": durations.minutes,
            "weight": _weight,
        }
        self.bid_rows: dict[tuple[str | int, ...], Row] = {}

    def document(self) -> Entry:
        document = self._rules()
        flown, carried = self.pairings.cells("credits"), self.crew.cells("carry_in_credits")
        document["pairings"] = self._entries("pairings", self.pairings, self._pairing, flown)
        document["crew"] = self._entries("crew", self.crew, self._member, carried)
        self.problems.raise_any()  # A row that failed would make every mention of its id fail too.
        self._personal_data(document["crew"], cells.Ids(self.given or (each["id"] for each in document["pairings"])))
        self.problems.raise_any()
        _warn_of_footer(self.crew.rows)
        if self.dates.assumed_zone is not None:
            note = f"all times are in {self.dates.assumed_zone}, taken as the base's zone; if not, give --time-zone"
            warnings.warn(f"{self.places.label}: {note}", InputWarning, stacklevel=2)
        return document

    def _credits(self, table: Table, sample: Sequence[Cell], alike: bool) -> Credits:
        """Pairings often come in hours from another program, while the other tables keep their minutes."""
        unit = self.unit
        if unit not in (None, "minutes") and durations.plainly_minutes(sample):
            note = "its credits are too large to be hours, so they are read as minutes"
            warnings.warn(f"{table.label}: {note}", InputWarning, stacklevel=2)
            unit = "minutes"
        return Credits(unit, sample if alike else (), thousands=self.in_minutes)

    def _rules(self) -> Entry:
        credits = self._credits(self.rules, values_of_kind(self.rules, "credits"), alike=False)
        reader = RuleReader(self.parsers | {"credits": credits}, self.places)
        reader.read(self.rules, self.problems, complete=not self.given)
        return reader.document

    def _entries(
        self, field: str, table: Table, entry: Callable[[Row, Credits], Entry], sample: Sequence[Cell]
    ) -> list[Entry]:
        credits, entries = self._credits(table, sample, alike=True), []
        self.places.note((field,), table.label)
        for index, row in enumerate(table.rows):
            self.places.note((field, index), row)
            with self.problems.noting():
                entries.append(entry(row, credits))
        return entries

    def _rule_columns(self, section: str, credits: Credits) -> dict[str, Callable[[Cell], Any]]:
        columns = RULE_FIELDS[section].items()
        return {name: credits if own.kind == "credits" else self.parsers[own.kind] for name, own in columns}

    def _pairing(self, row: Row, credits: Credits) -> Entry:
        return {
            "id": row.need("id", cells.text),
            "start": row.need("start", self.dates.moment),
            "end": row.need("end", self.dates.moment),
            "credits": row.need("credits", credits),
            **row.given(crew_required=cells.whole, **self._rule_columns("pairings", credits)),
        }

    def _member(self, row: Row, credits: Credits) -> Entry:
        member = {"id": row.need("id", cells.text), **row.given(**self._rule_columns("crew", credits))}
        rest = row.given(carry_in_credits=credits, worked_days_before=cells.whole)
        if "carry_in_end" in row.cells or any(rest.values()):  # Zeros alone only fill the columns.
            member["carry_in"] = {
                "end": row.need("carry_in_end", self.dates.moment),
                "credits": row.need("carry_in_credits", credits),
                "worked_days_before": rest.get("worked_days_before", 0),
            }
        return member

    def _personal_data(self, crew: list[Entry], pairings: cells.Ids) -> None:
        positions = {member["id"]: index for index, member in enumerate(crew)}
        ids = cells.Ids(positions)
        for row in self.vacations.rows:
            with self.problems.noting():
                index = positions[_known(row, "crew", ids)]
                self._add_vacation(row, index, crew[index].setdefault("vacations", []))
        for row in self.bids.rows:
            with self.problems.noting():
                index = positions[_known(row, "crew", ids)]
                self._add_bid(row, index, crew[index].setdefault("bids", {}), pairings)

    def _add_vacation(self, row: Row, index: int, vacations: list[Entry]) -> None:
        self.places.note(("crew", index, "vacations"), row)
        self.places.note(("crew", index, "vacations", len(vacations)), row)
        vacations.append({column: row.need(column, self.dates.day) for column in ("first_day", "last_day")})

    def _add_bid(self, row: Row, index: int, bids: Entry, pairings: cells.Ids) -> None:
        if row.cells.keys() == {"crew"}:
            return
        if ("pairing" in row.cells) == ("day_off" in row.cells):
            raise InputError(f"{row.place}: a bid has either a pairing or a day_off")
        if "pairing" in row.cells:
            kind, subject = "pairings", _known(row, "pairing", pairings)
        else:
            kind, subject = "days_off", row.need("day_off", self.dates.day).isoformat()
        place = ("crew", index, "bids", kind, subject)
        if (first := self.bid_rows.setdefault(place, row)) is not row:
            raise InputError(f"{row.place}: this crew member bids for {show(subject)} in row {first.number} too")
        self.places.note(place[:-1], row)
        self.places.note(place, row)
        bids.setdefault(kind, {})[subject] = row.need("points", cells.whole)


def _crew_list_tables(book: Book) -> list[Table]:
    """Those of an instance, with no pairings. A table by itself is the crew, whatever its name."""
    none = Table(book.label, [])
    if len(book.sheets) == 1:
        return [none, read_table(book.sheets[0], CREW), none, none, none]
    return [none, *book.tables((CREW, VACATIONS, BIDS, replace(RULES, optional=True)))]


def _warn_of_footer(crew: Sequence[Row]) -> None:
    """A crew member needs only an id, so a remark under the table passes for one."""
    if len(crew) > 1:
        gaps = [after.number - before.number > 1 for before, after in pairwise(crew)]
        name, set_apart = str(crew[-1].cells["id"]), gaps[-1] and not any(gaps[:-1])
        if _FOOTER.match(name) or (set_apart and " " in name and len(crew[-1].cells) == 1):
            note = f"{show(name)} is read as a crew member; remove the row if it is a total or a remark"
            warnings.warn(f"{crew[-1].place}: {note}", InputWarning, stacklevel=2)


def _known(row: Row, column: str, ids: cells.Ids) -> str:
    name = row.need(column, ids.match)
    if name not in ids:
        table = "pairings" if column == "pairing" else "crew"
        raise InputError(f"{row.place}, {column}: {show(name)} is not an id in the {table} table")
    return name


def _title(cell: Cell) -> str:
    """A spreadsheet turns the name January 2027 into a date."""
    return f"{cell:%Y-%m-%d}" if isinstance(cell, date) else cells.text(cell)


def _weight(cell: Cell) -> float:
    return durations.minutes(cell) if isinstance(cell, timedelta) or ":" in str(cell) else cells.number(cell)


def instance_pages(instance: Instance) -> list[Page]:
    """Every column is there, used or not, so that any instance is a template."""
    pairings = [(p.id, p.start, p.end, p.credits, p.crew_required, *_ruled(p, "pairings")) for p in instance.pairings]
    vacations = [(member.id, away.first_day, away.last_day) for member in instance.crew for away in member.vacations]
    bids = [row for member in instance.crew for row in _bid_rows(member)]
    return [
        Page(PAIRINGS.name, PAIRINGS.columns, pairings),
        Page(CREW.name, CREW.columns, [_crew_row(member) for member in instance.crew]),
        Page(VACATIONS.name, VACATIONS.columns, vacations),
        Page(BIDS.name, ("crew", "pairing", "day_off", "points"), bids),
        Page(RULES.name, RULES.columns + RULES.unread, list(rule_rows(instance))),
    ]


def _crew_row(member: CrewMember) -> tuple[Cell, ...]:
    carry = member.carry_in
    carried = (None, None, None) if carry is None else (carry.end, carry.credits, carry.worked_days_before)
    return member.id, *_ruled(member, "crew"), *carried


def _ruled(entry: object, section: str) -> Iterator[Cell]:
    """The cells of the columns that the rules declare."""
    for name, own in RULE_FIELDS[section].items():
        yield cells.joined(getattr(entry, name)) if own.kind == "names" else getattr(entry, name)


def _bid_rows(member: CrewMember) -> Iterator[tuple[Cell, ...]]:
    if (bids := member.bids) is not None:
        yield from ((member.id, pairing, None, points) for pairing, points in bids.pairings.items())
        yield from ((member.id, None, day, points) for day, points in bids.days_off.items())
        if not bids.pairings and not bids.days_off:
            yield member.id, None, None, None
