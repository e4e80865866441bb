"""Pricing by inspection, once all the columns that can still gain are known."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from colgen.engine.batch import Batch
from colgen.engine.cutting.cut import Row
from colgen.engine.cutting.point import Point
from colgen.engine.cutting.table import Coefficients, CutTable
from colgen.engine.params import CUTTING
from colgen.engine.pricers.ready import Scope
from colgen.engine.request import Priced, Request, allowed_by
from colgen.engine.view import View
from colgen.kernels.arrays import Flags, Floats


class Listed(Scope):
    """It branches as the pricer does that has made the list."""

    listed: Batch
    narrows = True

    def __init__(self, origin: Scope, view: View, columns: Batch) -> None:
        self._origin, self._view, self.listed = origin, view, columns
        self.rest()

    def rest(self) -> None:
        self._in_cuts = Coefficients(CutTable(self._view), None)
        self._allowed: tuple[Any, Flags] = None, np.empty(0, np.bool_)  # after the links for which that holds

    @cached_property
    def _keys(self) -> Any:
        return np.append(np.sort(self.listed.keys(True)), np.iinfo(np.uint64).max)

    def allows(self, batch: Batch) -> Flags:
        keys = batch.keys(True)
        return self._keys[np.searchsorted(self._keys, keys)] == keys

    def quantities(self, point: Point) -> list[tuple[Row, float]]:
        return self._origin.quantities(point)

    def __call__(self, request: Request) -> Priced:
        net, group = self._net_costs(request), self.listed.group
        reduced = net - request.thresholds[group]
        wanted, bounds = np.flatnonzero(reduced < 0), np.full(len(request.thresholds), np.inf)
        np.minimum.at(bounds, group, net)
        chosen: Any = self.listed.take(wanted[np.argsort(reduced[wanted], kind="stable")[: CUTTING.inspected]])
        return Priced(chosen, bounds)

    def narrowed(self, request: Request, most: int) -> Scope:
        kept = np.flatnonzero(self._net_costs(request) < request.thresholds[self.listed.group])
        fewer = Listed(self._origin, self._view, self.listed.take(kept))
        fewer._in_cuts = self._in_cuts.take(kept)
        return fewer

    def _net_costs(self, request: Request) -> Floats:
        batch, links = self.listed, request.links
        key = [part.tobytes() if isinstance(part, np.ndarray) else part for part in vars(links).values()]
        if key != self._allowed[0]:
            self._allowed = key, allowed_by(links, batch)
        self._in_cuts = self._in_cuts.in_table(request.cuts.table, batch)
        weights = sparse.csr_array(
            (batch.weights, batch.paths.tasks, batch.paths.first), (batch.size, len(request.duals))
        )
        net = batch.cost - weights @ request.duals
        return np.where(self._allowed[1], net - self._in_cuts.paid(request.cuts.values), np.inf)
