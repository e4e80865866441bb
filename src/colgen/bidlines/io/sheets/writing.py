"""An instance as the five tables. Every column is there, used or not, so that any instance is a template."""

from collections.abc import Iterator

from colgen.bidlines.io.sheets.layouts import BIDS, CREW, PAIRINGS, RULE_FIELDS, RULES, VACATIONS
from colgen.bidlines.io.sheets.rules import rule_rows
from colgen.bidlines.model import CrewMember, Instance
from colgen.io.tables.cells import joined
from colgen.io.tables.sheet import Cell, Page


def instance_pages(instance: Instance) -> list[Page]:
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
        yield joined(getattr(entry, name)) if own.kind == "names" else getattr(entry, name)


def _bid_rows(member: CrewMember) -> Iterator[tuple[Cell, ...]]:
    if (bids := member.bids) is not None:
        yield from ((member.id, pairing, None, points) for pairing, points in bids.pairings.items())
        yield from ((member.id, None, day, points) for day, points in bids.days_off.items())
        if not bids.pairings and not bids.days_off:
            yield member.id, None, None, None
