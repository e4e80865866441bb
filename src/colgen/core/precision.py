"""What floating point can prove: the one policy on scale and tolerance. docs/precision.md states it for users.

No tolerance on a cost is absolute. A bound gives way by the rounding error of its own terms, and a solution is called
optimal only if the gap is tiny beside both its cost and the usual difference between two costs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from colgen.kernels.arrays import Flags, Floats

ROUNDING = 2.0**-49
"""The error of a sum, as a share of the sizes of its terms: eight units in the last place."""

NOISE = 2.0**-42
"""Costs this close, as a share of their size, may be one number that was computed in two ways."""

LARGEST_COST, LARGEST_WEIGHT = 1e20, 1e15

_GAP_OF_SIZE, _GAP_OF_GRAIN = 1e-9, 0.01
_STEP_SLACK = 1e-3  # of a step. A bound that is no further above a multiple is not raised to the next.


class Bound(NamedTuple):
    """A lower bound with its rounding error. `low` is proven, and exact arithmetic might have given up to `high`."""

    low: float = -math.inf
    high: float = -math.inf

    @staticmethod
    def given(value: float) -> "Bound":
        """A bound from outside, such as the caller's, which is taken on trust."""
        return Bound(value, value + NOISE * abs(value) if math.isfinite(value) else value)

    def rounded(self, step: float) -> "Bound":
        """The bound for solutions that cost a multiple of `step`, if that is not zero."""
        low = round_up(self.low, step)
        return Bound(low, max(self.high, low + step / 2))


def round_up(bound: float, step: float) -> float:
    """The bound, raised to the next multiple of `step`, if that is not zero."""
    if not step or not math.isfinite(steps := bound / step):
        return bound
    return math.ceil(steps - _STEP_SLACK - ROUNDING / 4 * abs(steps)) * step


def common_step(costs: Floats) -> float:
    """The greatest common divisor of whole costs; otherwise zero."""
    return 0.0 if (costs % 1).any() else float(math.gcd(*map(int, np.unique(costs))))


def off_step(costs: Floats | float, step: float, slack: Floats | float) -> Flags:
    """Which costs are further than `slack` from a multiple of `step`."""
    rest = np.abs(costs) % step
    return np.minimum(rest, step - rest) > slack + ROUNDING * np.abs(costs)


def grain_of(costs: ArrayLike) -> float:
    """The usual difference between these costs: the median gap between neighbours, with zero among them."""
    known = np.unique(np.append(np.asarray(costs, float), 0.0))
    gaps, sizes, whole = np.diff(known), np.abs(known), known == np.round(known)
    noise = NOISE * np.maximum(sizes[1:], np.median(sizes))
    gaps = np.sort(gaps[(gaps > noise) | (whole[1:] & whole[:-1])])
    return float(gaps[(len(gaps) - 1) // 2]) if len(gaps) else 1.0


def is_optimal(value: float, bound: float, size: float, grain: float, step: float = 0.0) -> bool:
    """Whether the bound proves the value. `size` is the sum of the magnitudes of the value's terms."""
    if step:
        return round_up(bound, step) > value - step / 2
    # Whole costs that have not been seen may differ by less than those that have.
    if grain and value % 1 == grain % 1 == 0:
        grain = min(grain, max(1.0, NOISE * size / _GAP_OF_GRAIN))
    return value - bound <= min(_GAP_OF_SIZE * max(size, grain), _GAP_OF_GRAIN * grain)


def limit_slack(limits: Floats) -> Floats:
    """By how much a sum of weights may pass these limits, which is no more than its own rounding can explain."""
    sizes = np.where(np.isfinite(limits), np.abs(limits), 0.0)
    return 1e-9 * np.minimum(1.0, sizes) + 1e-14 * sizes


def power_of_two(size: float) -> float:
    """The power of two nearest to a positive number. Dividing by it causes no rounding error."""
    return 2.0 ** round(math.log2(max(size, 1e-200)))
