"""Technicians' daily teams. `colgen.read`, `colgen.solve` and `colgen.check` give and take the types in `__all__`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from colgen.teams.check import Verdict
    from colgen.teams.model import Instance
    from colgen.teams.solution import Plan

__all__ = ["Instance", "Plan", "Verdict"]

_MODULES = {"Instance": "model", "Plan": "solution", "Verdict": "check"}


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
