"""A plan of routes as it is stored."""

from typing import Annotated, Literal

from colgen.core.reported_values import Number, Value
from colgen.core.results import Status
from colgen.io.fields import FIRST_VERSION, Id, whole
from colgen.io.validation import OpenEntry
from colgen.routing.clock import MAX_DAYS, Time


class Visit(OpenEntry):
    """A task on a route.

    Attributes:
        task: The task's id.
        start: When it starts, in minutes after the midnight that starts day 1.
    """

    task: Id
    start: Time


class Route(OpenEntry):
    """The tasks of one shift. Its unavailabilities are in the instance, and are not repeated here.

    Attributes:
        technician: The technician's id.
        day: The day on which the shift starts, counted from 1.
        visits: The tasks. They are done in the order of their starts.
        lunch: When lunch starts, in minutes after the midnight that starts day 1. It is a suggestion: the route is
            legal if any lunch fits.
    """

    technician: Id
    day: Annotated[int, whole(1, MAX_DAYS, "days")] = 1
    visits: tuple[Visit, ...]
    lunch: Time | None = None


class Plan(OpenEntry):
    """A solution, which any tool may have written: only the routes are required, and unknown fields are ignored.

    Attributes:
        problem: Always "routing".
        version: The version of the file format.
        status: "optimal" if it is proven best, "partial" if a compulsory task is undone, and otherwise "feasible". None
            if the file does not say.
        objective: The name of the instance's objective and the plan's value under it, if they are given.
        bound: A proven bound, or None. No complete plan has a lower cost or, under the objective "value", a higher
            value.
        routes: At most one for each shift. A shift with no route does no task.
        undone: The ids of tasks that no route does. A task that appears nowhere is undone too.
    """

    problem: Literal["routing"] = "routing"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    status: Status | None = None
    objective: Value | None = None
    bound: Number | None = None
    routes: tuple[Route, ...]
    undone: tuple[Id, ...] = ()
