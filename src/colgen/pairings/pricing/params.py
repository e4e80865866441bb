"""The tuning constants of pricing. The last level is exact, so none bears on whether a bound is true."""

from typing import NamedTuple


class Level(NamedTuple):
    every_ride: bool  # or only the likely ones, which keeps the network of a neighbourhood small
    most_rides: int | None  # in a duty. Good pairings have few, and each multiplies the duties.
    beam: int | None


class PricingParams(NamedTuple):
    levels: tuple[Level, ...] = (Level(False, 2, 3), Level(True, None, 20), Level(True, None, None))
    paths: int = 1  # through each leg's first and last node, for each base
    networks: int = 8  # that are kept, enough for each thread's
    dual_guess: float = 1.3  # times a leg's minutes: what a usual plan pays for it
    penalty: float = 2  # times the cost of an uncovered leg, which no dual exceeds


PRICING = PricingParams()
