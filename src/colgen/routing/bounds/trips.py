"""The direct and the quickest trips between places, for proofs that some stops do not fit."""

import math
from functools import cache, cached_property

import numpy as np

from colgen.kernels.arrays import Floats
from colgen.routing.check.tours import TravelTimes
from colgen.routing.model import Instance


class Trips:
    """Minutes between places; infinite for a forbidden trip."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._travel = instance, TravelTimes(instance)
        self._times_from = cache(self._dijkstra)

    def direct(self, origin: str, destination: str) -> float:
        minutes = self._travel.minutes(origin, destination)
        return math.inf if minutes is None else minutes

    def shortest(self, origin: str, destination: str) -> float:
        """A lower bound on the time between two stops. With a matrix, doing other tasks on the way may be quicker."""
        if self._instance.travel.minutes is None:
            return self.direct(origin, destination)
        return float(self._times_from(self._travel.number[origin])[self._travel.number[destination]])

    @cached_property
    def _matrix(self) -> Floats:
        return np.nan_to_num(np.array(self._instance.travel.minutes, float), nan=math.inf, posinf=math.inf)

    @cached_property
    def _shortest_stay(self) -> Floats:
        """By place, the duration of its shortest task; infinite if it has none, so that no path passes through it."""
        stay = np.full(len(self._instance.places), math.inf)
        for task in self._instance.tasks:
            place = self._travel.number[task.place]
            stay[place] = min(stay[place], task.duration)
        return stay

    def _dijkstra(self, origin: int) -> Floats:
        arrival, stay = self._matrix[origin].copy(), self._shortest_stay.copy()
        while (leave := arrival + stay)[place := int(leave.argmin())] < math.inf:
            np.minimum(arrival, leave[place] + self._matrix[place], out=arrival)
            stay[place] = math.inf
        return arrival
