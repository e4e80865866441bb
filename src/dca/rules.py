"""When to change the partition."""

from __future__ import annotations

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from dca._inputs import numbers


def should_split(reduced_costs: ArrayLike, degrees: ArrayLike, ratio: float) -> bool:
    """Decides by the λ rule whether incompatible columns promise enough to refine the partition.

    Args:
        reduced_costs: The reduced cost of each column.
        degrees: The degree of incompatibility of each column, 0 for a compatible one.
        ratio: The threshold λ. A higher one splits more readily.

    Returns:
        True if an incompatible column has a negative reduced cost, and the best compatible column gains less than
        `ratio` times what the best incompatible one gains.

    Raises:
        ValueError: If an argument is bad.
    """
    reduced_costs = numbers("reduced_costs", reduced_costs, infinite=True)
    degrees = numbers("degrees", degrees, len(reduced_costs), infinite=True)
    if not isinstance(ratio, Real) or ratio != ratio:
        raise ValueError(f"ratio is {ratio!r:.60}, but must be a number")
    compatible = np.min(reduced_costs, where=degrees == 0, initial=0.0)
    incompatible = np.min(reduced_costs, where=degrees > 0, initial=0.0)
    return bool(incompatible < 0 and float(compatible) / float(incompatible) < ratio)
