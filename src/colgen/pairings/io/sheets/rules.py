"""The rules table: a row for each single value of a schedule."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any, NamedTuple

from pydantic import BaseModel

from colgen.errors import InputError
from colgen.io.fields import show
from colgen.io.tables import cells, durations, names
from colgen.io.tables.dates import Dates
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Cell
from colgen.io.tables.table import Problems, Row, Table
from colgen.pairings.duty_limits import PRESETS
from colgen.pairings.io.sheets import values
from colgen.pairings.model import Costs, Instance, Rules


class Single(NamedTuple):
    section: str
    field: str
    parse: Callable[[Cell], Any] | None  # None for a date
    meaning: str


def _title(cell: Cell) -> str:
    return str(cell)[:10] if isinstance(cell, date) else cells.text(cell)  # January 2027 becomes a date cell.


def _preset(cell: Cell) -> str:
    if (name := names.key(cells.text(cell))) not in PRESETS:
        choices = " or ".join(map(show, PRESETS))
        raise ValueError(f"must be {choices}, not {cells.shown(cell)}; limits of your own go in the table duty_limits")
    return name


def _section(section: str, model: type[BaseModel], **rows: tuple[Callable[[Cell], Any], str]) -> dict[str, Single]:
    """A field of the model that has no row fails at import, rather than be lost in a workbook."""
    return {field: Single(section, field, *rows[field]) for field in model.model_fields}


_SINGLES = {
    "name": Single("", "name", _title, "A title for summaries and reports"),
    **_section(
        "rules",
        Rules,
        min_connection_minutes=(durations.minutes, "The least time from an arrival to the next departure"),
        min_rest_minutes=(durations.minutes, "The least time from a release to the next report"),
        max_duty_minutes=(durations.minutes, "The longest duty, from report to release"),
        max_duty_legs=(cells.whole, "The most legs of a duty, with its deadheads"),
        max_duty_work_minutes=(durations.minutes, "The most flown minutes of a duty, plus half of the ridden ones"),
        max_duties=(cells.whole, "The most duties of a pairing"),
        max_pairing_minutes=(durations.minutes, "The longest time away from base"),
        report_minutes=(durations.minutes, "Optional: from the report to a duty's first departure"),
        release_minutes=(durations.minutes, "Optional: from a duty's last arrival to the release"),
        duty_limits=(_preset, "Optional: far117 or easa"),
    ),
    **_section(
        "costs",
        Costs,
        duty_guarantee_minutes=(values.minutes_amount, "The least credits of a duty"),
        away_minutes_per_credit=(values.amount, "A pairing earns at least its time away divided by this"),
        deadhead=(values.amount, "The cost of each ride on a leg, in credits"),
        layover=(values.amount, "The cost of each layover"),
        uncovered=(values.amount, "The cost of each leg that nobody flies"),
    ),
    "horizon_start": Single("horizon", "start", None, "Optional: the first day to take from the timetable"),
    "horizon_days": Single("horizon", "days", cells.whole, "Optional: how many days to take from it"),
}
_REQUIRED = [name for name, field in (Rules.model_fields | Costs.model_fields).items() if field.is_required()]
_HORIZON = [name for name, single in _SINGLES.items() if single.section == "horizon"]
_INDEX = names.index(_SINGLES, {f"{name} cost": name for name in ("deadhead", "layover", "uncovered")})


def rule_rows(instance: Instance) -> Iterator[tuple[Cell, ...]]:
    """Also lists the rules that are not set, so that the table is a template."""
    stated = {"name": instance.name or None} | vars(instance.rules) | vars(instance.costs)
    for name, single in _SINGLES.items():
        value = stated.get(name)
        yield name, None if isinstance(value, tuple) else values.amount_cell(value), single.meaning


def day_cells(table: Table) -> list[Cell]:
    return [row.cells.get("value") for row in table.rows if _name(row) == "horizon_start"]


def read_rules(table: Table, dates: Dates, places: Places, problems: Problems) -> dict[str, Any]:
    """A schedule's document, without its lists."""
    document: dict[str, Any] = {}
    rows = _rows_by_name(table, problems)
    for name, row in rows.items():
        section, field, parse, _ = _SINGLES[name]
        if "value" in row.cells or name in _REQUIRED:
            places.note((section, field) if section else (field,), f"{row.place}, {name}")
            with problems.noting():
                value = row._replace(cells={name: row.cells.get("value")}).need(name, parse or dates.day)
                (document.setdefault(section, {}) if section else document)[field] = value
    for section in ("rules", "costs"):
        places.note((section,), table.label)
    places.note(("horizon",), f"{table.label}, horizon_start")
    with problems.noting():
        if missing := [name for name in _REQUIRED if name not in rows]:
            raise InputError(f"{table.label}: has no row for {', '.join(missing)}")
        if len(blank := [n for n in _HORIZON if n not in rows or "value" not in rows[n].cells]) == 1:
            raise InputError(f"{table.label}: has no value for {blank[0]}; a horizon needs its start and its days")
    return document


def _name(row: Row) -> str | None:
    return _INDEX.get(names.key(str(row.cells.get("rule"))))


def _rows_by_name(table: Table, problems: Problems) -> dict[str, Row]:
    """A row that has neither a known name nor a value is a heading or a remark."""
    rows: dict[str, Row] = {}
    for row in table.rows:
        with problems.noting():
            if (name := _name(row)) and rows.setdefault(name, row) is not row:
                raise InputError(f"{row.place}: {name} is in row {rows[name].number} too")
            if not name and "value" in row.cells:
                meant = names.meant(spelt := row.need("rule", cells.text), _SINGLES)
                hint = f"did you mean {show(meant)}?" if meant else f"the rules are {', '.join(_SINGLES)}"
                raise InputError(f"{row.place}: unknown rule {show(spelt)}; {hint}")
    return rows
