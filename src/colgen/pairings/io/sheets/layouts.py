"""The tables, their columns, and the other names that people give them."""

from colgen.io.tables.table import Layout
from colgen.pairings.duty_limits import MAX_ROWS
from colgen.pairings.model import MAX_AIRPORTS, MAX_BASES, MAX_LEGS


def _called(column: str, others: str) -> dict[str, str]:
    return dict.fromkeys(others.split(", "), column)


ROUTE = ("from", "departure", "to", "arrival")
_ROUTE = {
    **_called("from", "origin, orig, departure airport, departure station, dep station, airport dep"),
    **_called("to", "destination, dest, arrival airport, arrival station, arr station, airport arr"),
    **_called("departure", "departure time, dep, dep time, std, hour dep"),
    **_called("arrival", "arrival time, arr, arr time, sta, hour arr"),
}
_FLIGHT = _called("flight", "flight number, flight no, flt, flt no")

LEGS = Layout(
    "legs",
    required=ROUTE,
    extra=("id", "flight", "departure_date", "arrival_date"),
    aliases={
        **_ROUTE,
        **_FLIGHT,
        **_called("id", "leg, leg id, leg nb, flight id"),
        **_called("departure_date", "date, flight date, dep date, date dep"),
        **_called("arrival_date", "arr date, date arr"),
    },
    unread=("flight time", "block time"),
    other_names=("leg", "flights"),
    optional=True,
    most_rows=MAX_LEGS,
)
TIMETABLE = Layout(
    "timetable",
    required=("flight", *ROUTE, "days"),
    extra=("first_day", "last_day", "arrival_day", "not_on"),
    aliases={
        **_ROUTE,
        **_FLIGHT,
        **_called("days", "days of week, days of the week, days of operation, weekdays, dow, frequency, freq"),
        **_called("first_day", "valid from, effective, effective from, effective date, eff date, start, start date"),
        **_called("last_day", "valid to, valid until, until, effective to, discontinue date, disc date, end, end date"),
        **_called("arrival_day", "day offset, day change, arrival day offset"),
        **_called("not_on", "except, except on, exceptions"),
    },
    unread=LEGS.unread,
    optional=True,
    most_rows=MAX_LEGS,
)
BASES = Layout(
    "bases",
    required=("id",),
    extra=("max_credits",),
    aliases=_called("id", "base, airport, code") | _called("max_credits", "cap, credit cap"),
    other_names=("base", "crew bases"),
    most_rows=MAX_BASES,
)
AIRPORTS = Layout(
    "airports",
    required=("id",),
    extra=("time_zone", "min_connection_minutes"),
    aliases={
        **_called("id", "airport, station, code, iata"),
        **_called("time_zone", "zone, tz"),
        **_called("min_connection_minutes", "min connection, min connection time, connection, mct"),
    },
    other_names=("airport", "stations"),
    optional=True,
    most_rows=MAX_AIRPORTS,
)
RULES = Layout("rules", ("rule", "value"), aliases=_called("rule", "name, key, setting"), unread=("meaning",))
DUTY_LIMITS = Layout(
    "duty_limits",
    required=("from", "max_minutes"),
    extra=("max_flight_minutes",),
    aliases=_called("from", "report, report time, start"),
    optional=True,
    most_rows=MAX_ROWS,
)
INSTANCE = (LEGS, TIMETABLE, BASES, AIRPORTS, RULES, DUTY_LIMITS)

_LEG = _called("leg", "leg id, legs")
PLAN = Layout(
    "Plan",
    required=("pairing", "leg"),
    extra=("base", "deadhead", *ROUTE),
    aliases=_ROUTE | _LEG | _called("pairing", "pairing id, trip") | _called("deadhead", "deadheads, dh, dhd"),
    unread=("duty", "note"),
    other_names=("pairings",),
)
UNCOVERED = Layout("Uncovered", required=("leg",), aliases=_LEG, unread=(*ROUTE, "reason"), optional=True)
PAIRING_COSTS = Layout("Pairing costs", ())
