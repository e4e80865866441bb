"""What auto knows of each order of the priorities: the best schedule so far, and which order to work on next."""

import threading
from itertools import permutations

import numpy as np

from colgen.teams.arrays.workload import Order, Schedule, Workload, cost_of
from colgen.teams.heuristics.packing.params import RACE


class Race:
    """Safe from any thread. An order lists the ranks that have jobs, and then rank 3, the end of all."""

    def __init__(self, work: Workload) -> None:
        self._work, self._lock = work, threading.Lock()
        ranks = [rank for rank in range(3) if (work.priority == rank).any()]
        self._untried = [(*order, 3) for order in permutations(ranks)]
        self._best: dict[Order, tuple[int, Schedule]] = {}

    @property
    def cost(self) -> int:
        return cost_of(self._work, self.best)

    @property
    def best(self) -> Schedule:
        with self._lock:
            return min(self._best.values(), key=lambda entry: entry[0])[1]

    def untried(self) -> Order | None:
        with self._lock:
            return self._untried.pop(0) if self._untried else None

    def enter(self, order: Order, schedule: Schedule) -> None:
        """A schedule as good as the order's best replaces it."""
        cost = cost_of(self._work, schedule)
        with self._lock:
            if order not in self._best or cost <= self._best[order][0]:
                self._best[order] = cost, schedule

    def draw(self, generator: np.random.Generator, spent: float) -> tuple[Order, Schedule]:
        """A random order with its best schedule. Cheap ones are likelier, and more so as the share `spent` nears 1."""
        with self._lock:
            entries = list(self._best.items())
        costs = np.array([cost for _, (cost, _) in entries], float)
        odds = np.exp((1 - (costs + 1) / (costs.min() + 1)) / (RACE.first_width * (1 - spent) ** 2 + RACE.last_width))
        order, (_, schedule) = entries[generator.choice(len(entries), p=odds / odds.sum())]
        return order, schedule
