"""The weight of the last duals in those that pricing gets."""

from colgen.engine.params import SMOOTHING
from colgen.settings import Settings


class Smoothing:
    """With HiGHS, an adaptive `weight` rises while smoothed duals give useful columns, and falls when they do not.

    Rough duals always give some, and are smooth already near the optimum, so their weight follows the root's gap.
    """

    def __init__(self, settings: Settings) -> None:
        automatic = settings.stabilisation == "auto" and settings.by_gap
        self._adaptive = settings.smoothing > 0 and (automatic or settings.stabilisation == "adaptive")
        self.weight = settings.smoothing
        self.follow(0.0)

    def adapt(self, mispriced: bool) -> None:
        if self._adaptive and mispriced:
            self.weight *= SMOOTHING.shrinkage
        elif self._adaptive:
            self.weight += SMOOTHING.growth * max(0.0, SMOOTHING.most - self.weight)

    def follow(self, gap: float) -> None:
        """`gap` is a share of the LP's value."""
        share = 1 - SMOOTHING.half_gap / (SMOOTHING.half_gap + gap)
        self.rough_weight = SMOOTHING.most * share if self._adaptive else self.weight
