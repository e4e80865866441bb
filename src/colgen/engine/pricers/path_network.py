"""One group's network, seen in terms of the master's rows."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

import spprc
from colgen.engine.batch import Batch
from colgen.engine.params import PATHS
from colgen.engine.request import Links, barred_rows
from colgen.kernels.arrays import Flags, Floats, Longs
from dca import Paths

_UNREACHED, _UNCLEAR = -2, -3


class Steps(NamedTuple):
    """The steps from row to row that the arcs make, with -1 for either end of a path. An arc makes at most two."""

    arc: Longs
    before: Longs
    after: Longs


class PathNetwork:
    """`steps` is None if the row before some arc depends on the way there."""

    def __init__(
        self, network: spprc.Network, start: int, sign: int, once: Flags, elementary: bool, ng: int | None
    ) -> None:
        self.network, self.start, self.outline = network, start, network.outline
        outline, self.source = self.outline, int(self.outline.sources[start])
        self.tags, self.costs = (
            outline.tags.astype(np.int64),
            np.where(np.isinf(outline.costs), np.inf, sign * outline.costs),
        )
        self.steps = self._steps()
        row, ends = _common(outline.heads, self.tags, len(outline.items)), [self.source, outline.sink]
        row = np.where(row == _UNREACHED, row, _common(outline.items, row, len(row))[outline.items])
        is_once = (row == _UNREACHED) | np.append(once, False)[row.clip(-1)]
        is_once[ends] = self.source == outline.sink or not (
            np.isin(ends[0], outline.heads) or np.isin(ends[1], outline.tails)
        )
        simple = outline.acyclic or elementary or bool(is_once.all())  # whether solutions have only elementary paths
        self.cycles: dict[str, Any] = {"elementary": True} if simple else {}  # arguments of `solve`
        if simple and ng is not None and not elementary and not outline.acyclic:
            self.cycles = {"ng": self._nearest(ng)}
        self.takes_cuts = simple and outline.reversible
        by_end = (_common(outline.items[end], self.tags, len(row)) for end in (outline.heads, outline.tails))
        self.can_list = self.takes_cuts and any((own != _UNCLEAR).all() for own in by_end)  # Items then tell the rows.

    def _steps(self) -> Steps | None:
        outline, tags = self.outline, self.tags
        tails, heads, ending = outline.tails, outline.heads, outline.heads == outline.sink
        if self.source != outline.sink and (tails == outline.sink).any():
            return None
        last = np.full(len(outline.items), _UNREACHED)
        while True:
            live = (last[tails] != _UNREACHED) & ~ending
            rows = np.where(tags >= 0, tags, last[tails])
            new = _common(np.append(heads[live], self.source), np.append(rows[live], -1), len(last))
            if (new == _UNCLEAR).any():
                return None
            if (new == last).all():
                break
            last = new
        tagged, ends = np.flatnonzero(tags >= 0), np.flatnonzero(ending)
        before = np.append(last[tails[tagged]], rows[ends]).clip(-1)
        return Steps(np.append(tagged, ends), before, np.append(tags[tagged], np.full(len(ends), -1)))

    def _nearest(self, count: int) -> list[list[Hashable]]:
        """For each node, so many others, by the cost of an arc between them. No cycle of free arcs is left open."""
        outline, sets = self.outline, [list[int]() for _ in self.outline.items]
        inner = np.flatnonzero((outline.tails != self.source) & (outline.heads != outline.sink))
        for arc in inner[np.argsort(self.costs[inner], kind="stable")].tolist():
            for one, other in ((outline.tails[arc], outline.heads[arc]), (outline.heads[arc], outline.tails[arc])):
                if len(sets[one]) < count and other not in sets[one]:
                    sets[one].append(int(other))
        free = np.unique(outline.heads[inner[outline.free[inner]]]).tolist()
        for node in free:
            sets[node] += free
        return [[outline.names[node] for node in own] for own in sets]

    def along_steps(self, values: Floats) -> Floats:
        """By arc, the sum of a value for each step."""
        assert self.steps is not None
        return np.bincount(self.steps.arc, values, len(self.tags)).astype(float)

    def degrees(self, links: Links, group: int) -> Floats:
        """By arc. Without steps, only the rows that the group may not have at all count."""
        if self.steps is not None:
            return self.along_steps(links.degrees(self.steps.before, self.steps.after, group))
        return np.where(np.append(barred_rows(links, group), False)[self.tags], np.inf, 0.0)

    def thinned(self, costs: Floats, kept: int) -> Floats:
        """With only so many of the cheapest arcs out of each node, and those at the ends of a path."""
        tails, order = self.outline.tails, np.lexsort((costs, self.outline.tails))
        dear = order[np.arange(len(order)) - np.searchsorted(tails[order], tails[order]) >= kept]
        thin = costs.copy()
        thin[dear[(tails[dear] != self.source) & (self.outline.heads[dear] != self.outline.sink)]] = np.inf
        return thin

    def columns(self, arcs: Paths, group: int, extra_costs: Floats | float = 0.0) -> Batch:
        """Their data are their arcs."""
        count, tags = len(arcs.first) - 1, self.tags[arcs.tasks]
        rows = Paths(np.append(0, np.cumsum(tags >= 0))[arcs.first], tags[tags >= 0])
        costs = np.bincount(arcs.owner, self.costs[arcs.tasks], count).astype(float) + extra_costs
        return Batch(costs, np.full(count, group), rows, np.ones(len(rows.tasks)), arcs, np.full(count, True, object))

    @property
    def levels(self) -> int:
        return 1 + len(PATHS.levels) * (self.outline.reversible and not self.outline.acyclic)


def _common(owners: Any, values: Longs, count: int) -> Longs:
    """For each owner, the value that all its entries have."""
    least, most = np.full(count, np.iinfo(np.int64).max), np.full(count, np.iinfo(np.int64).min)
    np.minimum.at(least, owners, values)
    np.maximum.at(most, owners, values)
    return np.where(least > most, _UNREACHED, np.where(least == most, least, _UNCLEAR))
