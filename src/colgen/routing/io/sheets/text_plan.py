"""The DecisionBrain text plan: a line for each task, then one for each lunch, with times in minutes."""

import math
import re
import warnings
from collections.abc import Sequence

from colgen.errors import InputError, InputWarning
from colgen.io.tables import cells, names
from colgen.io.tables.delimited import csv_text
from colgen.io.tables.guarding import guard
from colgen.io.tables.sheet import MAX_TITLE_ROWS, Cell, Cells, Sheet
from colgen.io.tables.table import Problems, Row
from colgen.routing.check.tours import Tour
from colgen.routing.clock import END
from colgen.routing.io.sheets import values
from colgen.routing.io.sheets.plan_builder import PlanBuilder
from colgen.routing.model import Instance
from colgen.routing.solution import Plan

TASK_COLUMNS = ("taskId", "performed", "employeeName", "startTime")
LUNCH_COLUMNS = ("employeeName", "lunchBreakStartTime")

_FLAGS = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_COLUMNS = names.index(TASK_COLUMNS + LUNCH_COLUMNS, {})
_MINUTES = values.counting(0, END, "minutes")
_NOISE = 1e-4  # minutes: the rounding error allowed in another solver's times


def plan_text(instance: Instance, tours: Sequence[Tour]) -> str:
    visits: dict[str, list[tuple[int, str, int | str]]] = {}
    for tour in tours:
        for task, start in tour.visits:
            visits.setdefault(task.id, []).append((1, _field(tour.technician.id), start))
    tasks = [(_field(task.id), *visit) for task in instance.tasks for visit in visits.get(task.id, [(0, "", "")])]
    lunches = [(_field(tour.technician.id), meal) for tour in tours if (meal := _lunch_start(tour)) is not None]
    rows = [TASK_COLUMNS, *tasks, *([(), LUNCH_COLUMNS, *lunches] if lunches else [])]
    return csv_text(((*row, "") if row else row for row in rows), ";", "\n")


def _field(name: str) -> str:
    """An id as written. Other programs read these files, so it is escaped only if reading it back would change it."""
    return name if name == name.strip() and name[0] not in "'#" else guard(name)


def _lunch_start(tour: Tour) -> int | None:
    """When the tour's lunch starts. A shift that is not driven has it at the earliest time."""
    if tour.lunch is not None and not tour.legs:
        return tour.shift.midnight + tour.lunch.earliest
    found = tour.lunch_break()
    return None if found is None else found[1]


def text_rows(sheet: Sheet) -> list[Cells]:
    """The sheet's rows. Headers often mix delimiters, so the delimiter is chosen by the rows with a 0 or 1 flag."""
    return sheet.rows(
        lambda row: len(row) if any(str(cell).lower().removesuffix(".0") in _FLAGS for cell in row) else 0
    )


def is_text_plan(rows: Sequence[Cells]) -> bool:
    return any("performed" in _header(row) for _, row in rows[:MAX_TITLE_ROWS]) or _is_headless(rows)


def _is_headless(rows: Sequence[Cells]) -> bool:
    """Whether the first row is already a task, with 0 or 1 in its second cell."""
    return bool(rows) and str([*rows[0][1], None][1]).removesuffix(".0") in ("0", "1")


def _header(row: Sequence[Cell]) -> list[str | None]:
    """The column in each position, or nothing if this is no header."""
    headings = [part for cell in row for part in (re.split(r"[;,\t|]", cell) if isinstance(cell, str) else [""])]
    while headings and not headings[-1].strip():
        headings.pop()
    columns = [_COLUMNS.get(names.key(heading)) for heading in headings]
    return columns if len(set(columns) - {None}) > 1 else []


def plan_from_text(rows: Sequence[Cells], label: str, instance: Instance) -> Plan:
    reader, problems = _Reader(instance), Problems()
    columns: Sequence[str | None] = TASK_COLUMNS if _is_headless(rows) else ()
    for number, found in rows:
        if header := _header(found):
            columns = _checked(header, f"{label}: row {number}")
        elif columns:
            with problems.noting():
                row = Row(label, number, {c: v for c, v in zip(columns, found, strict=False) if c and v is not None})
                reader.read(row, "taskId" in columns, found[len(columns) :])
    problems.raise_any()
    if reader.cut:
        note = f"{reader.cut[0].place}: this start, and any other with a fraction, is rounded down to a whole minute"
        warnings.warn(note, InputWarning, stacklevel=2)
    return reader.builder.plan(label)


def _checked(header: list[str | None], place: str) -> list[str | None]:
    expected = LUNCH_COLUMNS if "lunchBreakStartTime" in header else TASK_COLUMNS
    if any(header.count(column) != 1 for column in expected):
        raise InputError(f"{place}: the header must have the columns {';'.join(expected)}, each once")
    return header


class _Reader:
    def __init__(self, instance: Instance) -> None:
        self.builder = PlanBuilder(instance)
        self.cut: list[Row] = []  # the rows whose start was rounded down

    def read(self, row: Row, is_task: bool, surplus: Sequence[Cell]) -> None:
        if any(cell is not None for cell in surplus):
            raise InputError(f"{row.place}: has more cells than the header")
        if is_task:
            self._task(row)
        elif values.is_number(start := row.cells.get("lunchBreakStartTime")):
            name, minute = row.need("employeeName", self.builder.technician), math.floor(cells.number(start) + _NOISE)
            self.builder.add_lunch(name, self.builder.day_of(name, minute), minute)

    def _task(self, row: Row) -> None:
        task = row.need("taskId", self.builder.task)
        if not row.need("performed", _flag):
            self.builder.undone.append(task)
            return
        name, start = row.need("employeeName", self.builder.technician), row.need("startTime", _start)
        self.builder.add_visit(name, self.builder.day_of(name, start), task, start)
        if values.is_number(cell := row.cells["startTime"]) and cells.number(cell) - start > _NOISE:
            self.cut.append(row)


def _flag(cell: Cell) -> bool:
    if values.is_number(cell) and cells.is_whole(value := cells.number(cell)):
        cell = round(value)
    if (flag := _FLAGS.get(str(cell).lower())) is None:
        raise ValueError(f"must be 1 or 0, not {cells.shown(cell)}")
    return flag


def _start(cell: Cell) -> int:
    if cells.grouped(cell) and (not values.is_number(cell) or cells.number(cell) < 100):
        return _MINUTES(cells.grouped(cell))  # 1,020 is five in the afternoon, not a minute after midnight.
    return _MINUTES(math.floor(cells.number(cell) + _NOISE)) if values.is_number(cell) else values.time(cell)
