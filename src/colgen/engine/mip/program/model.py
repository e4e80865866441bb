"""A program as whole arrays, as HiGHS takes it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from colgen.engine.highs import pass_model
from colgen.kernels.arrays import Floats, Longs

Columns = list[list[NDArray[Any]]]


class Model(NamedTuple):
    cost: Floats
    upper: Floats
    integer: Longs
    matrix: Any  # stored by column
    least: Floats  # by row
    most: Floats

    @staticmethod
    def of(variables: Columns, rows: Columns, entries: Columns) -> "Model":
        cost, upper, integer = map(np.concatenate, variables)
        least, most = map(np.concatenate, rows)
        row, variable, coefficient = map(np.concatenate, entries)
        matrix = sparse.csc_array((coefficient, (row, variable)), shape=(len(least), len(cost)))
        return Model(cost, upper, integer, matrix, least, most)

    def only(self, keep: Any) -> "Model":
        return Model(self.cost[keep], self.upper[keep], self.integer[keep], self.matrix[:, keep], self.least, self.most)

    def allows_zero(self) -> bool:
        return bool((self.least <= 0).all() and (self.most >= 0).all())

    def load(self, highs: Any) -> None:
        pass_model(highs, self.cost, self.matrix, self.least, self.most, self.integer, self.upper)
