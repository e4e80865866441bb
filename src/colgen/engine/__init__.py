"""Branch-and-price for any problem. The names in `__all__` are the public interface; see docs/engine.md.

The solver is imported on first use, so that reading a result's statistics loads neither HiGHS nor numba.
"""

from typing import TYPE_CHECKING

from colgen.core.lazy import lazy_names
from colgen.core.statistics import Iteration, Statistics
from colgen.engine.column import Column

if TYPE_CHECKING:
    from colgen.engine.batch import Columns
    from colgen.engine.cutting.capacity import CapacityCuts
    from colgen.engine.cutting.cut import Cut
    from colgen.engine.cutting.subset_rows import SubsetRowCuts
    from colgen.engine.outcome import Outcome
    from colgen.engine.pricers.mip import MipPricer
    from colgen.engine.pricers.paths import PathPricer
    from colgen.engine.pricers.subproblem import Subproblem
    from colgen.engine.problem import Problem
    from colgen.engine.relaxation import Relaxation
    from colgen.engine.request import BARRED, Links, Priced, Request
    from colgen.engine.solving import relax, solve
    from colgen.engine.variables import Variable

__all__ = [
    "BARRED",
    "CapacityCuts",
    "Column",
    "Columns",
    "Cut",
    "Iteration",
    "Links",
    "MipPricer",
    "Outcome",
    "PathPricer",
    "Priced",
    "Problem",
    "Relaxation",
    "Request",
    "Statistics",
    "Subproblem",
    "SubsetRowCuts",
    "Variable",
    "relax",
    "solve",
]
__getattr__, __dir__ = lazy_names(
    __name__,
    CapacityCuts="cutting.capacity",
    Columns="batch",
    Cut="cutting.cut",
    MipPricer="pricers.mip",
    Outcome="outcome",
    PathPricer="pricers.paths",
    Problem="problem",
    Relaxation="relaxation",
    Subproblem="pricers.subproblem",
    SubsetRowCuts="cutting.subset_rows",
    Variable="variables",
    **dict.fromkeys(("BARRED", "Links", "Priced", "Request"), "request"),
    **dict.fromkeys(("relax", "solve"), "solving"),
)
