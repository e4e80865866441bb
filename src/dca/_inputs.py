"""Validates and converts the user's arrays. An error names the argument. No kernel sees a value unchecked."""

import numpy as np
from numpy.typing import ArrayLike

from dca._kernels import Floats, Ints

_LARGEST = 1e100  # Sums of numbers up to this size cannot overflow.


def whole_numbers(name: str, values: ArrayLike, count: int | None = None) -> Ints:
    """A flat array, of numbers in range(count) if there is a count."""
    array = flat(name, values, "iuf")
    if array.dtype.kind == "f" and not ((array == np.floor(array)) & (np.abs(array) < 2**53)).all():
        raise ValueError(f"{name} must be whole numbers")
    if count is not None and array.size and not 0 <= array.min() <= array.max() < count:
        bad = np.flatnonzero((array < 0) | (array >= count))[0]
        raise ValueError(f"{name}[{bad}] is {array[bad]}, which is outside 0 to {count - 1}")
    return np.ascontiguousarray(array, np.int64)


def numbers(name: str, values: ArrayLike, size: int | None = None, *, infinite: bool = False) -> Floats:
    """A flat array of floats, of this size if one is given. With `infinite`, any may be +inf."""
    array = flat(name, values, "biuf").astype(np.float64, copy=False)
    if size is not None and len(array) != size:
        raise ValueError(f"{name} has {len(array)} entries, but {size} are needed")
    if (bad := ~((array >= -_LARGEST) & (array <= (np.inf if infinite else _LARGEST)))).any():
        raise ValueError(f"{name}[{bad.argmax()}] is {array[bad.argmax()]}")
    return array


def flat(name: str, values: ArrayLike, kinds: str) -> np.ndarray:
    """A one-dimensional array. `kinds` has numpy's letters for the types that are allowed."""
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.empty(())
    if array.ndim != 1 or array.dtype.kind not in kinds:
        raise ValueError(f"{name} must be a flat list of numbers")
    return array
