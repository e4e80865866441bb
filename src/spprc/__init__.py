"""Shortest paths with resource constraints. The names in `__all__` are the public interface; see docs/spprc.md."""

from spprc.extension import Extension
from spprc.harvesting import Harvest, Round, harvest
from spprc.network import Network
from spprc.result import Path, Result
from spprc.terminal import TerminalCost

__all__ = ["Extension", "Harvest", "Network", "Path", "Result", "Round", "TerminalCost", "harvest"]
