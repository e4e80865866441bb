"""Heuristics that build and improve rosters: the thesis's tabu search, and annealing over exchanges."""

from colgen.bidlines.search.lines import is_legal
from colgen.bidlines.search.local_search import improve, warm_up
from colgen.bidlines.search.repairing import repair
from colgen.bidlines.search.tabu_search import TabuResult, tabu

__all__ = ["TabuResult", "improve", "is_legal", "repair", "tabu", "warm_up"]
