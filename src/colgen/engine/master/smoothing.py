"""The weight of the last duals in those that pricing gets."""

from colgen.engine.params import SMOOTHING
from colgen.settings import Settings


class Smoothing:
    """An adaptive weight rises while smoothed duals give columns that the master can use, and falls otherwise."""

    def __init__(self, settings: Settings) -> None:
        self.weight = settings.smoothing
        self._adaptive = settings.stabilisation == "adaptive" or (settings.stabilisation == "auto" and settings.by_gap)

    def adapt(self, mispriced: bool) -> None:
        if self._adaptive and mispriced:
            self.weight *= SMOOTHING.shrinkage
        elif self._adaptive:
            self.weight += SMOOTHING.growth * max(0.0, SMOOTHING.most - self.weight)
