"""The tuning constants of pricing. The last level is exact, so none bears on whether a bound is true."""

from typing import NamedTuple


class Level(NamedTuple):
    rides: float | None  # for each leg to fly, the most others to ride, which keeps a network small; None for all
    most_rides: int | None  # in a duty. Good pairings have few, and each multiplies the duties.
    beam: int | None


class PricingParams(NamedTuple):
    levels: tuple[Level, ...] = (Level(1, 2, 3), Level(None, None, 20), Level(None, None, None))
    least_legs: int = 200  # Fewer to fly get as many rides, since they need more and their network is small.
    ride_weights: tuple[float, ...] = (1.0, 0.2)  # of a ride that serves a leg, and of one that serves such a ride
    paths: int = 1  # through each leg's first and last node, for each base
    networks: int = 8  # that are kept, enough for each thread's
    dual_guess: float = 1.3  # times a leg's minutes: what a usual plan pays for it
    penalty: float = 2  # times the cost of an uncovered leg, which no dual exceeds


PRICING = PricingParams()
