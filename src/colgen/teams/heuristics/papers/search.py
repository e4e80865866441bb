"""What a run of either method may spend, and what it has found."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from colgen.core.control import Control
from colgen.teams.heuristics.papers.state import State, ends_of, to_schedule
from colgen.teams.model import WEIGHTS

Watch = Callable[[int | None, str], None]
"""Is told the cost of the best complete schedule, and what the search is doing."""


@dataclass
class Effort:
    """Counts that a run adds to."""

    moves: int = 0
    constructions: int = 0


class Allowance:
    """A number of steps, within the control's time; or with None, that time."""

    def __init__(self, control: Control, steps: int | None, whole: "Allowance | None" = None) -> None:
        self.control, self._steps, self._whole = control, steps, whole

    @property
    def spent(self) -> bool:
        return self.control.expired or (self._steps is not None and self._steps <= 0)

    def part(self, share: float) -> "Allowance":
        """A share of what is left. What it does not spend stays here."""
        if self._steps is None:
            return Allowance(self.control.within(self.control.remaining * share), None)
        return Allowance(self.control, round(self._steps * share), self)

    def at_most(self, steps: int) -> int:
        return steps if self._steps is None else min(steps, self._steps)

    def spend(self, steps: int) -> None:
        if self._steps is not None:
            self._steps -= steps
        if self._whole is not None:
            self._whole.spend(steps)


def cost_now(state: State) -> int:
    return int(np.dot(WEIGHTS, ends_of(state)))


class Best:
    """The cheapest of the complete schedules that a state has held."""

    def __init__(self, state: State) -> None:
        self._state, self.cost, self.schedule = state, cost_now(state), to_schedule(state)

    def offer(self) -> int:
        """Returns the cost of the state's schedule."""
        cost = cost_now(self._state)
        if cost < self.cost:
            self.cost, self.schedule = cost, to_schedule(self._state)
        return cost
