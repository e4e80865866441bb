"""Shortest paths with resource constraints. The names in `__all__` are the public interface; see docs/spprc.md.

To read the code, begin with `network`, which validates a `_model` and hands a `_search` to one of two algorithms:
`_best_first` or `_bidirectional`. Each has its compiled loops in a module of kernels. `segments` is a solver of its
own, for paths that consist of segments.
"""

from spprc.extension import Extension
from spprc.harvesting import Harvest, Round, harvest
from spprc.narrowing import Narrowed, narrow
from spprc.network import Network
from spprc.ng_memory import NgMemory
from spprc.outline import Outline
from spprc.result import Path, Result
from spprc.segments import Chains, Pay, SegmentLimit, SegmentNetwork
from spprc.subset_rows import SubsetRows
from spprc.succession import Succession
from spprc.terminal import TerminalCost

__all__ = [
    "Chains",
    "Extension",
    "Harvest",
    "Narrowed",
    "Network",
    "NgMemory",
    "Outline",
    "Path",
    "Pay",
    "Result",
    "Round",
    "SegmentLimit",
    "SegmentNetwork",
    "SubsetRows",
    "Succession",
    "TerminalCost",
    "harvest",
    "narrow",
]
