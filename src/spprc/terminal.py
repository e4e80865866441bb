"""A cost that a path pays at the sink, for the resources it arrives with."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spprc._graph import Floats
from spprc._inputs import as_floats, entries, floats, indices


class TerminalCost:
    """A cost at the end of a path, by the values of some integer resources. It need not be monotone or convex.

    Args:
        resources: The numbers of these resources, one for each dimension of the table.
        table: `table[i, j, ...]` is the cost of arriving with the values i, j, ... A path is infeasible where the table
            is infinite, and outside it.

    Attributes:
        resources: The same numbers, as a tuple.

    Raises:
        ValueError: If an argument is bad, or the two do not match.
    """

    def __init__(self, resources: Sequence[int], table: ArrayLike) -> None:
        self.resources = tuple(indices("resources", entries("resources", resources), what="resource").tolist())
        table = as_floats("the terminal table", table)
        self._table = floats("the terminal table", table, table.shape, allow=(np.inf,))
        if not 0 < self._table.ndim == len(set(self.resources)) == len(self.resources):
            raise ValueError(f"the terminal table has {self._table.ndim} dimensions, for resources {self.resources}")
        cells = np.argwhere(np.isfinite(self._table))
        self._least = cells.min(axis=0) if len(cells) else np.zeros(self._table.ndim, np.int64)
        self._most = cells.max(axis=0) if len(cells) else self._least - 1
        self._arranged: dict[tuple[int | None, ...], tuple[Floats, list[int], Floats]] = {}

    def _tangents(self, multipliers: Floats, axes: list[tuple[int, NDArray[np.int64]]]) -> Floats:
        """The least of cost - multipliers · resources, as [outer axis, inner axis, row of multipliers].

        `axes` has the resource and the values of each axis of the completion bounds. The minimum is over the table's
        other resources.
        """
        kept = tuple(self.resources.index(r) if r in self.resources else None for r, _ in axes)
        if (self._most < self._least).any():
            return np.full((1, 1, 1), np.inf)
        if kept not in self._arranged:
            self._arranged[kept] = self._arrange(kept)
        values, free, grid = self._arranged[kept]
        least = (values - (multipliers[:, free, None] * grid).sum(axis=1)).min(axis=3)
        for axis, (d, (_, wanted)) in enumerate(zip(kept, axes, strict=True)):
            if d is not None:
                least = least.take(wanted - self._least[d], axis=axis)
        return least

    def _arrange(self, kept: tuple[int | None, ...]) -> tuple[Floats, list[int], Floats]:
        """The table's finite box as [outer, inner, 1, rest]; the resources of the rest, and their values along it."""
        box = tuple(slice(a, b + 1) for a, b in zip(self._least, self._most, strict=True))
        values = np.moveaxis(self._table[box], [d for d in kept if d is not None], range(len(kept) - kept.count(None)))
        values = values.reshape(*(1 if d is None else box[d].stop - box[d].start for d in kept), 1, -1)
        free = [d for d in range(self._table.ndim) if d not in kept]
        grid = np.meshgrid(*(np.arange(box[d].start, box[d].stop) for d in free), indexing="ij")
        return values.copy(), [self.resources[d] for d in free], np.reshape(grid, (len(free), values.shape[3]))
