"""Turns the caller's arrays into ours, and refuses bad ones by name."""

import numpy as np
from numpy.typing import ArrayLike

from spprc._graph import Floats, Ints


def floats(
    name: str, values: ArrayLike, shape: tuple[int, ...], *, allow: tuple[float, ...] = (), copy: bool = True
) -> Floats:
    """An array of this shape. A scalar, or one row of a table, stands for all. `allow` lists legal infinities."""
    if isinstance(values, float) and -1 not in shape and (values - values == 0 or values in allow):
        return np.full(shape, values)
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold numbers, in shape {shape}") from None
    if shape[1:] == (-1,):  # As many columns as it has.
        shape = (shape[0], array.shape[1] if array.ndim == 2 else 1)
    if len(shape) == 2 and shape[1] == 1 and array.shape == shape[:1]:
        array = array[:, None]
    if array.shape not in (shape, shape[1:], ()) and not (array.size == 0 and 0 in shape):
        raise ValueError(f"{name} has shape {array.shape}, but {shape} is needed")
    if (
        not np.isfinite(array).all()
        and (
            bad := ~(
                np.isfinite(array) | (array == np.inf) & (np.inf in allow) | (array == -np.inf) & (-np.inf in allow)
            )
        ).any()
    ):
        place = tuple(int(k) for k in np.argwhere(bad)[0]) if array.ndim else ()
        raise ValueError(f"{name}{list(place) if place else ''} is {array[place]}")
    if array.shape == shape and not copy:
        return array
    result = np.empty(shape)
    if result.size:
        result[...] = array
    return result


def number(name: str, value: float, least: float, most: float = np.inf) -> float:
    if not (isinstance(value, int | float | np.integer | np.floating) and least <= value <= most):
        limits = (
            "" if least == -np.inf else f" of at least {least:g}" if most == np.inf else f" from {least:g} to {most:g}"
        )
        raise ValueError(f"{name} is {value!r}, but must be a number{limits}")
    return float(value)


def index(name: str, value: int, count: int, what: str = "node") -> int:
    """One whole number in range(count)."""
    if type(value) is int and 0 <= value < count:
        return value
    return int(indices(name, [value], count=count, what=what)[0])


def indices(name: str, values: ArrayLike, least: int = 0, count: int = 2**31 - 1, what: str = "node") -> Ints:
    """A list of whole numbers in range(least, count)."""
    array = np.asarray(values)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a flat list of whole numbers")
    if array.size and not least <= array.min() <= array.max() < count:
        bad = np.flatnonzero((array < least) | (array >= count))
        raise ValueError(f"{name}[{bad[0]}] is {array[bad[0]]}, which is no {what}")
    return array.astype(np.int32)
