"""A mixed-integer program, put together from whole arrays of variables, rows and coefficients."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colgen.core.control import Control
from colgen.engine.mip.program.apart import run_apart
from colgen.engine.mip.program.bound import best_first_bound
from colgen.engine.mip.program.model import Model
from colgen.engine.mip.program.solving import Answer, Job, run
from colgen.kernels.arrays import Longs

_APART = 5_000  # coefficients. HiGHS can be deaf to an interrupt for seconds on a larger program.


class Program:
    """Minimises over variables from zero to an upper limit. Arguments are broadcast against each other."""

    def __init__(self) -> None:
        self._variables = _Table(float, float, np.int32)
        self._rows = _Table(float, float)
        self._entries = _Table(np.int32, np.int32, float)

    def variables(self, cost: ArrayLike, upper: ArrayLike = 1, integer: bool = True) -> Longs:
        """Adds variables, binary by default, and returns their numbers. `upper` is finite."""
        return self._variables.extend(cost, upper, integer)

    def rows(self, count: int, lower: ArrayLike = -math.inf, upper: ArrayLike = math.inf) -> Longs:
        """Adds empty rows, and returns their numbers."""
        return self._rows.extend(np.broadcast_to(lower, count), upper)

    def add(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike = 1) -> None:
        """Adds to the coefficients of variables in rows."""
        self._entries.extend(rows, variables, coefficients)

    def solve(
        self,
        control: Control,
        *,
        seed: int = 0,
        nodes: int | None = None,
        start_without: Longs | None = None,
        report: Callable[[float, float], None] = lambda cost, bound: None,
    ) -> Answer:
        """Solves to optimality, unless the control expires, the budget of nodes is spent, or HiGHS fails.

        The warm start is the best solution in which the variables `start_without` are zero, which should leave
        little to choose. `report` gets the best cost and the bound, which are infinite until there is one.
        """
        best = Answer()

        def hear(news: Answer) -> None:
            nonlocal best
            best = best.updated(news)
            report(best.cost, best.bound)

        if not control.expired:
            tables = self._variables, self._rows, self._entries
            variables, rows, entries = (table.columns for table in tables)
            job = Job(variables, rows, entries, seed, nodes, start_without)
            with control.surviving():
                (run_apart if self._entries.size > _APART else run)(job, control, hear)
        return best

    def bound(self, control: Control, nodes: int) -> float:
        """A proven lower bound from at most so many LPs, with little overhead and no solution."""
        model = Model.of(self._variables.columns, self._rows.columns, self._entries.columns)
        with control.surviving():
            return best_first_bound(model, nodes, control)
        return -math.inf


class _Table:
    """Columns that grow together, each kept as a list of parts."""

    def __init__(self, *types: Any) -> None:
        self.columns: list[list[NDArray[Any]]] = [[np.empty(0, kind)] for kind in types]
        self.size = 0

    def extend(self, *values: ArrayLike) -> Longs:
        first, arrays = self.size, np.broadcast_arrays(*values)
        for parts, array in zip(self.columns, arrays, strict=True):
            parts.append(array.astype(parts[0].dtype).ravel())
        self.size += arrays[0].size
        return np.arange(first, self.size)
