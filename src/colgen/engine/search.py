"""Heuristic branch-and-price: a dive that backtracks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from colgen.control import Control
from colgen.engine.branching import Decisions, alternatives
from colgen.engine.generation import TOLERANCE, Generation
from colgen.engine.master import Relaxed
from colgen.engine.node import Node
from colgen.engine.problem import Column, Method, Problem
from colgen.engine.statistics import Iteration, Statistics
from colgen.settings import Settings

_BACKTRACKS_WITHOUT_SOLUTION = 50


@dataclass(frozen=True)
class Outcome:
    """`columns` is the best solution, or None, and then `value` is infinite. `bound` is proven."""

    columns: tuple[Column, ...] | None
    value: float
    bound: float
    statistics: Statistics


class _Fork(NamedTuple):
    """A solved node on the way down, with the decisions not yet tried there."""

    node: Node
    value: float
    support: list[Column]
    untried: list[Decisions]


def solve(
    problem: Problem,
    method: Method = "mpdca",
    settings: Settings | None = None,
    control: Control | None = None,
    on_iteration: Callable[[Iteration], None] | None = None,
) -> Outcome:
    return _Search(problem, method, settings or Settings(), control or Control(), on_iteration).run()


class _Search:
    def __init__(
        self,
        problem: Problem,
        method: Method,
        settings: Settings,
        control: Control,
        on_iteration: Callable[[Iteration], None] | None,
    ) -> None:
        self._problem, self._settings, self._control, self._on_iteration = problem, settings, control, on_iteration
        self._generation = Generation(problem, method, settings, control, self._record)
        self._statistics = self._generation.statistics
        self._root, self._bound = Node.root(problem), problem.bound
        self._best: tuple[Column, ...] | None = None
        self._value = np.inf

    def run(self) -> Outcome:
        generation, statistics = self._generation, self._statistics
        self._offer(self._root, self._problem.start)
        generation.restart(self._root, self._problem.start)
        lp = generation.solve(self._bound)
        if lp is not None and lp.value > max(self._bound, generation.bound) + TOLERANCE:
            generation.prove(lp)
        self._bound = max(self._bound, generation.bound)
        if lp is not None:
            statistics.nodes, statistics.root_fractional = 1, lp.fractional
            statistics.root_value = lp.value if lp.feasible else None
            if lp.feasible and not self._settings.root_only:
                self._dive(lp)
        return Outcome(self._best, self._value, min(self._bound, self._value), statistics)

    def _dive(self, root: Relaxed) -> None:
        generation, path, backtracks = self._generation, [], 0
        lp: Relaxed | None = root
        share = self._settings.fixed_share
        while lp is not None and self._value > max(self._bound, root.value) + max(TOLERANCE, self._problem.resolution):
            if lp.feasible and lp.fractional and lp.value < self._value - TOLERANCE:
                support = [generation.pool.columns[k] for k in lp.columns]
                choices = alternatives(lp, generation.pool, self._problem.is_task, self._settings, share)
                path.append(_Fork(generation.node, lp.value, support, choices))
                generation.descend(choices.pop(0).apply(generation.node))
            else:
                backtracks += 1
                del path[max(1, len(path) + 1 - backtracks) :]  # Each failure goes further back.
                while path and (not path[-1].untried or path[-1].value >= self._value - TOLERANCE):
                    path.pop()
                if not path or backtracks > (self._settings.backtracks if self._best else _BACKTRACKS_WITHOUT_SOLUTION):
                    return
                generation.restart(path[-1].untried.pop(0).apply(path[-1].node), path[-1].support)
            # A child cannot beat its parent by much, so it is solved well enough once it has caught up.
            target = path[-1].value + generation.negligible(path[-1].value) / 2
            lp = generation.solve(target, self._value)
            caught_up = lp is not None and lp.value <= target + TOLERANCE
            share = min(self._settings.fixed_share, 1.5 * share) if caught_up else max(share / 3, 0.02)
            self._statistics.nodes += 1

    def _offer(self, node: Node, columns: Sequence[Column]) -> None:
        leaf = node.fixing(columns)
        if leaf.satisfied and leaf.fixed_cost < self._value - 1e-9:
            self._best, self._value = leaf.fixed, leaf.fixed_cost

    def _record(self, lp: Relaxed) -> None:
        generation, statistics = self._generation, self._statistics
        if lp.feasible and not lp.fractional and lp.value < self._value - 1e-9:
            chosen = np.repeat(lp.columns, np.round(lp.amounts).astype(int))
            self._offer(generation.node, [generation.pool.columns[k] for k in chosen])
        if generation.node is self._root:
            self._bound = max(self._bound, generation.bound)
        row = Iteration(
            seconds=self._control.elapsed,
            master_seconds=statistics.master_seconds,
            pricing_seconds=statistics.pricing_seconds,
            node=statistics.nodes,
            rows=len(generation.master.rows),
            columns=len(generation.master.columns),
            value=lp.value,
            bound=self._bound,
            incumbent=self._value,
        )
        statistics.log.append(row)
        if self._on_iteration is not None:
            self._on_iteration(row)
