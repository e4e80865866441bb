"""A subproblem that is a small MIP."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from colgen.core.precision import LARGEST_WEIGHT
from colgen.engine.view import View
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Subproblem:
    """A MIP for `MipPricer`, each of whose solutions is a column.

    Attributes:
        costs: By variable; gains if the problem is maximised.
        rows: What a unit of each variable adds to the master's rows: a matrix with a line for each of them, or a
            dictionary from some of them to a list, or to a dictionary by the variable's number.
        constraints: Each is `(matrix, lower, upper)`, or a `scipy.optimize.LinearConstraint`.
        lower: The least value of each variable, or one for all. It must be finite.
        upper: The most, likewise.
        whole: Whether each is a whole number, or one answer for all.
        fixed_cost: What every column costs besides.
    """

    costs: ArrayLike
    rows: Any
    constraints: Any = ()
    lower: ArrayLike = 0.0
    upper: ArrayLike = 1.0
    whole: ArrayLike = True
    fixed_cost: float = 0.0


@dataclass(frozen=True, eq=False)
class Block:
    """A checked one, in the engine's terms."""

    costs: Floats
    fixed_cost: float
    rows: Any  # sparse, by row of the master and variable
    constraints: Any
    limits: Floats  # a pair for each constraint
    ranges: Floats  # the variables' least values, and their most
    whole: Flags

    @staticmethod
    def of(given: Subproblem, view: View, place: str) -> Block:
        costs = _numbers(given.costs, None, f"{place}: its costs")
        count, rows = len(costs), given.rows
        lower, upper, whole = (
            _numbers(getattr(given, name), count, f"{place}: {name}") for name in ("lower", "upper", "whole")
        )
        if not np.isin(whole, (0, 1)).all():
            raise InputError(f"{place}: whole must be true or false for each variable, not their numbers")
        ranges = np.where(whole, [np.ceil(lower), np.floor(upper)], [lower, upper])
        for k in np.flatnonzero(ranges[0] > ranges[1]):
            raise InputError(f"{place}: variable {k} has the limits {lower[k]} and {upper[k]}, which nothing can meet")
        if isinstance(rows, Mapping):
            rows = sparse.lil_array((len(view.rows.all), count))
            for name, weights in given.rows.items():
                if isinstance(weights, Mapping) and set(weights) <= set(range(count)):
                    weights = [weights.get(k, 0) for k in range(count)]
                rows[view.rows.number(name, place)] = _numbers(weights, count, f"{place}: the weights of row {name!r}")
        if (rows := _matrix(rows, count, f"{place}: its rows")).shape[0] != len(view.rows.all):
            raise InputError(f"{place}: its rows have {rows.shape[0]} lines, but the master has {len(view.rows.all)}")
        fixed_cost = float(_numbers(given.fixed_cost, 1, f"{place}: fixed_cost")[0])
        matrix, limits = _constraints(given.constraints, count, place)
        return Block(view.turned(costs), view.turned(fixed_cost), rows, matrix, limits, ranges, whole != 0)

    @cached_property
    def most_of_rows(self) -> Floats:
        return self.rows.maximum(0) @ self.ranges[1] + self.rows.minimum(0) @ self.ranges[0]

    @property
    def lowered_rows(self) -> Flags:
        """Those in which a column's weight may be negative."""
        return self.rows.maximum(0) @ self.ranges[0] + self.rows.minimum(0) @ self.ranges[1] < 0

    @property
    def uneven_rows(self) -> Flags:
        """Those in which it may be a fraction."""
        entries = self.rows.tocoo()
        uneven = (entries.data % 1 != 0) | ~self.whole[entries.col]
        return np.bincount(entries.row[uneven], minlength=self.rows.shape[0]) > 0


def _constraints(given: Any, count: int, place: str) -> tuple[Any, Floats]:
    matrices, limits = [sparse.csr_array((0, count))], [np.empty((0, 2))]
    for k, one in enumerate(given if isinstance(given, list | tuple) else [given]):
        parts, name = (one.A, one.lb, one.ub) if hasattr(one, "lb") else one, f"{place}: constraint {k}"
        if not (isinstance(parts, tuple) and len(parts) == 3):
            raise InputError(f"{name} is {one!r:.60}, but the constraints must be a list of (matrix, lower, upper)")
        matrices.append(_matrix(parts[0], count, name))
        sides = zip(parts[1:], (-np.inf, np.inf), strict=True)
        own = [
            _numbers(no if side is None else side, matrices[-1].shape[0], f"{name}: its limits", no)
            for side, no in sides
        ]
        for line in np.flatnonzero(own[0] > own[1]):
            raise InputError(
                f"{name}: line {line} has the limits {own[0][line]} and {own[1][line]}, which nothing can meet"
            )
        limits.append(np.column_stack(own))
    return sparse.vstack(matrices, format="csr"), np.vstack(limits)


def _numbers(values: Any, count: int | None, name: str, infinity: float = 0.0) -> Floats:
    """`count` is None for a list of any length but zero."""
    try:
        array = np.asarray(values, float) if count is None else np.broadcast_to(np.asarray(values, float), count)
    except (TypeError, ValueError, OverflowError):
        array = np.empty((0, 0))
    if array.ndim != 1 or (count is None and not len(array)):
        raise InputError(f"{name} must be {'a list of numbers' if count is None else f'one number, or {count}'}")
    for k in np.flatnonzero(~((np.abs(array) < LARGEST_WEIGHT) | (array == infinity))):
        raise InputError(f"{name} must be finite and under 1e15, but entry {k} is {array[k]}")
    return array


def _matrix(values: Any, count: int, name: str) -> Any:
    try:
        matrix = sparse.csr_array(
            values if sparse.issparse(values) else np.atleast_2d(np.asarray(values, float)), dtype=float
        )
    except (TypeError, ValueError, OverflowError):
        matrix = None
    if matrix is None or matrix.shape[1:] != (count,) or not (np.abs(matrix.data) < LARGEST_WEIGHT).all():
        raise InputError(f"{name} must be a matrix of finite numbers, with {count} in each line")
    matrix = matrix.copy()
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix
