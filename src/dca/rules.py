"""When to change the partition."""

import numpy as np

from dca._kernels import Floats, Ints


def should_split(reduced_costs: Floats, degrees: Ints, ratio: float) -> bool:
    """The λ rule: split if the best compatible column promises less than `ratio` times the best incompatible one."""
    compatible = np.min(reduced_costs, where=degrees == 0, initial=0.0)
    incompatible = np.min(reduced_costs, where=degrees > 0, initial=0.0)
    return bool(incompatible < 0 and compatible / incompatible < ratio)
