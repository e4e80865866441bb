"""Aggregation around the best solution: cut some of its columns into clusters, solve that small master, and repeat.

Column generation on the whole LP splits nearly every cluster in the end. Here no cluster is ever split: the partition
is made anew from the solution for each master, so the master stays small and its LP nearly integral.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from colgen.core.statistics import add_part
from colgen.engine.branching.node import Node
from colgen.engine.generation import ColumnGeneration
from colgen.engine.heuristics.current import CurrentSolution
from colgen.engine.heuristics.part import Part
from colgen.engine.heuristics.selection import Guide
from colgen.engine.heuristics.splitting import split, task_steps
from colgen.engine.incumbent import Incumbent
from colgen.engine.params import NEIGHBOURHOOD, REAGGREGATION
from colgen.kernels.arrays import Floats

Report = Callable[[int, int, float], None]
"""Is told the rows and the columns of each master, and the value of its LP with the columns that are kept."""


class _Moment(NamedTuple):
    passes: float
    iterations: int
    cost: float


class Reaggregation:
    """Work is counted in iterations, so a run repeats."""

    def __init__(self, generation: ColumnGeneration, best: Incumbent, rng: np.random.Generator, report: Report) -> None:
        self._generation, self._problem, self._best = generation, generation.problem, best
        self._rng, self._report = rng, report
        self._guide = Guide.guessed(self._problem)._replace(rough=False, step=generation.pool.step)
        self._current = CurrentSolution(Node.root(self._problem), best)
        # By width of the window: what it has lately gained, in how many iterations, and of how many masters.
        self._gains, self._iterations, self._masters = np.zeros((3, len(REAGGREGATION.widths)))
        self._passes = 0.0  # how often each column has been set free, on average

    def search(self) -> bool:
        """Says whether it has closed most of the gap to the bound. If it is not about to, it gives up early."""
        generation, best, current = self._generation, self._best, self._current
        first_gap, history = best.value - best.bound, [_Moment(0.0, 0, current.cost)]
        patience = generation.settings.neighbourhoods
        patience = REAGGREGATION.failure * (NEIGHBOURHOOD.patience if patience is None else patience)
        try:
            while not (best.closed or generation.exhausted) and len(task_steps(self._problem, current.columns)):
                self._solve_one()
                history.append(_Moment(self._passes, generation.statistics.iterations, current.cost))
                gap = current.cost - best.bound
                if self._pays(gap, first_gap):
                    stalled = _gain(history, REAGGREGATION.passes, patience) <= generation.negligible(current.cost)
                else:
                    stalled = _gain(history, *REAGGREGATION.trial) <= REAGGREGATION.trial_gain * self._room
                if stalled or gap <= self._problem.resolution:
                    break
        finally:
            current.offer()
        return self._pays(best.value - best.bound, first_gap)

    @property
    def _room(self) -> float:
        """The most that may still be gained. Without a bound, or with a distant one, the solution's size stands in."""
        return min(self._current.cost - self._best.bound, float(np.abs(self._current.columns.cost).sum()))

    def _pays(self, gap: float, first_gap: float) -> bool:
        wanted = self._problem.rows >= REAGGREGATION.least_rows and self._generation.settings.neighbourhoods != 0
        return wanted and gap <= REAGGREGATION.gap_left * first_gap < np.inf

    def _solve_one(self) -> None:
        generation, current, width = self._generation, self._current, self._choose_width()
        chosen, links = split(self._problem, current.columns, self._excess(), REAGGREGATION.widths[width], self._rng)
        own = current.columns.take(chosen)
        penalty = max(self._problem.penalty, REAGGREGATION.penalty * np.abs(own.cost).max())
        part = Part(self._problem, current.without(own), own, self._guide._replace(penalty=penalty), links)
        settings, most = generation.settings, generation.settings.max_iterations
        settings = replace(settings, max_iterations=most and most - generation.statistics.iterations)
        share = own.size / current.columns.size
        precision = None if len(links) else REAGGREGATION.precision * share * self._room
        result = part.solve_aggregated(settings, precision, generation.control)
        add_part(generation.statistics, result.statistics)
        kept, self._passes = current.cost - own.cost.sum(), self._passes + share
        gain = 0.0 if result.columns is None else current.exchange(current.names[chosen], result.columns)
        for record, new in ((self._gains, gain), (self._iterations, result.statistics.iterations), (self._masters, 1)):
            record[width] = REAGGREGATION.memory * record[width] + new
        self._guide.duals[result.rows] += REAGGREGATION.dual_step * (result.duals - self._guide.duals[result.rows])
        self._report(*result.size, kept + result.value)

    def _choose_width(self) -> int:
        """Each gets a share of the work that follows its rate of gain."""
        due = np.array(REAGGREGATION.first_passes) <= self._passes
        gains, work, masters = self._gains[due], self._iterations[due], self._masters[due]
        if not work.all():
            return int(work.argmin())
        rates = gains / work
        odds = ((rates / (rates.max() or 1.0)) ** REAGGREGATION.greed + REAGGREGATION.exploration) * masters / work
        return int(self._rng.choice(len(odds), p=odds / odds.sum()))

    def _excess(self) -> Floats:
        """By column, how far its net cost is above the usual one."""
        columns, duals = self._current.columns, self._guide.duals
        net = columns.cost - np.bincount(
            columns.paths.owner, columns.weights * duals[columns.paths.tasks], columns.size
        )
        return np.maximum(net - np.median(net), 0)


def _gain(history: list[_Moment], passes: float, iterations: int) -> float:
    """In the last so many passes and iterations, whichever is longer; infinite until there have been so many."""
    now = history[-1]
    earlier = (then for then in reversed(history) if now.passes - then.passes >= passes)
    return next((then.cost for then in earlier if now.iterations - then.iterations >= iterations), np.inf) - now.cost
