"""Heuristics that build and improve rosters: the thesis's tabu search, and annealing over exchanges."""

from colgen.bidlines.search.lines import is_legal
from colgen.bidlines.search.tabu_search import TabuResult, tabu

__all__ = ["TabuResult", "is_legal", "tabu"]
