"""A plan of routes as it is stored."""

from typing import Annotated, Literal

from colgen.core.reported_values import Number, Value
from colgen.core.results import Status
from colgen.io.fields import FIRST_VERSION, Id, whole
from colgen.io.validation import OpenEntry
from colgen.routing.clock import MAX_DAYS, Time


class Visit(OpenEntry):
    task: Id
    start: Time


class Route(OpenEntry):
    """The tasks of one shift. Its unavailabilities are in the instance. `lunch` is when that break starts."""

    technician: Id
    day: Annotated[int, whole(1, MAX_DAYS, "days")] = 1
    visits: tuple[Visit, ...]
    lunch: Time | None = None


class Plan(OpenEntry):
    """A solution file from any tool: only the routes are required, and unknown fields are ignored.

    `bound` is proven: no complete plan has a lower cost or, under the objective "value", a higher value.
    """

    problem: Literal["routing"] = "routing"
    version: Annotated[Literal[1], FIRST_VERSION] = 1
    status: Status | None = None
    objective: Value | None = None
    bound: Number | None = None
    routes: tuple[Route, ...]
    undone: tuple[Id, ...] = ()
