"""Heuristic branch-and-price: a dive that backtracks."""

from typing import NamedTuple

import numpy as np

from colgen.engine.branching.diving import dive_children
from colgen.engine.branching.node import Node
from colgen.engine.column import Column
from colgen.engine.generation import ColumnGeneration
from colgen.engine.heuristics.rounding import rounds
from colgen.engine.incumbent import Incumbent
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import DIVE


class _Fork(NamedTuple):
    """A solved node on the way down, with the children not yet tried."""

    value: float
    support: list[Column]
    untried: list[Node]


def dive(generation: ColumnGeneration, best: Incumbent, root: LpSolution) -> None:
    """Starts where `generation` stands. Each step fixes more while the LP keeps its value, and less when it rises."""
    settings, problem = generation.settings, generation.problem
    path: list[_Fork] = []
    lp: LpSolution | None = root
    at_bound = root.value <= problem.bound + generation.negligible(root.value)  # Then many solutions are as good.
    backtracks, share = 0, settings.fixed_share if at_bound else min(settings.fixed_share, DIVE.least_fixed_share)
    while lp is not None and not best.closed and best.value > root.value + max(root.error, problem.resolution):
        promising = lp.feasible and lp.fractional and lp.value + lp.error < best.cutoff
        if children := dive_children(generation, lp, share) if promising else []:
            path.append(_Fork(lp.value + lp.error, generation.support(lp), children))
            generation.descend(children.pop(0))
        else:
            backtracks += 1
            del path[max(1, len(path) + 1 - backtracks) :]  # Each failure goes further back.
            while path and (not path[-1].untried or path[-1].value >= best.cutoff):
                path.pop()
            allowed = DIVE.backtracks_without_solution if best.columns is None else settings.backtracks
            if not path or backtracks > allowed:
                return
            generation.restart(path[-1].untried.pop(0), path[-1].support)
        # A child cannot beat its parent by much, so it is solved well enough once it has caught up.
        target = path[-1].value + generation.negligible(path[-1].value) / 2
        lp = generation.solve(target, best.limit)
        generation.statistics.nodes += 1
        caught_up = lp is not None and lp.value - lp.error <= target
        share = DIVE.growth * share if caught_up else max(share / DIVE.shrinkage, DIVE.least_fixed_share)
        share = min(settings.fixed_share, share)


def plunge(generation: ColumnGeneration, lp: LpSolution | None, cutoff: float) -> None:
    """A quick dive, in large steps and with no way back. The generation's listener sees the whole solution."""
    while lp is not None and lp.feasible and lp.fractional and lp.value + lp.error < cutoff:
        if not (children := dive_children(generation, lp, DIVE.plunge_share)):
            return
        generation.descend(children[0])
        target = lp.value + DIVE.plunge_slack * (cutoff - lp.value)
        lp = generation.solve(-np.inf, np.inf, until=rounds(1, DIVE.plunge_rounds, target))
