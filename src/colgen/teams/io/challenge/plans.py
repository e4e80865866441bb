"""A plan as the files `interv_dates` and `tech_teams`."""

from typing import Any

from colgen.core.wording import count
from colgen.io.decoding import StrPath
from colgen.io.tables.places import Places
from colgen.io.writing import write_folder
from colgen.teams.io.challenge.folders import PLAN_FILES, Line, paths, read_rows, to_bytes
from colgen.teams.model import Instance
from colgen.teams.solution import Plan

_BOOKING = ("id", "day", "start", "team")


def read_plan(folder: str, instance: Instance, encoding: str | None) -> Plan:
    """Only the layout is judged here. An unknown id, like any broken rule, is for the checker."""
    dates_path, teams_path = paths(folder, PLAN_FILES, "a plan")
    places = Places(folder)
    bookings = [_booking(row) for row in read_rows(dates_path, encoding, places, "bookings")]
    days = [_day(row) for row in read_rows(teams_path, encoding, places, "days")]
    booked = {booking["id"] for booking in bookings}
    outsourced = [each.id for each in instance.interventions if each.id not in booked]
    return places.validate(Plan, {"bookings": bookings, "days": days, "outsourced": outsourced})


def _booking(line: Line) -> dict[str, Any]:
    items = line.items()
    if len(items) != len(_BOOKING):
        raise line.error(f"has {count(len(items), 'value')}, but needs 4: {', '.join(_BOOKING)}")
    if any(isinstance(item, list) for item in items):
        raise line.error(f"has a list in [ ], but needs 4 numbers: {', '.join(_BOOKING)}")
    return dict(zip(_BOOKING, items, strict=True))


def _day(line: Line) -> dict[str, Any]:
    day, *teams = line.items()
    if isinstance(day, list) or not teams or not all(isinstance(team, list) for team in teams):
        raise line.error("needs a day, then each team in [ ], the first for those who do not work: 1 [ 2 ] [ 1 3 ]")
    return {"day": day, "idle": teams[0], "teams": teams[1:]}


def write_plan(plan: Plan, folder: StrPath) -> None:
    dates = [(booking.id, booking.day, booking.start, booking.team) for booking in plan.bookings]
    teams = [(day.day, day.idle, *day.teams) for day in plan.days]
    write_folder(folder, dict(zip(PLAN_FILES, (to_bytes(dates), to_bytes(teams)), strict=True)))
