"""Column generation with dynamic constraint aggregation, and airline rosters and technician routes built on it.

    instance = colgen.read("instances/bidlines.json")
    result = colgen.solve(instance, time_limit=10)
    print(colgen.check(instance, result).inequity)
    colgen.write(result, "roster.json")

The names in `__all__` are the public interface. Each is imported on first use, so that the program starts at once.
The functions serve every problem. `Instance`, `Solution` and `Verdict` are bidlines'; `colgen.routing` has its own.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from colgen.errors import InputError, InputWarning

if TYPE_CHECKING:
    from colgen.api import (
        Comparison,
        Dialect,
        Instance,
        Progress,
        Result,
        Settings,
        Solution,
        Verdict,
        check,
        compare,
        convert,
        generate,
        read,
        report,
        solve,
        write,
        write_calendars,
    )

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
    "check",
    "compare",
    "convert",
    "generate",
    "read",
    "report",
    "solve",
    "write",
    "write_calendars",
]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("colgen.api"), name)
    raise AttributeError(f"module 'colgen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
