"""Branch-and-price for any problem. The names in `__all__` are the public interface; see docs/engine.md.

The solver is imported on first use, so that reading a result's statistics loads neither HiGHS nor numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from colgen.engine.problem import BARRED, Column, Links, Priced, Problem, Request
from colgen.engine.statistics import Iteration, Statistics

if TYPE_CHECKING:
    from colgen.engine.solving import Outcome, solve

__all__ = ["BARRED", "Column", "Iteration", "Links", "Outcome", "Priced", "Problem", "Request", "Statistics", "solve"]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("colgen.engine.solving"), name)
    raise AttributeError(f"module 'colgen.engine' has no attribute {name!r}")
