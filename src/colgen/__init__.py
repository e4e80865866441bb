"""Column generation with dynamic constraint aggregation, and airline rosters, routes and teams built on it.

    instance = colgen.read("instances/bidlines.json")
    result = colgen.solve(instance, time_limit=10)
    print(colgen.check(instance, result).inequity)
    colgen.write(result, "roster.json")

The names in `__all__` are the public interface. Each is imported on first use, so that the program starts at once.
The functions serve every problem. `Instance`, `Solution` and `Verdict` are bidlines'; `colgen.pairings`,
`colgen.routing` and `colgen.teams` have their own.
"""

# ruff: noqa: F405
from typing import TYPE_CHECKING

from colgen.core.lazy import lazy_names
from colgen.errors import InputError, InputWarning

if TYPE_CHECKING:
    from colgen.api import *  # noqa: F403

__all__ = [
    "Comparison",
    "Dialect",
    "InputError",
    "InputWarning",
    "Instance",
    "Progress",
    "Result",
    "Settings",
    "Solution",
    "Verdict",
    "WorkerError",
    "check",
    "compare",
    "convert",
    "generate",
    "month",
    "read",
    "report",
    "solve",
    "solve_many",
    "write",
    "write_calendars",
]

__getattr__, __dir__ = lazy_names(__name__, **dict.fromkeys(__all__, "api"))
