"""The best solution and the best bound of a search."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from colgen.engine.generation import TOLERANCE
from colgen.engine.node import Node
from colgen.engine.problem import Column, Problem
from colgen.engine.statistics import Statistics


@dataclass(frozen=True)
class Outcome:
    """`columns` is the best solution, or None, and then `value` is infinite. `bound` is proven."""

    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    columns: tuple[Column, ...] | None
    value: float
    bound: float
    statistics: Statistics

    @property
    def gap(self) -> float:
        """As a share of the value; infinite without a solution or a bound."""
        return np.inf if self.columns is None else (self.value - self.bound) / max(abs(self.value), 1e-9)


class Incumbent:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.columns: tuple[Column, ...] | None = None
        self.value, self.bound = np.inf, problem.rounded(problem.bound)

    def offer(self, node: Node, columns: Sequence[Column]) -> None:
        """Takes these columns, with those that the node has fixed, if they are a better solution."""
        leaf = node.fixing(columns)
        if leaf.satisfied and leaf.fixed_cost < self.value - 1e-9:
            self.columns, self.value = leaf.fixed, leaf.fixed_cost

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, self._problem.rounded(bound))

    @property
    def cutoff(self) -> float:
        """A node with a bound this high holds no better solution. Each column may miss its price by the tolerance."""
        if self.columns is None:
            return self._problem.ceiling + 1e-3 * (1 + abs(self._problem.ceiling))
        return self.value - max(
            TOLERANCE * (len(self.columns) + 1), 1e-9 * abs(self.value), 0.998 * self._problem.cost_step
        )

    @property
    def closed(self) -> bool:
        return self.bound >= self.cutoff

    def outcome(self, statistics: Statistics) -> Outcome:
        if self.columns is None:
            return Outcome(
                "infeasible" if self.closed else "unknown",
                None,
                np.inf,
                np.inf if self.closed else self.bound,
                statistics,
            )
        return Outcome(
            "optimal" if self.closed else "feasible", self.columns, self.value, min(self.bound, self.value), statistics
        )
