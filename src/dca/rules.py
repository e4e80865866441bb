"""When to change the partition."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from dca._inputs import numbers


def should_split(reduced_costs: ArrayLike, degrees: ArrayLike, ratio: float) -> bool:
    """The λ rule: split if the best compatible column promises less than `ratio` times the best incompatible one."""
    reduced_costs = numbers("reduced_costs", reduced_costs, infinite=True)
    degrees = numbers("degrees", degrees, len(reduced_costs), infinite=True)
    if not isinstance(ratio, Real) or ratio != ratio:
        raise ValueError(f"ratio is {ratio!r:.60}, but must be a number")
    compatible = np.min(reduced_costs, where=degrees == 0, initial=0.0)
    incompatible = np.min(reduced_costs, where=degrees > 0, initial=0.0)
    return bool(incompatible < 0 and float(compatible) / float(incompatible) < ratio)
