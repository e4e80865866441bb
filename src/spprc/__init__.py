"""Shortest paths with resource constraints."""

from spprc.network import Network
from spprc.result import Path, Result
from spprc.solver import Solver, warm_up
from spprc.terminal import TerminalCost

__all__ = ["Network", "Path", "Result", "Solver", "TerminalCost", "warm_up"]
