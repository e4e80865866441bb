"""Heuristics that build and improve rosters: the thesis's tabu search, and annealing over exchanges."""
