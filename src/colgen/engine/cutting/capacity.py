"""Rounded capacity cuts: a set of rows is entered at least as often as its demand needs columns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cachedjit import kernel
from colgen.engine.batch import Batch
from colgen.engine.cutting.cut import Family, Row, steps_of
from colgen.engine.cutting.point import Point, Separator
from colgen.engine.params import CUTTING
from colgen.engine.view import View
from colgen.errors import BrokenPromise, InputError
from colgen.kernels.arrays import Flags, Floats, Longs

_SLACK = 1e-6  # of the capacity, by which a demand may pass a multiple of it through rounding


class CapacityCuts(Separator):
    """Separates rounded capacity cuts, for `Problem(cuts=...)`. Their duals are part of `Request.step_duals`.

    Args:
        demands: What each row takes of a column's capacity, as a list or a dictionary.
        capacity: A promise that no column's rows have more demand in all.
    """

    def __init__(self, demands: ArrayLike | Mapping[Any, float], capacity: float) -> None:
        if not (isinstance(capacity, Real) and 0 < capacity < np.inf):
            raise InputError(f"CapacityCuts: the capacity is {capacity!r:.60}, but must be a positive number")
        self._demands: Any = demands
        self._capacity: float = float(capacity)

    def _check(self, view: View) -> None:
        self._shares(view)

    def _warm_up(self) -> None:
        none, inside = np.zeros(1, np.int64), np.zeros((2, 1), np.bool_)
        _grown(np.zeros((1, 1)), np.zeros(1), np.zeros(1), 0.0)
        _entries(none, none, inside)
        _step_duals(none, none, inside, np.zeros(1))

    def _shares(self, view: View) -> Floats:
        demands = self._demands
        if isinstance(demands, Mapping):
            by_number = {view.rows.number(row, "CapacityCuts"): demand for row, demand in demands.items()}
            demands = [by_number.get(row, 0) for row in range(len(view.rows.all))]
        try:
            shares = np.array(demands, float) / self._capacity
        except (TypeError, ValueError):
            shares = np.empty((0, 0))
        if shares.shape != (len(view.rows.all),):
            raise InputError(f"CapacityCuts: the demands must be a number for each of the {len(view.rows.all)} rows")
        for row in np.flatnonzero(~((shares >= 0) & (shares < np.inf))):
            raise InputError(f"CapacityCuts: the demand of {view.rows.text(row)} must be a number from 0")
        return shares

    def _separate(self, point: Point) -> list[Row]:
        """Grows a set from each row, along the flow."""
        shares, batch = self._shares(point.view), point.columns
        loads = point.matrix.astype(bool).T @ shares
        for k in np.flatnonzero(loads > 1 + _SLACK / len(shares)):
            column, load = point.view.outward(batch.column(int(k))), loads[k] * self._capacity
            raise BrokenPromise(f"CapacityCuts: {column!s:.200} has a demand of {load:g}, which is over the capacity")
        rows, (owner, before, after) = np.flatnonzero(point.needed), steps_of(batch)
        place = np.full(len(shares) + 1, -1)
        place[rows] = np.arange(len(rows))
        flow = np.zeros((len(rows) + 1,) * 2)
        np.add.at(flow, (place[before], place[after]), point.amounts[owner])
        entering, between = flow.sum(axis=0)[:-1] - flow.diagonal()[:-1], (flow + flow.T)[:-1, :-1].copy()
        found = [_grown(between, entering, shares[rows], pull) for pull in CUTTING.demand_pulls]
        sets, violations = map(np.concatenate, zip(*found, strict=True))
        cuts: dict[bytes, Row] = {}
        for k in np.lexsort((sets.sum(axis=1), -violations.round(2))):
            if violations[k] > CUTTING.least_violation and len(cuts) < CUTTING.capacity_cuts:
                inside = np.isin(np.arange(len(shares) + 1), rows[sets[k]])
                name = "capacity", *(point.view.rows.all[row] for row in rows[sets[k]])
                cuts[sets[k].tobytes()] = Entering(name, math.ceil(shares[rows[sets[k]]].sum() - _SLACK), inside=inside)
        return list(cuts.values())


@kernel
def _grown(between: Floats, entering: Floats, shares: Floats, pull: float) -> tuple[Flags, Floats]:
    """From each row, the two sets on the way that are violated most: among the smaller half, and among the others."""
    count = len(shares)
    sets, violations = np.zeros((2 * count, count), np.bool_), np.zeros(2 * count)
    for seed in range(count):
        inside, ties, row, inflow, load = np.zeros(count, np.bool_), np.zeros(count), seed, 0.0, 0.0
        for size in range(count):
            inside[row], inflow, load = True, inflow + entering[row] - ties[row], load + shares[row]
            place, violation = 2 * seed + (3 * size > count), np.ceil(load - _SLACK) - inflow
            if violation > violations[place] + 1e-6:
                sets[place], violations[place] = inside, violation
            best, newest = -np.inf, row
            for other in range(count):
                ties[other] += between[newest, other]
                if not inside[other] and ties[other] - entering[other] + pull * shares[other] > best:
                    row, best = other, ties[other] - entering[other] + pull * shares[other]
    return sets, violations


@dataclass(frozen=True, eq=False, kw_only=True)
class Entering(Row):
    """Counts the steps into a set of rows."""

    inside: Flags  # by row, with one more for the ends of a column

    @staticmethod
    def family(cuts: Sequence[Any], view: View) -> Family:
        return _Sets(cuts, view)


class _Sets(Family):
    def __init__(self, cuts: Sequence[Entering], view: View) -> None:
        super().__init__(cuts, view)
        self._inside = np.column_stack([cut.inside for cut in cuts])

    def coefficients(self, batch: Batch) -> Floats:
        return _entries(*batch.paths, self._inside)

    def step_duals(self, duals: Floats, before: Longs, after: Longs) -> Floats:
        return _step_duals(before, after, np.ascontiguousarray(self._inside[:, duals != 0]), duals[duals != 0])


@kernel
def _entries(first: Longs, rows: Longs, inside: Flags) -> Floats:
    counts = np.zeros((len(first) - 1, inside.shape[1]))
    for column in range(len(counts)):
        before = len(inside) - 1
        for row in rows[first[column] : first[column + 1]]:
            for cut in range(inside.shape[1]):
                counts[column, cut] += inside[row, cut] > inside[before, cut]
            before = row
    return counts


@kernel
def _step_duals(before: Longs, after: Longs, inside: Flags, duals: Floats) -> Floats:
    totals = np.zeros(len(before))
    for step in range(len(before)):
        for cut in range(len(duals)):
            totals[step] += duals[cut] * (inside[after[step], cut] > inside[before[step], cut])
    return totals
