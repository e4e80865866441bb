"""The rules table: a row for each single value of an instance."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from colgen.bidlines.model import Instance
from colgen.errors import InputError
from colgen.io.fields import show
from colgen.io.tables import cells, names
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Cell
from colgen.io.tables.table import Problems, Row, Table


class _Rule(NamedTuple):
    section: str  # of the JSON document; empty at its top
    field: str
    kind: str
    required: bool
    meaning: str


_RULES = {
    "name": _Rule("", "name", "text", False, "A title for summaries and reports"),
    "horizon_start": _Rule("horizon", "start", "day", True, "The first day to roster"),
    "horizon_days": _Rule("horizon", "days", "whole", True, "The number of days to roster"),
    **{
        field: _Rule(section, field, kind, required, meaning)
        for section, field, kind, required, meaning in (
            ("rules", "min_credits", "credits", True, "The least credits of a line, as minutes or as 65:00"),
            ("rules", "max_credits", "credits", True, "The most credits of a line"),
            ("rules", "min_days_off", "whole", True, "The least days off of a line"),
            ("rules", "max_consecutive_work_days", "whole", True, "The most worked days in a row"),
            ("rules", "min_rest_minutes", "minutes", True, "The rest after a pairing, as minutes or as 12:00"),
            ("rules", "vacation_credits_per_day", "credits", False, "What a vacation day pays"),
            ("equity", "credits_per_day_off", "weight", False, "The minutes of credit that weigh as much as a day off"),
            ("equity", "days_off_target", "number", False, "Optional: the days off to aim at"),
        )
    },
}
_INDEX = names.index(_RULES, {"start": "horizon_start", "days": "horizon_days", "min_rest": "min_rest_minutes"})
_ROLLING = re.compile(r"maxcreditsin([0-9]{1,9})days?")
_ROLLING_MEANING = "Optional: a cap on any span of so many days; add a row for each span"

Parsers = Mapping[str, Callable[[Cell], Any]]


def rule_rows(instance: Instance) -> Iterator[tuple[Cell, ...]]:
    """Also lists the rules that are not set, so that the table is a template."""
    for name, rule in _RULES.items():
        value = getattr(getattr(instance, rule.section) if rule.section else instance, rule.field)
        yield name, _tidy(value), rule.meaning
    limits: list[tuple[int, Cell]] = [(limit.days, limit.max_credits) for limit in instance.rules.rolling_credit_limits]
    for days, most in limits or [(7, None)]:
        yield f"max_credits_in_{days}_days", most, _ROLLING_MEANING


def _tidy(value: Cell) -> Cell:
    return int(value) if isinstance(value, float) and value.is_integer() else None if value == "" else value


def values_of_kind(table: Table, kind: str) -> list[Cell]:
    """The cells that hold a day, or credits."""

    def kind_of(row: Row) -> str | None:
        key = names.key(str(row.cells.get("rule")))
        return _RULES[_INDEX[key]].kind if key in _INDEX else "credits" if _ROLLING.fullmatch(key) else None

    return [row.cells["value"] for row in table.rows if "value" in row.cells and kind_of(row) == kind]


class RuleReader:
    """Builds `document`, which is an instance without its pairings and crew. `parsers` has one for each kind."""

    def __init__(self, parsers: Parsers, places: Places) -> None:
        self.document: dict[str, Any] = {"horizon": {}, "rules": {"rolling_credit_limits": []}, "equity": {}}
        self._parsers, self._places = parsers, places
        self._rows: dict[str, Row] = {}

    def read(self, table: Table, problems: Problems) -> None:
        for section in self.document:
            self._places.note((section,), table.label)
        for row in table.rows:
            with problems.noting():
                self._add(row)
        with problems.noting():
            if missing := [name for name, rule in _RULES.items() if rule.required and name not in self._rows]:
                raise InputError(f"{table.label}: has no row for {', '.join(missing)}")

    def _add(self, row: Row) -> None:
        spelt = row.need("rule", cells.text)
        key = names.key(spelt)
        if key in _INDEX:
            self._add_single(_INDEX[key], row)
        elif rolling := _ROLLING.fullmatch(key):
            self._add_rolling(int(rolling[1]), row)
        elif "value" in row.cells:  # Otherwise a heading or a remark.
            known = [*_RULES, "max_credits_in_7_days"]
            meant = names.meant(spelt, known)
            hint = f"did you mean {show(meant)}?" if meant else f"the rules are {', '.join(known)}"
            raise InputError(f"{row.place}: unknown rule {show(spelt)}; {hint}")

    def _add_single(self, name: str, row: Row) -> None:
        rule = _RULES[name]
        if (first := self._rows.setdefault(name, row)) is not row:
            raise InputError(f"{row.place}: {name} is in row {first.number} too")
        if "value" in row.cells or rule.required:
            section = self.document[rule.section] if rule.section else self.document
            section[rule.field] = self._value(row, name, rule.kind)
            self._places.note(tuple(filter(None, (rule.section, rule.field))), f"{row.place}, {name}")

    def _add_rolling(self, days: int, row: Row) -> None:
        limits = self.document["rules"]["rolling_credit_limits"]
        if "value" in row.cells:
            self._places.note(("rules", "rolling_credit_limits", len(limits)), row)
            limits.append({"days": days, "max_credits": self._value(row, "max_credits", "credits")})

    def _value(self, row: Row, name: str, kind: str) -> Any:
        return row._replace(cells={name: row.cells.get("value")}).need(name, self._parsers[kind])
