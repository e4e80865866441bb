"""From a schedule to its tables."""

from colgen.io.tables.sheet import Cell, Page
from colgen.pairings.io.sheets.layouts import AIRPORTS, BASES, DUTY_LIMITS, LEGS, ROUTE, RULES, TIMETABLE
from colgen.pairings.io.sheets.rules import rule_rows
from colgen.pairings.io.sheets.values import amount_cell, moment_cell
from colgen.pairings.model import Instance, Leg
from colgen.pairings.solution import Flight


def instance_pages(instance: Instance) -> list[Page]:
    """Every table is there, used or not, so that any instance is a template."""
    limits = instance.rules.duty_limits if isinstance(instance.rules.duty_limits, tuple) else ()
    limit_rows = [(row.start, "; ".join(map(str, row.max_minutes)), row.max_flight_minutes) for row in limits]
    airports = [(airport.id, airport.time_zone, airport.min_connection_minutes) for airport in instance.airports]
    return [
        Page(LEGS.name, ("id", *ROUTE), [(leg.id, *route_cells(leg)) for leg in instance.legs]),
        Page(TIMETABLE.name, TIMETABLE.columns, []),
        Page(BASES.name, BASES.columns, [(base.id, amount_cell(base.max_credits)) for base in instance.bases]),
        Page(AIRPORTS.name, AIRPORTS.columns, airports),
        Page(RULES.name, RULES.columns + RULES.unread, list(rule_rows(instance))),
        Page(DUTY_LIMITS.name, DUTY_LIMITS.columns, limit_rows),
    ]


def route_cells(leg: Leg | Flight | None) -> tuple[Cell, ...]:
    if leg is None:
        return (None,) * len(ROUTE)
    return leg.origin, moment_cell(leg.departure), leg.destination, moment_cell(leg.arrival)
