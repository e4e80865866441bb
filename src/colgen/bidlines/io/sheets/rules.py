"""The rules table: a row for each single value of an instance."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from colgen.bidlines.io.sheets.layouts import RULE_FIELDS
from colgen.bidlines.model import Instance, Rules
from colgen.bidlines.rules.rule import SheetField
from colgen.errors import InputError
from colgen.io.fields import show
from colgen.io.tables import cells, names
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Cell
from colgen.io.tables.table import Problems, Row, Table

_DECLARED = [RULE_FIELDS["rules"][name] for name in Rules.model_fields]
_SINGLES = {
    "name": SheetField("", "name", "title", "A title for summaries and reports"),
    "horizon_start": SheetField("horizon", "start", "day", "The first day to roster", ("start",)),
    "horizon_days": SheetField("horizon", "days", "whole", "The number of days to roster", ("days",)),
    **{rule.field: rule for rule in _DECLARED if rule.series is None},
    "credits_per_day_off": SheetField(
        "equity", "credits_per_day_off", "weight", "The minutes of credit that weigh as much as a day off"
    ),
    "days_off_target": SheetField("equity", "days_off_target", "number", "Optional: the days off to aim at"),
}
_SERIES = [(rule, *rule.series) for rule in _DECLARED if rule.series is not None]
_REQUIRED = ["horizon_start", "horizon_days", *(name for name, own in Rules.model_fields.items() if own.is_required())]
_INDEX = names.index(_SINGLES, {alias: name for name, rule in _SINGLES.items() for alias in rule.aliases})


def rule_rows(instance: Instance) -> Iterator[tuple[Cell, ...]]:
    """Also lists the rules that are not set, so that the table is a template."""
    for name, rule in _SINGLES.items():
        value = getattr(getattr(instance, rule.section) if rule.section else instance, rule.field)
        yield name, _tidy(value), rule.meaning
    for rule, what, unit, example in _SERIES:
        for entry in [vars(entry) for entry in getattr(instance.rules, rule.field)] or [{unit: example}]:
            yield f"{what}_in_{entry[unit]}_{unit}", entry.get(what), rule.meaning


def _find(spelt: str) -> tuple[SheetField | None, str, dict[str, int]]:
    """The field that a row's name stands for, the name of its value, and the span that the name of a series gives."""
    if (key := names.key(spelt)) in _INDEX:
        return _SINGLES[_INDEX[key]], _INDEX[key], {}
    for rule, what, unit, _ in _SERIES:
        if match := re.fullmatch(f"{names.key(what)}in([0-9]{{1,9}}){unit}?", key):  # The plural's s is optional.
            return rule, what, {unit: int(match[1])}
    return None, "", {}


def _tidy(value: Cell) -> Cell:
    return int(value) if isinstance(value, float) and value.is_integer() else None if value == "" else value


def values_of_kind(table: Table, kind: str) -> list[Cell]:
    """The cells that hold a day, or credits."""
    found = ((_find(str(row.cells.get("rule")))[0], row) for row in table.rows if "value" in row.cells)
    return [row.cells["value"] for rule, row in found if rule is not None and rule.kind == kind]


class RuleReader:
    """Builds `document`, which is an instance without its pairings and crew. `parsers` has one for each kind."""

    def __init__(self, parsers: Mapping[str, Callable[[Cell], Any]], places: Places) -> None:
        self.document: dict[str, Any] = {"horizon": {}, "rules": {}, "equity": {}}
        self._parsers, self._places = parsers, places
        self._rows: dict[str, Row] = {}

    def read(self, table: Table, problems: Problems, complete: bool) -> None:
        """A `complete` table has a row for each value that an instance needs."""
        for section in self.document:
            self._places.note((section,), table.label)
        for row in table.rows:
            with problems.noting():
                self._add(row)
        with problems.noting():
            if complete and (missing := [name for name in _REQUIRED if name not in self._rows]):
                raise InputError(f"{table.label}: has no row for {', '.join(missing)}")

    def _add(self, row: Row) -> None:
        spelt = row.need("rule", cells.text)
        rule, name, span = _find(spelt)
        if rule is not None and not span:
            self._add_single(rule, name, row)
        elif rule is not None and "value" in row.cells:
            entries = self.document["rules"].setdefault(rule.field, [])
            self._places.note(("rules", rule.field, len(entries)), row)
            entries.append(span | {name: self._value(row, name, rule.kind)})
        elif "value" in row.cells:  # Otherwise a heading or a remark.
            known = [*_SINGLES, *(f"{what}_in_{example}_{unit}" for _, what, unit, example in _SERIES)]
            meant = names.meant(spelt, known)
            hint = f"did you mean {show(meant)}?" if meant else f"the rules are {', '.join(known)}"
            raise InputError(f"{row.place}: unknown rule {show(spelt)}; {hint}")

    def _add_single(self, rule: SheetField, name: str, row: Row) -> None:
        if (first := self._rows.setdefault(name, row)) is not row:
            raise InputError(f"{row.place}: {name} is in row {first.number} too")
        if "value" in row.cells or name in _REQUIRED:
            section = self.document[rule.section] if rule.section else self.document
            section[rule.field] = self._value(row, name, rule.kind)
            self._places.note(tuple(filter(None, (rule.section, rule.field))), f"{row.place}, {name}")

    def _value(self, row: Row, name: str, kind: str) -> Any:
        return row._replace(cells={name: row.cells.get("value")}).need(name, self._parsers[kind])
