"""Shortest paths with resource constraints."""

from spprc.harvesting import Harvest, Round, harvest
from spprc.network import Network
from spprc.result import Path, Result
from spprc.solver import Solver, warm_up
from spprc.terminal import TerminalCost

__all__ = ["Harvest", "Network", "Path", "Result", "Round", "Solver", "TerminalCost", "harvest", "warm_up"]
