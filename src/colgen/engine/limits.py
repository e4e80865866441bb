"""The numbers that a user gives as limits and weights."""

from numbers import Real
from typing import Any

import numpy as np

from colgen.core.precision import LARGEST_COST, LARGEST_WEIGHT
from colgen.errors import InputError


def is_number(value: Any, beyond: float) -> bool:
    return bool(abs(value) < beyond) if _is_real(value) else False


def is_limit(value: Any) -> bool:
    return value is None or (_is_real(value) and value == value)


def _is_real(value: Any) -> bool:
    return isinstance(value, Real)


def as_limits(lower: Any, upper: Any) -> tuple[float, float]:
    """None is no limit, and a very large number is infinite."""
    least, most = -np.inf if lower is None else lower, np.inf if upper is None else upper
    return _capped(least), _capped(most)


def _capped(limit: Any) -> float:
    return float(limit) if abs(limit) < LARGEST_COST else np.inf if limit > 0 else -np.inf


def checked_weight(weight: Any, place: str) -> float:
    if not is_number(weight, LARGEST_WEIGHT):
        raise InputError(f"{place:.200} is {weight!r:.60}, but must be a number under 1e15")
    return float(weight)
