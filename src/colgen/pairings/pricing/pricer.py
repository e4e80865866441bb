"""Finds the pairings that gain most at some prices of the legs."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

import spprc
from colgen.engine import Links
from colgen.kernels.arrays import Floats, Longs
from colgen.pairings.arrays.schedule import Schedule
from colgen.pairings.pricing.network import build
from colgen.pairings.pricing.params import PRICING, Level
from colgen.pairings.pricing.rides import Rides
from dca import Paths


class Found(NamedTuple):
    chains: Paths  # Each flies a leg.
    bound: float  # on the net cost of every pairing of the open legs, or minus infinity


class PairingSearch:
    """Its answer depends on its arguments alone, and threads may share it."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, self._rides = schedule, Rides(schedule)
        self._network = lru_cache(PRICING.networks)(self._build)

    def _build(self, key: bytes, rides: float | None, most_rides: int | None) -> tuple[spprc.SegmentNetwork, Longs]:
        """The network, and the number in a chain of each of its tags."""
        flown = np.frombuffer(key, np.int64)
        if rides is None:
            ridden = self._rides.possible(flown)
        else:
            ridden = self._rides.likely(flown, int(rides * max(len(flown), PRICING.least_legs)))
        return build(self._schedule, flown, ridden, most_rides), np.append(flown, ridden + self._schedule.legs)

    def __call__(
        self,
        legs: Longs,
        prices: Floats,
        rates: Floats,
        below: float,
        level: Level,
        stop: Callable[[], bool],
        links: Links | None = None,
    ) -> Found:
        """Only these `legs` may be flown. `prices` is by leg, and `rates` is by base what a credit costs."""
        if not len(legs):
            return Found(Paths.of([]), np.inf)
        network, numbers = self._network(legs.tobytes(), level.rides, level.most_rides)
        found = network.solve(
            np.append(-prices[legs], np.zeros(len(numbers) - len(legs))),
            rates=rates,
            below=below,
            paths=PRICING.paths,
            succession=None if links is None else _succession(links, legs),
            beam=level.beam,
            stop=stop,
        )
        chains = Paths(found.first.astype(np.int64), numbers[found.tags])
        flying = np.bincount(chains.owner, found.tags < len(legs), len(found.costs)) > 0
        complete = level.rides is None and level.most_rides is None
        bound = float(found.bounds.min()) if complete else -np.inf
        return Found(chains if flying.all() else chains.take(np.flatnonzero(flying)), bound)


def _succession(links: Links, legs: Longs) -> spprc.Succession | None:
    if (links.successor[legs] < 0).all() and not len(links.forbidden):
        return None
    tag, whole = np.full(len(links.successor) + 1, -1), links.succession()
    tag[legs] = np.arange(len(legs))
    forbidden, (enter, leave) = tag[links.forbidden], np.array((whole.enter, whole.leave))[:, legs]
    forbidden = forbidden[(forbidden >= 0).all(axis=1)]
    return whole._replace(successor=tag[links.successor[legs]], enter=enter, leave=leave, forbidden=forbidden)
