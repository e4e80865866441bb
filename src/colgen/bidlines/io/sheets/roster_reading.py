"""From a table with a row for each seat to a roster."""

from colgen.bidlines.io.sheets.layouts import OPEN_TIME, PAIRINGS, ROSTER
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Roster
from colgen.errors import InputError
from colgen.io.fields import show
from colgen.io.tables.book import Book
from colgen.io.tables.cells import Ids
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Sheet
from colgen.io.tables.table import Problems, Row, read_table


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
