"""From the table that has a row for each leg of each pairing, to a plan."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

from colgen.errors import InputError, InputWarning
from colgen.io.fields import show
from colgen.io.tables import cells
from colgen.io.tables.book import Book
from colgen.io.tables.dates import Dates
from colgen.io.tables.dialect import Dialect
from colgen.io.tables.places import Places
from colgen.io.tables.table import Problems, Row, Table, read_table
from colgen.pairings.io.sheets import values
from colgen.pairings.io.sheets.layouts import PLAN, ROUTE, RULES, UNCOVERED
from colgen.pairings.model import Instance
from colgen.pairings.solution import Plan


class _Entry(NamedTuple):
    row: Row
    leg: str
    base: str | None
    deadhead: bool
    flight: dict[str, Any] | None


def plan_from(book: Book, instance: Instance, dialect: Dialect) -> Plan:
    """A row without a pairing is an uncovered leg."""
    table, uncovered = _tables(book)
    dates = Dates(dialect, (), table.cells("departure", "arrival"), book.epoch)
    reader, problems = _PlanReader(instance, dates, Places(book.label)), Problems()
    for row in (*table.rows, *uncovered):
        with problems.noting():
            reader.add(row)
    problems.raise_any()
    pairings = []
    for k, name in enumerate(reader.entries):
        with problems.noting():
            pairings.append(reader.pairing(k, name))
    problems.raise_any()
    if reader.unread:
        note = f"{reader.unread[0]}. The schedule's own times are used in place of those that cannot be read"
        warnings.warn(note, InputWarning, stacklevel=2)
    return reader.places.validate(Plan, {"pairings": pairings, "uncovered": reader.uncovered})


def _tables(book: Book) -> tuple[Table, Sequence[Row]]:
    """The pairings' table, and the rows of the sheet of uncovered legs."""
    if len(book.sheets) == 1:
        return read_table(book.sheets[0], PLAN), ()
    if (sheet := book.find(PLAN)) is None and book.find(RULES):
        raise InputError(f"{book.label}: this is an instance, but a plan is expected here")
    if sheet is None:
        raise InputError(f"{book.label}: there is no {book.noun} named {show(PLAN.name)}")
    uncovered = book.find(UNCOVERED)
    return read_table(sheet, PLAN), read_table(uncovered, UNCOVERED).rows if uncovered else ()


class _PlanReader:
    def __init__(self, instance: Instance, dates: Dates, places: Places) -> None:
        self.instance, self.dates, self.places = instance, dates, places
        self.legs, self.bases = cells.Ids(instance.positions), cells.Ids(base.id for base in instance.bases)
        self.entries: dict[str, list[_Entry]] = {}
        self.uncovered: list[str] = []
        self.unread: list[str] = []  # errors in times that are not needed

    def add(self, row: Row) -> None:
        leg, stated = row.need("leg", self.legs.match), row.given(base=self.bases.match, deadhead=values.mark)
        if "pairing" in row.cells or any(stated.values()):
            entry = _Entry(row, leg, stated.get("base"), stated.get("deadhead", False), self._flight(row, leg))
            self.entries.setdefault(row.need("pairing", cells.text), []).append(entry)
        else:
            self.places.note(("uncovered", len(self.uncovered)), row)
            self.uncovered.append(leg)

    def pairing(self, index: int, name: str) -> dict[str, Any]:
        entries = self.entries[name]
        if all(map(self._is_scheduled, entries)):  # The table may have been sorted by another column.
            entries = sorted(entries, key=lambda entry: self.instance.times[self.instance.positions[entry.leg]])
        flights = [entry for entry in entries if entry.flight]
        self.places.note(("pairings", index), entries[0].row)
        for field, own in (("legs", entries), ("flights", flights)):
            for k, entry in enumerate(own):
                self.places.note(("pairings", index, field, k), entry.row)
        return {
            "id": name,
            "base": self._base(name, entries),
            "legs": [entry.leg for entry in entries],
            "deadheads": [entry.leg for entry in entries if entry.deadhead],
            "flights": [entry.flight for entry in flights],
        }

    def _flight(self, row: Row, leg: str) -> dict[str, Any] | None:
        if not all(column in row.cells for column in ROUTE):
            return None
        moment = self.dates.offset_moment
        try:
            return {"id": leg} | row.given(**{"from": cells.text, "to": cells.text}, departure=moment, arrival=moment)
        except InputError as error:
            if leg not in self.legs:
                raise
            self.unread.append(str(error))
            return None

    def _is_scheduled(self, entry: _Entry) -> bool:
        """Whether it is a leg of this schedule, and not another month's of the same id."""
        if entry.leg not in self.legs or entry.flight is None:
            return entry.leg in self.legs
        own = self.instance.legs[self.instance.positions[entry.leg]]
        return abs((entry.flight["departure"].date() - own.departure.date()).days) <= 1

    def _base(self, name: str, entries: Sequence[_Entry]) -> str:
        """The one that its rows state, or else where it starts."""
        stated, first = [entry for entry in entries if entry.base], entries[0]
        if other := next((entry for entry in stated if entry.base != stated[0].base), None):
            both = f"{show(other.base)} here, but {show(stated[0].base)} in row {stated[0].row.number}"
            raise InputError(f"{other.row.place}, base: pairing {show(name)} has the base {both}")
        if stated:
            return str(stated[0].base)
        if self._is_scheduled(first):
            return self.instance.legs[self.instance.positions[first.leg]].origin
        return first.row.need("from" if first.flight else "base", cells.text)
