"""Validates and converts the user's arguments. An error names the argument. No kernel sees a value unchecked."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spprc._graph import Flags, Floats, Ints

LARGEST = 1e100
"""Sums and products of numbers up to this size cannot overflow."""
_MOST_CELLS = 2**29  # 4 GiB of floats


def floats(
    name: str, values: ArrayLike, shape: tuple[int, ...], *, allow: tuple[float, ...] = (), copy: bool = True
) -> Floats:
    """An array of this shape. A scalar, or one row of a table, stands for all. A width of -1 means any.

    `allow` lists the legal infinities. A number may exceed LARGEST in size only if the infinity of its sign is legal.
    """
    least, most = -np.inf if -np.inf in allow else -LARGEST, np.inf if np.inf in allow else LARGEST
    if isinstance(values, float) and -1 not in shape and least <= values <= most:
        return np.full(shape, values)
    array = as_floats(name, values)
    if shape[1:] == (-1,):  # As many columns as it has.
        shape = (shape[0], array.shape[1] if array.ndim == 2 else 1)
    if len(shape) == 2 and shape[1] == 1 and array.shape == shape[:1]:
        array = array[:, None]
    if array.shape not in (shape, shape[1:], ()) and not (array.size == 0 and 0 in shape):
        raise ValueError(f"{name} has shape {array.shape}, but {shape} is needed")
    if array.size and not (least <= array.min() and array.max() <= most):
        place = tuple(int(k) for k in np.argwhere(~((least <= array) & (array <= most)))[0])
        cause = f", which is beyond ±{LARGEST:g}" if np.isfinite(array[place]) else ""
        raise ValueError(f"{name}{list(place) if place else ''} is {array[place]}{cause}")
    if array.shape == shape and not copy:
        return array
    result = np.empty(shape)
    if result.size:
        result[...] = array
    return result


def as_floats(name: str, values: ArrayLike) -> Floats:
    """An array of floats of any shape."""
    try:
        if values is not None and not np.iscomplexobj(array := np.asarray(values)):
            return array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError):
        pass
    raise ValueError(f"{name} must hold numbers, in rows of equal length")


def flags(name: str, values: ArrayLike, dimensions: int) -> Flags:
    """A list or a table of truth values."""
    array = as_floats(name, values) if getattr(values, "dtype", None) != np.bool_ else np.asarray(values)
    if array.ndim != dimensions or not (array.dtype == np.bool_ or np.isin(array, (0, 1)).all()):
        raise ValueError(f"{name} must be a {'list' if dimensions == 1 else 'table'} of true and false")
    return array.astype(np.bool_)


def number(name: str, value: float, least: float, most: float = np.inf) -> float:
    """One number from `least` to `most`."""
    if not (isinstance(value, int | float | np.integer | np.floating) and least <= value <= most):
        limits = f" of at least {least:g}" if most == np.inf else f" from {least:g} to {most:g}"
        raise ValueError(f"{name} is {value!r:.60}, but must be a number{limits if least > -np.inf else ''}")
    try:
        return float(value)
    except OverflowError:  # A whole number with hundreds of digits.
        return math.inf if value > 0 else -math.inf


def poll(stop: Callable[[], bool] | None) -> Callable[[], bool] | None:
    """A function to call, or None."""
    if stop is not None and not callable(stop):
        raise ValueError(f"stop is {stop!r:.60}, but must be a function without arguments")
    return stop


def entries(name: str, values: Iterable[Any]) -> list[Any]:
    try:
        iterator = iter(values)
    except TypeError:
        raise ValueError(f"{name} is {values!r:.60}, but must be a list") from None
    return list(iterator)


def instance(name: str, value: Any, kind: type, *, optional: bool = False) -> None:
    if not isinstance(value, kind) and not (optional and value is None):
        raise ValueError(f"{name} is {value!r:.60}, but must be an spprc.{kind.__name__}")


def index(name: str, value: int, count: int, what: str = "node") -> int:
    """One whole number in range(count)."""
    if type(value) is int and 0 <= value < count:
        return value
    return int(indices(name, [value], count=count, what=what)[0])


def indices(name: str, values: ArrayLike, least: int = 0, count: int = 2**31 - 1, what: str = "node") -> Ints:
    """A list of whole numbers in range(least, count)."""
    try:
        array = np.asarray(values)
    except ValueError:
        array = np.empty((0, 0))
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise ValueError(f"{name} must be a flat list of whole numbers")
    if array.size and not least <= array.min() <= array.max() < count:
        bad = np.flatnonzero((array < least) | (array >= count))
        raise ValueError(f"{name}[{bad[0]}] is {array[bad[0]]}, which is no {what}")
    return array.astype(np.int32)


def check_room(cells: int, cause: str) -> None:
    """Refuses a table that could exhaust the memory. A small input can ask for one, as with a tag of 2 billion."""
    if cells > _MOST_CELLS:
        raise ValueError(f"{cause} would need a table of {cells:,} numbers; the limit is {_MOST_CELLS:,}")
