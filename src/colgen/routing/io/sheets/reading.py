"""From the four sheets to a document shaped like the JSON file."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from colgen.errors import InputError
from colgen.io.fields import did_you_mean, show
from colgen.io.tables import cells
from colgen.io.tables.book import Book
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Cell
from colgen.io.tables.table import Problems, Row, Table
from colgen.routing.clock import DAY, time_text
from colgen.routing.io.sheets import values
from colgen.routing.io.sheets.layouts import EMPLOYEES, INSTANCE, TASKS, VALUE_PER_MINUTE

Entry = dict[str, Any]

_LEVEL = values.counting(0, 1000, "levels")


class _Names:
    """The rows of one sheet by their ids, for the sheets that refer to them."""

    def __init__(self, sheet: str, column: str) -> None:
        self.sheet, self.column = sheet, column
        self.rows: dict[str, Row] = {}
        self._ids: cells.Ids | None = None

    def add(self, row: Row) -> str:
        name = row.need(self.column, cells.text)
        if (first := self.rows.setdefault(name, row)) is not row:
            raise InputError(f"{row.place}, {self.column}: {show(name)} is used twice; see row {first.number}")
        return name

    def match(self, cell: Cell) -> str:
        self._ids = self._ids or cells.Ids(self.rows)
        if (name := self._ids.match(cell)) in self.rows:
            return name
        raise ValueError(f"there is no {show(name)} in {show(self.sheet)}{did_you_mean(name, self.rows)}")


class InstanceReader:
    """Builds the `document`. Its `origins` lead a fault in that back to a sheet and a row."""

    def __init__(self, book: Book, extended: bool) -> None:
        # Each sheet must be there, but one of unavailabilities may be blank.
        blank = [replace(s, optional=s not in (EMPLOYEES, TASKS) and book.find(s) is not None) for s in INSTANCE]
        self.tables, self.extended = book.tables(blank), extended
        self.origins, self.problems = Places(book.label), Problems()
        self.employee_names, self.task_names = _Names(EMPLOYEES.name, "EmployeeName"), _Names(TASKS.name, "TaskId")
        self.places: dict[tuple[float, float], Entry] = {}
        self.technicians: dict[str, tuple[int, Entry]] = {}
        self.tasks: dict[str, Entry] = {}

    def document(self) -> Entry:
        employees, absences, tasks, closures = self.tables
        self.origins.note(("technicians",), employees.label)
        self.origins.note(("tasks",), tasks.label)
        self._read((employees, self._employee), (tasks, self._task))
        self._read((absences, self._absence), (closures, self._closure))
        return {
            "name": Path(self.origins.label).stem.encode(errors="replace").decode(),
            "objective": "value" if self.extended else "cost",
            "rules": {} if self.extended else {"lunch": None},
            "places": list(self.places.values()),
            "technicians": [technician for _, technician in self.technicians.values()],
            "tasks": list(self.tasks.values()),
        }

    def _read(self, *tables: tuple[Table, Callable[[Row], None]]) -> None:
        for table, read_row in tables:
            for row in table.rows:
                with self.problems.noting():
                    read_row(row)
        self.problems.raise_any()

    def _place(self, row: Row) -> str:
        position = row.need("Latitude", values.degrees(90)), row.need("Longitude", values.degrees(180))
        new = {"id": f"P{len(self.places) + 1}", "latitude": position[0], "longitude": position[1]}
        return str(self.places.setdefault(position, new)["id"])

    def _employee(self, row: Row) -> None:
        name, k = self.employee_names.add(row), len(self.technicians)
        shift = _span(row, "WorkingStartTime", "WorkingEndTime")
        shift |= {"start_place": self._place(row), "lunch": self.extended or None, "unavailabilities": []}
        self.technicians[name] = k, {"id": name, "level": row.need("Level", _LEVEL), "shifts": [shift]}
        self.origins.note(("technicians", k), row)
        self.origins.note(("technicians", k, "shifts", 0), row)

    def _task(self, row: Row) -> None:
        name, duration = self.task_names.add(row), row.need("TaskDuration", values.duration)
        self.origins.note(("tasks", len(self.tasks)), row)
        self.origins.note(("tasks", len(self.tasks), "fixed"), row)
        self.tasks[name] = {
            "id": name,
            "place": self._place(row),
            "duration": duration,
            "level": row.need("Level", _LEVEL),
            "windows": [_span(row, "OpeningTime", "ClosingTime")],
            "penalty": VALUE_PER_MINUTE * duration if self.extended else None,
            "fixed": self._fixed(row),
        }

    def _fixed(self, row: Row) -> Entry | None:
        given = row.given(FixedEmployee=self.employee_names.match, FixedStart=values.time)
        if given and "FixedEmployee" not in given:
            raise InputError(f"{row.place}, FixedEmployee: is empty, but there is a FixedStart; give both or neither")
        return {"technician": given["FixedEmployee"], "start": given.get("FixedStart")} if given else None

    def _absence(self, row: Row) -> None:
        k, technician = self.technicians[row.need("EmployeeName", self.employee_names.match)]
        own = technician["shifts"][0]["unavailabilities"]
        self.origins.note(("technicians", k, "shifts", 0, "unavailabilities", len(own)), row)
        own.append(_span(row, "Start", "End") | {"place": self._place(row)})

    def _closure(self, row: Row) -> None:
        task = self.tasks[row.need("TaskId", self.task_names.match)]
        task["windows"] = _cut(task["windows"], _span(row, "Start", "End"))


def _span(row: Row, first: str, last: str) -> Entry:
    """The span between two columns. An end at 12:00am means the end of the day."""
    start, end = row.need(first, values.time), row.need(last, values.time)
    end = DAY if end == 0 < start else end
    if end < start:
        raise InputError(f"{row.place}, {last}: {time_text(end)} is before the {first}, {time_text(start)}")
    return {"start": start, "end": end}


def _cut(windows: list[Entry], closed: Entry) -> list[Entry]:
    """The windows less a closure. One of no length still splits a window, as no task may run across it."""
    before = [(window["start"], min(window["end"], closed["start"])) for window in windows]
    after = [(max(window["start"], closed["end"]), window["end"]) for window in windows]
    return [{"start": start, "end": end} for start, end in sorted(before + after) if start < end]
