"""What both published methods are built on: a budget of steps or time, and a state with its best schedule."""

import math
from collections.abc import Callable

import numpy as np

from colgen.core.control import Control
from colgen.kernels.arrays import Floats
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.papers.greedy import Greedy, random_ties
from colgen.teams.heuristics.papers.state import Snapshot, ends_of, new_state, to_schedule
from colgen.teams.model import WEIGHTS

Watch = Callable[[float, str], None]
"""Is told the cost of the best complete schedule, and what the search is doing."""


class Allowance:
    """The steps that a search may take within the control's time. If they are infinite, the time alone counts."""

    def __init__(self, control: Control, steps: float = math.inf, whole: "Allowance | None" = None) -> None:
        self.control, self.used, self._steps, self._whole = control, 0, steps, whole

    @property
    def spent(self) -> bool:
        return self.control.expired or self.used >= self._steps

    def part(self, share: float) -> "Allowance":
        """A share of the steps that are left, or else of the time. What it does not spend stays here."""
        if self._steps == math.inf:
            return Allowance(self.control.within(self.control.remaining * share), whole=self)
        return Allowance(self.control, round((self._steps - self.used) * share), self)

    def at_most(self, steps: int) -> int:
        return int(min(steps, self._steps - self.used))

    def spend(self, steps: int) -> None:
        self.used += steps
        if self._whole is not None:
            self._whole.spend(steps)


class Search:
    """A state, and the cheapest complete schedule that it has held. A method prepares the state, and calls `start`."""

    def __init__(self, work: Workload, control: Control, seed: int, watch: Watch) -> None:
        self._work, self._generator, self._watch = work, np.random.default_rng(seed), watch
        self.state, self.best_cost = new_state(work, self._generator), math.inf
        self._greedy = Greedy(self.state, control)

    def start(self) -> None:
        """Builds a first schedule, in the order of the priorities."""
        self._empty = Snapshot(self.state)
        self.construct(4 - self._work.priority.astype(float))

    def construct(self, weight: Floats) -> int:
        """Builds a schedule from nothing, the heaviest job first, and returns its cost."""
        self._empty.restore()
        self._greedy.place(weight + random_ties(self.state, self._generator))
        return self.offer()

    def offer(self) -> int:
        """Keeps the state's schedule if it is the best so far, and returns its cost."""
        cost = int(np.dot(WEIGHTS, ends_of(self.state)))
        if cost < self.best_cost:
            self.best_cost, self.best = cost, to_schedule(self.state)
        return cost
