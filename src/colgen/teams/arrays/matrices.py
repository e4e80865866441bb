"""Matrix products that stay on one thread."""

import numpy as np

_ALONE = 2**18  # multiplications. OpenBLAS shares out more, and its threads stall for long when the cores are busy.
_LEAST_ROWS = 4


def product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """`left @ right`, a few rows at a time."""
    rows = max(_LEAST_ROWS, _ALONE // max(right.size, 1))
    if len(left) <= rows:
        return np.asarray(left @ right)
    result = np.empty((len(left), right.shape[1]), np.result_type(left, right))
    for first in range(0, len(left), rows):
        np.matmul(left[first : first + rows], right, out=result[first : first + rows])
    return result
