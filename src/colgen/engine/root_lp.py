"""The root's LP by itself, for `relax`."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from colgen.core.control import Control
from colgen.core.precision import Bound
from colgen.core.statistics import Iteration
from colgen.engine.branching.node import Node
from colgen.engine.cutting.rounds import Rounds
from colgen.engine.generation import ColumnGeneration
from colgen.engine.incumbent import Incumbent, Status
from colgen.engine.log import Log
from colgen.engine.master.lp import LpSolution
from colgen.engine.problem import Problem
from colgen.engine.relaxation import Relaxation, Warm, relaxation_of
from colgen.errors import SolverError
from colgen.settings import Settings

_PROVEN = 1e-7  # of the value's terms: a gap that the pricer's rounding may leave


class RootLp:
    """Promises about whole solutions say nothing of the LP, and are left aside."""

    def __init__(self, problem: Problem, settings: Settings, control: Control, log: Log | None) -> None:
        problem = copy(problem)
        problem.cost_step, problem.bound, problem.ceiling = 0.0, -np.inf, np.inf
        settings = replace(
            settings, root_only=True, exact=True, lp="highs" if settings.lp == "first-order" else settings.lp
        )
        self._generation, self._log = ColumnGeneration(problem, "cg", settings, control, self._record), log
        self._generation.solve_exactly()
        self._bound = -np.inf
        self._last: Callable[[Status, float], Relaxation] | None = None  # of the last feasible LP

    def solve(self, cuts: bool, warm: Warm | None) -> Relaxation:
        generation, problem = self._generation, self._generation.problem
        generation.settings = replace(generation.settings, cut_rounds=generation.settings.cut_rounds * cuts)
        root = replace(Node.root(problem), scope=problem.ready and problem.ready.for_one_search())
        generation.restart(root, problem.start)
        if warm is not None:
            warm.restart(generation, root)
        try:
            lp, _ = Rounds(generation, Incumbent(generation.pool), Bound(), self._prove).solve(cuts_only=True)
        except SolverError:
            lp = None
        self._prove(generation.lp_bound.low)
        if self._bound == np.inf or self._last is None:
            return relaxation_of(generation, None, "infeasible" if self._bound == np.inf else "unknown", self._bound)
        if lp is None or not lp.feasible:
            return self._last("feasible", self._bound)
        size = np.abs(generation.pool.cost[lp.columns]) @ lp.amounts
        size += np.abs(problem.variables.cost * lp.variables).sum()
        proven = lp.value - self._bound <= _PROVEN * size + 4 * lp.error
        generation.statistics.root_value, generation.statistics.root_fractional = (
            problem.view.turned(lp.value),
            lp.fractional,
        )
        return relaxation_of(generation, lp, "optimal" if proven else "feasible", self._bound)

    def _prove(self, bound: float) -> None:
        self._bound = max(self._bound, bound)

    def _record(self, lp: LpSolution) -> None:
        generation, own, turned = self._generation, self._generation.statistics, self._generation.problem.view.turned
        self._prove(generation.lp_bound.low)
        if lp.feasible:
            then = copy(generation)
            then.pool, then.strategy = copy(generation.pool), copy(generation.strategy)
            self._last = lambda status, bound: relaxation_of(then, lp, status, bound)
        times, sizes = (generation.control.elapsed, own.master_seconds, own.pricing_seconds), generation.master
        values = map(turned, (lp.value, self._bound, np.inf))
        own.log.append(Iteration(*times, 0, len(sizes.rows), len(sizes.columns), *values))
        if self._log is not None:
            self._log.note(own.log[-1], own.iterations, 0, len(generation.node.cuts), lp.feasible)
