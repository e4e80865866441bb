"""Which legs are worth riding, when only some are left to fly."""

import numpy as np

from colgen.kernels.arrays import Longs
from colgen.pairings.arrays.schedule import Schedule
from colgen.pairings.pricing.params import PRICING


class Rides:
    """Each method takes the sorted legs to fly, and returns them with the others, sorted too."""

    def __init__(self, schedule: Schedule) -> None:
        self._schedule, bases = schedule, len(schedule.bases)
        self._horizon = int(schedule.arrival.max()) + 1
        self._outbound = self._index(schedule.origin, schedule.destination, schedule.arrival, bases)
        self._inbound = self._index(schedule.destination, schedule.origin, schedule.departure, bases)

    def _index(self, base: Longs, airport: Longs, time: Longs, bases: int) -> tuple[Longs, Longs]:
        """The legs that have a base at this end, sorted by a key of route and time; and a last one that is none."""
        legs = np.flatnonzero(base < bases)
        keys = ((airport * bases + base) * self._horizon + time)[legs]
        order = np.argsort(keys, kind="stable")
        return np.append(keys[order], np.iinfo(np.int64).max), np.append(legs[order], -1)

    def possible(self, legs: Longs) -> Longs:
        """All that are near enough in time to share a pairing with one of them."""
        departure = self._schedule.departure
        span, own = self._schedule.rules.max_pairing_minutes, departure[legs]
        return np.flatnonzero(np.searchsorted(own, departure - span) < np.searchsorted(own, departure + span, "right"))

    def likely(self, legs: Longs, count: int) -> Longs:
        """The last flights from each base that reach a leg in time, the first ones back, and likewise for those.

        It adds at most `count`: those that serve the most legs.
        """
        votes = np.zeros(self._schedule.legs)
        for earlier in (True, False) if count else ():
            served = legs
            for weight in PRICING.ride_weights:
                served, number = np.unique(self._nearest(served, earlier), return_counts=True)
                votes[served] += weight * number
        votes[legs] = np.inf
        voted = np.flatnonzero(votes)
        return np.sort(voted[np.argsort(-votes[voted], kind="stable")[: len(legs) + count]])

    def _nearest(self, legs: Longs, earlier: bool) -> Longs:
        """With a connection between, and with a layover."""
        schedule, bases = self._schedule, len(self._schedule.bases)
        airport = (schedule.origin if earlier else schedule.destination)[legs]
        gaps = np.stack((schedule.connection[airport], np.full(len(legs), schedule.rules.layover_gap)))
        times = schedule.departure[legs] - gaps + 1 if earlier else schedule.arrival[legs] + gaps
        routes = airport * bases + np.arange(bases)[:, None, None]
        keys, others = self._outbound if earlier else self._inbound
        places = np.searchsorted(keys, routes * self._horizon + times.clip(0, self._horizon)) - earlier
        return others[places[keys[places] // self._horizon == routes]]
