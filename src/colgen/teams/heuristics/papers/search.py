"""What both published methods are built on: a budget of steps or time, and a state with its best schedule."""

import math
import time
from collections.abc import Callable

import numpy as np

from colgen.core.control import Control
from colgen.kernels.arrays import Floats
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.papers.greedy import inherited, place_all
from colgen.teams.heuristics.papers.params import GREEDY
from colgen.teams.heuristics.papers.state import NONE, Snapshot, ends_of, new_state, to_schedule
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
        self._work, self._control, self._generator, self._watch = work, control, np.random.default_rng(seed), watch
        self.state, self.best_cost = new_state(work, self._generator), math.inf
        self._overrun = 0.0  # seconds of the greedy's work since the time was up
        self._batch = 1  # jobs between its looks at the clock. It follows the measured pace, and changes no placement.

    def start(self) -> None:
        """Builds a first schedule, in the order of the priorities."""
        self._empty = Snapshot(self.state)
        self.construct(4 - self._work.priority.astype(float))

    def construct(self, weight: Floats) -> int:
        """Builds a schedule from nothing, the heaviest job first, and returns its cost."""
        self._empty.restore()
        self.place(weight)
        return self.offer()

    def place(self, weight: Floats) -> None:
        """Places the jobs of positive weight and their predecessors, heaviest first, unless placed or outsourced.

        Weights are whole numbers. Among equal ones, jobs that take much skill and time tend to go first. The greedy
        cannot stop halfway, so once the time is up it hurries.
        """
        state, jobs = self.state, self.state.jobs
        size = (state.totals[: len(jobs)] + 1.0) * jobs["duration"]
        size *= self._generator.uniform(GREEDY.least_tie_factor, 1.0, len(jobs))
        ties, wanted = size / (size.max(initial=0) + 1), (weight > 0) & (jobs["outsourced"] == 0)
        weight = inherited(jobs, state.links, (weight + ties) * wanted)
        order, ends = np.argsort(-weight, kind="stable"), np.array(ends_of(state))
        order = order[(weight[order] > 0) & (jobs["team"][order] == NONE)]
        while len(order):
            batch, order, began = order[: self._batch], order[self._batch :], time.perf_counter()
            place_all(state, batch, ends, self._overrun > GREEDY.grace_seconds)
            seconds = max(time.perf_counter() - began, 1e-6)
            self._overrun += seconds * self._control.expired
            self._batch = max(1, min(2 * self._batch, int(len(batch) * GREEDY.batch_seconds / seconds)))

    def offer(self) -> int:
        """Keeps the state's schedule if it is the best so far, and returns its cost."""
        cost = int(np.dot(WEIGHTS, ends_of(self.state)))
        if cost < self.best_cost:
            self.best_cost, self.best = cost, to_schedule(self.state)
        return cost
