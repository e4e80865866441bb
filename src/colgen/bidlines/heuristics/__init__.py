"""Heuristics that build and improve rosters: the thesis's tabu search, and annealing over exchanges."""

from colgen.bidlines.heuristics.lines import is_legal
from colgen.bidlines.heuristics.local_search import improve, measure_pace, warm_up
from colgen.bidlines.heuristics.repairing import repair
from colgen.bidlines.heuristics.tabu_search import TabuResult, tabu

__all__ = ["TabuResult", "improve", "is_legal", "measure_pace", "repair", "tabu", "warm_up"]
