"""The best value of a run over time, and what researchers measure on it."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

Curve = Sequence[tuple[float, float]]
"""The seconds and the value of each solution that was better than all before it."""

_EQUAL = 1e-9  # of a value: a difference that is only rounding


def improvements(points: Iterable[tuple[float, float]], sign: int = 1) -> Curve:
    """Of values in order of time. With a `sign` of -1, higher is better."""
    curve: list[tuple[float, float]] = []
    for seconds, value in points:
        if math.isfinite(value) and (not curve or sign * (curve[-1][1] - value) > _EQUAL * abs(value)):
            curve.append((seconds, value))
    return curve


def time_to(curve: Curve, target: float) -> float:
    """Lower is better."""
    return next((seconds for seconds, value in curve if value - target <= _EQUAL * abs(value)), math.inf)


def primal_integral(curve: Curve, best: float, horizon: float) -> float:
    """Berthold's: the gap to the best value, summed over time. It is 1 without a solution, and never more."""
    gaps = [(seconds, min(1.0, abs(value - best) / (max(abs(value), abs(best)) or 1.0))) for seconds, value in curve]
    return sum(gap * (end - begin) for (begin, gap), (end, _) in pairwise([(0.0, 1.0), *gaps, (horizon, 0.0)]))
