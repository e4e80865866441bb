"""An LP's solution, as separators and branching rules see it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from colgen.engine.batch import Batch
from colgen.engine.cutting.cut import Row
from colgen.engine.cutting.table import CutTable
from colgen.engine.view import View
from colgen.kernels.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class Point:
    """Its columns include those that the node has fixed."""

    view: View
    columns: Batch
    amounts: Floats
    variables: Floats
    cuts: CutTable
    once: Flags  # by row: at most one column of a solution has it, with a weight of 1
    needed: Flags  # by row: some column of a solution has it
    listed: bool  # whether the pricer only looks through a list, so that cuts cost it nothing

    def totals(self, cuts: Sequence[Row]) -> Floats:
        table = CutTable(self.view, cuts)
        return self.amounts @ table.dense(self.columns) + table.of_variables @ self.variables

    def violations(self, cuts: Sequence[Row]) -> Floats:
        totals, (lower, upper) = self.totals(cuts), CutTable(self.view, cuts).limits
        return np.maximum(lower - totals, totals - upper)

    @property
    def matrix(self) -> Any:
        """The weights, by row and column."""
        batch = self.columns
        return sparse.csr_array((batch.weights, (batch.paths.tasks, batch.paths.owner)), (len(self.once), batch.size))


class Separator(ABC):
    """One of the engine's own."""

    robust = True  # whether its cuts leave pricing as easy as it was

    def _check(self, view: View) -> None:  # noqa: B027
        """Raises InputError if it does not fit the problem."""

    @abstractmethod
    def _warm_up(self) -> None:
        """Compiles its kernels."""

    @abstractmethod
    def _separate(self, point: Point) -> list[Row]:
        """Violated cuts. One with the name of a cut that the node has takes its place."""
