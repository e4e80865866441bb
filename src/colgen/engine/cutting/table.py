"""The cuts of one node."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from colgen.engine.batch import Batch
from colgen.engine.cutting.cut import Cut, Family, Row
from colgen.engine.params import CUTTING
from colgen.engine.view import View
from colgen.kernels.arrays import Floats, Longs


class CutTable:
    """It never changes, so nodes share it."""

    def __init__(self, view: View, cuts: Iterable[Row] = ()) -> None:
        self.view, self.cuts = view, tuple(cuts)

    def __len__(self) -> int:
        return len(self.cuts)

    @cached_property
    def families(self) -> list[tuple[Longs, Family]]:
        """Each with the places of its cuts."""
        places: dict[type[Row], list[int]] = {}
        for k, cut in enumerate(self.cuts):
            places.setdefault(type(cut), []).append(k)
        return [(np.array(own), kind.family([self.cuts[k] for k in own], self.view)) for kind, own in places.items()]

    @cached_property
    def limits(self) -> Floats:
        """The lower ones, and the upper ones."""
        return np.array([(cut.lower, cut.upper) for cut in self.cuts], float).reshape(-1, 2).T

    @cached_property
    def of_variables(self) -> Any:
        """The weights, by cut and variable."""
        matrix = sparse.dok_array((len(self), len(self.view.variables.all)))
        for k, cut in enumerate(self.cuts):
            for variable, weight in cut.variables.items():
                matrix[k, variable] = weight
        return matrix.tocsc()

    def coefficients(self, batch: Batch) -> Any:
        """Sparse, by column and cut."""
        if batch.size <= (chunk := CUTTING.cells // max(1, len(self)) + 1):
            return sparse.csr_array(self.dense(batch))
        parts = np.split(np.arange(batch.size), range(chunk, batch.size, chunk))
        return sparse.vstack([sparse.csr_array(self.dense(batch.take(part))) for part in parts], format="csr")

    def dense(self, batch: Batch) -> Floats:
        result = np.empty((batch.size, len(self)))
        for places, family in self.families:
            result[:, places] = family.coefficients(batch)
        return result

    def places_in(self, other: CutTable) -> Longs:
        """Of each cut, or -1."""
        places = {cut: k for k, cut in enumerate(other.cuts)}
        return np.array([places.get(cut, -1) for cut in self.cuts], np.int64)


class Coefficients(NamedTuple):
    """Those of some columns in a table's cuts."""

    table: CutTable
    matrix: Any  # sparse, by column and cut; None without cuts

    def in_table(self, table: CutTable, columns: Batch) -> Coefficients:
        """It computes only those of the cuts that are new."""
        if table is self.table or not len(table):
            return self if table is self.table else Coefficients(table, None)
        places = table.places_in(self.table)
        new = CutTable(table.view, (cut for cut, place in zip(table.cuts, places, strict=True) if place < 0))
        places[places < 0] = len(self.table) + np.arange(len(new))
        parts = [self.matrix] * bool(len(self.table)) + [new.coefficients(columns)]
        return Coefficients(table, sparse.hstack(parts, format="csr")[:, places])

    def followed_by(self, columns: Batch) -> Coefficients:
        if self.matrix is None:
            return self
        return self._replace(matrix=sparse.vstack((self.matrix, self.table.coefficients(columns)), format="csr"))

    def paid(self, duals: Floats) -> Floats | float:
        """By column."""
        return 0.0 if self.matrix is None else self.matrix @ duals

    def take(self, numbers: Longs) -> Coefficients:
        return self if self.matrix is None else self._replace(matrix=self.matrix[numbers])


@dataclass(frozen=True, eq=False)
class CutDuals:
    """To a user, it is the cuts whose dual is not zero, each with that dual. Optional ones are left out."""

    table: CutTable
    values: Floats

    def __len__(self) -> int:
        return sum(not cut.optional for cut, _ in self.rows())

    def __iter__(self) -> Iterator[tuple[Cut, float]]:
        return ((cut.outward(self.table.view), dual) for cut, dual in self.rows() if not cut.optional)

    def rows(self) -> list[tuple[Row, float]]:
        return [(self.table.cuts[k], float(self.values[k])) for k in np.flatnonzero(self.values)]

    def scaled(self, factor: float) -> CutDuals:
        return CutDuals(self.table, factor * self.values)
