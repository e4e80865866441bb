"""Gathers the rows of a plan, in any order, into routes."""

from typing import Any, get_args

from colgen.io.fields import Id
from colgen.io.tables import cells
from colgen.io.tables.places import Places
from colgen.io.tables.sheet import Cell
from colgen.routing.clock import DAY, MAX_DAYS
from colgen.routing.model import Instance
from colgen.routing.solution import Plan

_ID = get_args(Id)[1]


class PlanBuilder:
    """Collects visits and lunches. Unknown names are kept as they are, for the checker to report."""

    def __init__(self, instance: Instance) -> None:
        self._shifts = {technician.id: technician.shifts for technician in instance.technicians}
        self._rules, self._tasks = instance.rules, cells.Ids(task.id for task in instance.tasks)
        self._technicians = cells.Ids(self._shifts)
        self._routes: dict[tuple[str, int], dict[str, Any]] = {}
        self.undone: list[str] = []

    def task(self, cell: Cell) -> str:
        """The task id in a cell. "7" also stands for "T7"."""
        name = self._tasks.match(_id(cell))
        prefixed = f"T{name.removesuffix('.0')}"
        return prefixed if name not in self._tasks and prefixed in self._tasks else name

    def technician(self, cell: Cell) -> str:
        return self._technicians.match(_id(cell))

    def day_of(self, technician: str, time: int) -> int:
        """The day of the technician's shift that is nearest to this time."""
        shifts = self._shifts.get(technician, ())
        nearest = min(shifts, key=lambda shift: max(shift.start - time, time + 1 - shift.end), default=None)
        return min(time // DAY + 1, MAX_DAYS) if nearest is None else nearest.day

    def add_visit(self, technician: str, day: int, task: str, start: int) -> None:
        self._route(technician, day)["visits"].append({"task": task, "start": start})

    def add_lunch(self, technician: str, day: int, start: int) -> None:
        """Ignores a time outside the lunch hours: other programs write 0, or the start of the gap that holds lunch."""
        lunch = self._rules.lunch
        if lunch and technician in self._shifts and lunch.earliest <= start - (day - 1) * DAY <= lunch.latest:
            self._route(technician, day)["lunch"] = start

    def plan(self, label: str) -> Plan:
        rank = {name: k for k, name in enumerate(self._shifts)}
        routes = sorted(self._routes.values(), key=lambda r: (rank.get(r["technician"], len(rank)), r["day"]))
        for route in routes:
            route["visits"].sort(key=lambda visit: visit["start"])
        return Places(label).validate(Plan, {"routes": routes, "undone": self.undone})

    def _route(self, technician: str, day: int) -> dict[str, Any]:
        return self._routes.setdefault((technician, day), {"technician": technician, "day": day, "visits": []})


def _id(cell: Cell) -> str:
    return str(_ID.validate(cells.text(cell)))
