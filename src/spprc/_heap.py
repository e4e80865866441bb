"""A binary min-heap in two arrays. Each function returns the new size."""

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline
from spprc._graph import Floats


@inline
def push(keys: Floats, items: NDArray[np.int64], size: int, key: float, item: int) -> int:
    at = size
    while at > 0 and keys[(at - 1) >> 1] > key:
        keys[at], items[at] = keys[(at - 1) >> 1], items[(at - 1) >> 1]
        at = (at - 1) >> 1
    keys[at], items[at] = key, item
    return size + 1


@inline
def pop(keys: Floats, items: NDArray[np.int64], size: int) -> int:
    """Removes the least entry, which the caller has read from index 0."""
    size -= 1
    key, item, at, child = keys[size], items[size], 0, 1
    while child < size:
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[at], items[at] = keys[child], items[child]
        at, child = child, 2 * child + 1
    keys[at], items[at] = key, item
    return size
