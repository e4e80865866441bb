"""Adds pairings to a plan, the most gainful first, until no pairing of its uncovered legs would lower its cost."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from colgen.core.control import Control
from colgen.kernels.arrays import Floats, Longs
from colgen.pairings.arrays.chains import Chain, figures
from colgen.pairings.arrays.schedule import Schedule
from colgen.pairings.clock import DAY
from colgen.pairings.heuristics.params import GREEDY
from colgen.pairings.heuristics.shares import shares_of
from colgen.pairings.pricing.params import PRICING, Level
from colgen.pairings.pricing.pricer import PairingSearch
from dca import Paths


class Greedy:
    """`plan` is legal at every moment."""

    def __init__(self, schedule: Schedule, search: PairingSearch, plan: Sequence[Chain], control: Control) -> None:
        self._schedule, self._search, self._control, self.plan = schedule, search, control, list(plan)
        self._open, own = np.ones(schedule.legs, np.bool_), figures(schedule, Paths.of(plan))
        self._open[[leg for chain in plan for leg in chain if leg < schedule.legs]] = False
        self._room = schedule.caps - np.bincount(own.base, own.credits, len(schedule.caps))
        self._worth = np.full(schedule.legs, float(schedule.costs.uncovered))

    def build(self) -> list[Chain]:
        """Works through shares of the schedule, so that its time is linear in the legs."""
        thrifty = np.minimum(GREEDY.first_price * self._schedule.minutes, self._worth)
        shares = shares_of(self._schedule)
        for share in range(shares.max() + 1):
            legs = np.flatnonzero(shares == share)
            self._fill(legs, thrifty, PRICING.levels[0]._replace(rides=0))
            self._fill(legs, self._worth, PRICING.levels[0])
        return self.plan

    def complete(self) -> list[Chain]:
        """With every ride."""
        self._fill(np.arange(self._schedule.legs), self._worth, PRICING.levels[0])
        block = self._schedule.departure // (GREEDY.days * DAY)
        for each in np.unique(block[self._open]):
            self._fill(np.flatnonzero(block == each), self._worth, PRICING.levels[1])
        return self.plan

    def _fill(self, legs: Longs, prices: Floats, level: Level) -> None:
        rates = np.ones(len(self._room))
        while not self._control.expired:
            found = self._search(legs[self._open[legs]], prices, rates, 0.0, level, lambda: self._control.expired)
            if not self._take(found.chains, prices):
                break

    def _take(self, chains: Paths, prices: Floats) -> bool:
        schedule, own, before = self._schedule, figures(self._schedule, chains), len(self.plan)
        gains = chains.sums(np.append(prices, np.zeros(schedule.legs)))
        spans, tags = list(pairwise(chains.first.tolist())), chains.tasks.tolist()
        for k in np.argsort(own.cost / gains, kind="stable").tolist():
            chain = tuple(tags[slice(*spans[k])])
            flown = [leg for leg in chain if leg < schedule.legs]
            if own.credits[k] <= self._room[own.base[k]] and self._open[flown].all():
                self._open[flown] = False
                self._room[own.base[k]] -= own.credits[k]
                self.plan.append(chain)
        return len(self.plan) > before
