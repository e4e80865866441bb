"""A roster as tables for a planner, and back from the table that has a row for each seat."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date, timedelta

from colgen.bidlines.check.legality import bid_outcomes, measure_roster
from colgen.bidlines.check.verdict import check
from colgen.bidlines.grouping import grouped
from colgen.bidlines.io.sheets.layouts import OPEN_TIME, PAIRINGS, ROSTER
from colgen.bidlines.model import Instance, Pairing
from colgen.bidlines.rules.rule import MeasuredLine, work_days
from colgen.bidlines.solution import Roster
from colgen.core.results import Change
from colgen.errors import InputError
from colgen.io.fields import show
from colgen.io.tables.book import Book
from colgen.io.tables.cells import Ids
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Cell, Page, Sheet
from colgen.io.tables.table import Problems, Row, read_table

_SEAT = ("pairing", "start", "end", "credits", "base")
_LINE = ("crew", "base", "pairings", "credits", "credit_hours", "days_off", "bids", "bids_granted", "points")

Rows = Iterator[tuple[Cell, ...]]


def roster_page(instance: Instance, roster: Roster) -> Page:
    """All in one table, with the open time at its end."""
    pairings = {pairing.id: pairing for pairing in instance.pairings}
    rows = [(*row, None if row[1] else "no pairings") for row in _assignments(roster, pairings)]
    rows += [(None, *_seat(name, pairings), "open time") for name in roster.uncovered]
    return Page(ROSTER.name, ("crew", *_SEAT, "note"), rows)


def roster_pages(instance: Instance, roster: Roster, changes: Sequence[Change] | None) -> list[Page]:
    pairings, lines = {pairing.id: pairing for pairing in instance.pairings}, measure_roster(instance, roster)
    days = [instance.horizon.start + timedelta(days=day) for day in range(instance.horizon.days)]
    pages = [
        Page(ROSTER.name, ("crew", *_SEAT), list(_assignments(roster, pairings))),
        Page(OPEN_TIME.name, _SEAT, [_seat(name, pairings) for name in roster.uncovered]),
        Page("Lines", _LINE, [_line(line) for line in lines]),
        Page("Month", ("crew", *(f"{day:%a %d %b}" for day in days)), [_month(line, days) for line in lines]),
        Page("Summary", ("figure", "value"), [row for row in _summary(instance, roster) if row[1] is not None]),
    ]
    if changes is not None:
        pages.append(Page("Changes", ("pairing", "before", "after"), [(c.pairing, c.before, c.after) for c in changes]))
    return pages


def _assignments(roster: Roster, pairings: Mapping[str, Pairing]) -> Rows:
    for line in roster.lines:
        yield from ((line.crew, *_seat(name, pairings)) for name in line.pairings or [None])


def _seat(name: str | None, pairings: Mapping[str, Pairing]) -> tuple[Cell, ...]:
    if (pairing := pairings.get(name or "")) is None:
        return name, None, None, None, None
    return name, pairing.start, pairing.end, pairing.credits, pairing.base


def _line(line: MeasuredLine) -> tuple[Cell, ...]:
    bids = bid_outcomes(line)
    figures = len(line.flown), line.credits, round(line.credits / 60, 2), line.days_off
    granted = len(bids), sum(bid.granted for bid in bids), sum(bid.earned for bid in bids)
    return line.member.id, line.member.base, *figures, *granted


def _month(line: MeasuredLine, days: Sequence[date]) -> tuple[Cell, ...]:
    flown = grouped((day, pairing.id) for pairing in line.flown for day in work_days(pairing))
    return line.member.id, *(", ".join(flown.get(day.toordinal(), ())) or _other_duty(line, day) for day in days)


def _other_duty(line: MeasuredLine, day: date) -> str | None:
    if day.toordinal() in line.worked:
        return "carry-in"
    return "vacation" if any(away.first_day <= day <= away.last_day for away in line.member.vacations) else None


def _summary(instance: Instance, roster: Roster) -> Rows:
    verdict = check(instance, roster)
    yield from (("name", instance.name or None), ("status", roster.status), ("broken rules", len(verdict.broken)))
    yield from (("seats", verdict.pairings), ("seats filled", verdict.covered))
    yield "uncovered credits", verdict.uncovered_credits
    yield "bound on uncovered credits", roster.uncovered_bound
    yield from (("credits deviation", verdict.credits.sd), ("days off deviation", verdict.days_off.sd))
    yield "inequity", verdict.inequity
    if roster.objective is not None:
        yield from (("objective", roster.objective.name), ("value", roster.objective.value), ("bound", roster.bound))


def roster_from(book: Book, instance: Instance) -> Roster:
    """A row without crew is open time. A crew member who has no row has an empty line."""
    crew, pairings = Ids(member.id for member in instance.crew), Ids(pairing.id for pairing in instance.pairings)
    seats: dict[str | None, list[str]] = {None: [], **{member.id: [] for member in instance.crew}}
    problems = Problems()
    for row in _rows(book):
        with problems.noting():
            found = row.given(crew=crew.match, pairing=pairings.match)
            seats.setdefault(found.get("crew"), []).extend([found["pairing"]] if "pairing" in found else [])
    problems.raise_any()
    lines = [{"crew": name, "pairings": flown} for name, flown in seats.items() if name is not None]
    return Places(book.label).validate(Roster, {"lines": lines, "uncovered": seats[None]})


def _rows(book: Book) -> list[Row]:
    sheet, open_time = book.find(ROSTER) or _only_sheet(book), book.find(OPEN_TIME)
    rows = list(read_table(sheet, ROSTER).rows)
    return rows if open_time is None or open_time is sheet else [*rows, *read_table(open_time, OPEN_TIME).rows]


def _only_sheet(book: Book) -> Sheet:
    if len(book.sheets) == 1:
        return book.sheets[0]
    if book.find(PAIRINGS):
        raise InputError(f"{book.label}: this is an instance, but a roster is expected here")
    raise InputError(f"{book.label}: there is no {book.noun} named {show(ROSTER.name)}")
