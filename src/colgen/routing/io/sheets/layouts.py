"""The sheets and their columns, and the two sets of rules under which a workbook is read."""

from colgen.io.tables.table import Layout
from colgen.routing.model import MAX_SHIFTS, MAX_TASKS

VALUE_PER_MINUTE = 10
"""What a minute of work is worth under the extended rules."""

_POSITION = {"Lat": "Latitude", "Lon": "Longitude", "Lng": "Longitude"}
_SPAN = {"Start Time": "Start", "End Time": "End"}
_EMPLOYEE = {"Employee": "EmployeeName", "Technician": "EmployeeName"}

EMPLOYEES = Layout(
    "Employees",
    required=("EmployeeName", "Latitude", "Longitude", "Level", "WorkingStartTime", "WorkingEndTime"),
    aliases=_EMPLOYEE | _POSITION,
    unread=("Skill",),
    other_names=("Employee",),
    most_rows=MAX_SHIFTS,
)
ABSENCES = Layout(
    "Employees Unavailabilities",
    required=("EmployeeName", "Latitude", "Longitude", "Start", "End"),
    aliases=_EMPLOYEE | _POSITION | _SPAN,
    other_names=("Employee Unavailabilities", "Unavailabilities"),
)
TASKS = Layout(
    "Tasks",
    required=("TaskId", "Latitude", "Longitude", "TaskDuration", "Level", "OpeningTime", "ClosingTime"),
    extra=("FixedEmployee", "FixedStart"),
    aliases={"Task": "TaskId", "Duration": "TaskDuration"} | _POSITION,
    unread=("Skill",),
    other_names=("Task",),
    most_rows=MAX_TASKS,
)
CLOSURES = Layout(
    "Tasks Unavailabilities",
    required=("TaskId", "Start", "End"),
    aliases={"Task": "TaskId"} | _SPAN,
    other_names=("Task Unavailabilities",),
)
INSTANCE = (EMPLOYEES, ABSENCES, TASKS, CLOSURES)

STOPS = Layout(
    "Plan",
    required=("technician", "task", "start"),
    extra=("day", "kind"),
    unread=("end", "travel_minutes", "place", "latitude", "longitude"),
)
