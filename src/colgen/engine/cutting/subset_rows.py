"""Limited-memory subset-row cuts: of the columns that have two of three tasks, a solution has at most one.

A cut counts two tasks only if it remembers all the rows between them. The less it remembers, the easier pricing stays.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

import spprc
from cachedjit import kernel
from colgen.engine.batch import Batch
from colgen.engine.cutting.cut import Family, Row
from colgen.engine.cutting.point import Point, Separator
from colgen.engine.cutting.table import CutDuals
from colgen.engine.mip.cuts import violated_triples
from colgen.engine.params import CUTTING
from colgen.engine.view import View
from colgen.kernels.arrays import Flags, Floats, Longs


class SubsetRowCuts(Separator):
    """Separates limited-memory subset-row cuts, for `Problem(cuts=...)`. A pricer reads `Request.subset_rows`."""

    robust = False

    def _warm_up(self) -> None:
        none, members = np.zeros(1, np.int64), np.zeros((1, 1), np.uint8)
        _memory(none, none, np.zeros(1, np.bool_))
        _counts(none, none, members, members)

    def _separate(self, point: Point) -> list[Row]:
        """Each remembers what it takes to be as violated as it can."""
        rows, known = np.flatnonzero(point.once), {cut.name: cut for cut in point.cuts.cuts if isinstance(cut, Subset)}
        cuts: list[Row] = []
        for triple in rows[violated_triples(point.matrix[rows].sign(), point.amounts, CUTTING.subset_rows)]:
            name = "subset row", *(point.view.rows.all[row] for row in triple)
            members = np.isin(np.arange(len(point.once)), triple)
            memory = _memory(*point.columns.paths, members) | point.listed
            cuts.append(
                Subset(name, upper=1, members=members, memory=memory | getattr(known.get(name), "memory", False))
            )
        return cuts


@kernel
def _memory(first: Longs, rows: Longs, members: Flags) -> Flags:
    """The members, and the rows between each two of them that count together in these columns."""
    memory = members.copy()
    for column in range(len(first) - 1):
        odd = -1
        for place in range(first[column], first[column + 1]):
            if members[rows[place]]:
                if odd >= 0:
                    memory[rows[odd:place]] = True
                odd = place if odd < 0 else -1
    return memory


@dataclass(frozen=True, eq=False, kw_only=True)
class Subset(Row):
    members: Flags
    memory: Flags

    @staticmethod
    def family(cuts: Sequence[Any], view: View) -> Family:
        return _Subsets(cuts, view)


class _Subsets(Family):
    def __init__(self, cuts: Sequence[Subset], view: View) -> None:
        super().__init__(cuts, view)
        self.members = np.column_stack([cut.members for cut in cuts])
        self.memory = np.column_stack([cut.memory for cut in cuts])

    def coefficients(self, batch: Batch) -> Floats:
        return _counts(*batch.paths, self.members.view(np.uint8), self.memory.view(np.uint8))


@kernel
def _counts(first: Longs, rows: Longs, members: Any, memory: Any) -> Floats:
    counts, odd = np.zeros((len(first) - 1, members.shape[1])), np.zeros(members.shape[1], np.uint8)
    for column in range(len(counts)):
        odd[:] = 0
        for row in rows[first[column] : first[column + 1]]:
            for cut in range(len(odd)):
                counts[column, cut] += odd[cut] & members[row, cut]
                odd[cut] = (odd[cut] & memory[row, cut]) ^ members[row, cut]
    return counts


def penalties(duals: CutDuals) -> spprc.SubsetRows | None:
    """Their duals have one sign, whichever the problem's sense."""
    for places, family in duals.table.families:
        if isinstance(family, _Subsets) and (own := np.abs(duals.values[places])).any():
            return spprc.SubsetRows(family.members.T[own > 0], own[own > 0], family.memory.T[own > 0])
    return None
