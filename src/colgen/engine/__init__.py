"""Branch-and-price for any problem. The names in `__all__` are the public interface; see docs/engine.md.

The solver is imported on first use, so that reading a result's statistics loads neither HiGHS nor numba.
"""

from typing import TYPE_CHECKING

from colgen.core.lazy import lazy_names
from colgen.core.statistics import Iteration, Statistics
from colgen.engine.column import Column

if TYPE_CHECKING:
    from colgen.engine.batch import Columns
    from colgen.engine.outcome import Outcome
    from colgen.engine.problem import BARRED, Links, Priced, Problem, Request
    from colgen.engine.solving import solve

__all__ = [
    "BARRED",
    "Column",
    "Columns",
    "Iteration",
    "Links",
    "Outcome",
    "Priced",
    "Problem",
    "Request",
    "Statistics",
    "solve",
]
_OF_PROBLEM = dict.fromkeys(("BARRED", "Links", "Priced", "Problem", "Request"), "problem")
__getattr__, __dir__ = lazy_names(__name__, Columns="batch", Outcome="outcome", solve="solving", **_OF_PROBLEM)
