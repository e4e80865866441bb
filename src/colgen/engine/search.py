"""Branch-and-price from start to end: the root, a dive, the MIP heuristic, and the exact tree."""

from collections.abc import Callable
from functools import partial

import numpy as np

from colgen.arrays import Floats
from colgen.control import Control
from colgen.engine.ascent import ascend
from colgen.engine.dive import dive
from colgen.engine.generation import TOLERANCE, Generation
from colgen.engine.incumbent import Incumbent, Outcome
from colgen.engine.listing import close_by_listing
from colgen.engine.master import Relaxed
from colgen.engine.neighbourhoods import Neighbourhoods
from colgen.engine.node import Node
from colgen.engine.pool_mip import best_combination
from colgen.engine.problem import Column, Method, Problem
from colgen.engine.statistics import Iteration
from colgen.engine.tree import explore
from colgen.settings import Settings

_MIP_COLUMNS_PER_ROW = 30
_MIP_NODES_WHEN_EXACT = 200
_NEIGHBOURHOODS_WHEN_EXACT = 25
_NEAR = 0.005  # So close to the bound, the tree does better than more neighbourhoods.
_ASCENT_TIME_SHARE = 0.8
_MIP_TIME_SHARE = 0.15  # of the time that is left


class Search:
    def __init__(
        self,
        problem: Problem,
        method: Method,
        settings: Settings,
        control: Control,
        on_iteration: Callable[[Iteration], None] | None = None,
    ) -> None:
        self._problem, self._settings, self._control, self._on_iteration = problem, settings, control, on_iteration
        self._generation = Generation(problem, method, settings, control, self._record)
        self._root, self._best = Node.root(problem), Incumbent(problem)

    def run(self) -> Outcome:
        generation, best, settings = self._generation, self._best, self._settings
        generation.restart(self._root, self._problem.start)
        best.offer(self._root, self._problem.start)
        if settings.ascent_rounds and best.columns is not None:
            ascend(generation, self._control.within(_ASCENT_TIME_SHARE * self._control.remaining), self._ascended)
            best.prove(generation.bound)
            generation.restart(self._root, self._problem.start)
        lp = self._solve_root()
        if lp is not None and not settings.root_only and not best.closed:
            support, duals = generation.support(lp), generation.duals(lp)
            improve = partial(self._improve, Neighbourhoods(generation, best, self._root, duals), duals, lp.value)
            if settings.exact:
                close_by_listing(generation, best, self._root, self._control)
            if lp.feasible and not best.closed:
                dive(generation, best, lp)
                improve()
            if settings.exact:
                explore(generation, best, self._root, support, improve)
        return best.outcome(generation.statistics)

    @property
    def columns(self) -> list[Column]:
        """Those in the pool."""
        return self._generation.pool.columns

    def _ascended(self) -> bool:
        self._log()
        return self._best.value - self._best.bound <= self._problem.resolution or self._best.closed

    def _solve_root(self) -> Relaxed | None:
        generation, statistics, settings = self._generation, self._generation.statistics, self._settings
        studying = settings.exact and settings.root_only
        exact = studying or (settings.exact and self._problem.lister is not None)
        lp = generation.solve(self._problem.bound, np.inf if studying else self._best.cutoff, exact=exact)
        if lp is not None and not settings.exact and lp.value > max(self._best.bound, generation.bound) + TOLERANCE:
            generation.prove(lp)
        self._best.prove(generation.bound)
        if lp is not None:
            statistics.nodes, statistics.root_fractional = 1, lp.fractional
            statistics.root_value = lp.value if lp.feasible else None
        return lp

    def _improve(self, neighbourhoods: Neighbourhoods, root_duals: Floats, root_value: float) -> None:
        patience, bound = self._settings.neighbourhoods, max(root_value, self._best.bound)
        patience = _NEIGHBOURHOODS_WHEN_EXACT * self._settings.exact if patience is None else patience
        self._combine(root_duals, root_value)
        neighbourhoods.search(patience, enough=bound + _NEAR * abs(bound))

    def _combine(self, root_duals: Floats, root_value: float) -> None:
        """Gives the MIP solver the columns that looked best at the root, and that could close the gap."""
        pool, best, nodes = self._generation.pool, self._best, self._settings.mip_nodes
        nodes = _MIP_NODES_WHEN_EXACT * self._settings.exact if nodes is None else nodes
        if nodes and len(pool) and not best.closed and not self._generation.exhausted:
            reduced = pool.reduced_costs(root_duals)
            ranking = np.argsort(reduced, kind="stable")[
                : max(1, (reduced <= best.cutoff - root_value + TOLERANCE).sum())
            ]
            columns = np.sort(ranking[: max(1000, _MIP_COLUMNS_PER_ROW * self._problem.rows)])
            control = self._control.within(_MIP_TIME_SHARE * self._control.remaining)
            with self._generation.statistics.timing_master():
                chosen = best_combination(pool, columns, self._problem, best.cutoff, nodes, control)
            best.offer(self._root, chosen)

    def _record(self, lp: Relaxed) -> None:
        generation, best = self._generation, self._best
        if lp.feasible and not lp.fractional and lp.value < best.value - 1e-9:
            chosen = np.repeat(lp.columns, np.round(lp.amounts).astype(int))
            best.offer(generation.node, [generation.pool.columns[k] for k in chosen])
        self._log(lp)

    def _log(self, lp: Relaxed | None = None) -> None:
        """A round of the ascent is logged with no rows and its bound as its value."""
        generation, statistics, best = self._generation, self._generation.statistics, self._best
        if generation.node is self._root:
            best.prove(generation.bound)
        row = Iteration(
            seconds=self._control.elapsed,
            master_seconds=statistics.master_seconds,
            pricing_seconds=statistics.pricing_seconds,
            node=statistics.nodes,
            rows=0 if lp is None else len(generation.master.rows),
            columns=len(generation.master.columns),
            value=best.bound if lp is None else lp.value,
            bound=min(best.bound, best.value),
            incumbent=best.value,
        )
        statistics.log.append(row)
        if self._on_iteration is not None:
            self._on_iteration(row)
