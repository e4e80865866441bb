"""Crew for whom every pairing costs the same, so that they can share completion bounds in pricing."""

from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import Ints, Month
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.arrays.points import Points
from colgen.engine import Request


class Batch(NamedTuple):
    groups: Ints
    barred: Ints  # the pairings that they may not fly
    member: int  # any one of its crew, who all have the same limits

    def open_parts(self, request: Request) -> list["Batch"]:
        """Its groups that still need lines. One that branching bars from some pairings becomes a batch of its own."""
        groups, excluded = self.groups[request.wanted[self.groups] > 0], request.links.excluded
        apart = np.isin(groups, excluded[:, 1]) if len(excluded) else np.zeros(len(groups), np.bool_)
        own = [
            Batch(np.array([g]), np.append(self.barred, excluded[excluded[:, 1] == g, 0]), self.member)
            for g in groups[apart]
        ]
        return [part for part in (self._replace(groups=groups[~apart]), *own) if len(part.groups)]

    def tag_costs(self, month: Month, points: Points | None, duals: Floats) -> Floats:
        """The cost of each pairing and then, under points, of each day that a pairing is the first to touch."""
        costs = -duals
        if points is not None:
            own, days = slice(*points.first[self.member : self.member + 2]), points.day_off[self.member]
            costs[points.pairing[own]] -= points.amount[own]
            lost = np.cumsum(days)
            last_day = np.minimum(month.last_day, month.days - 1)
            costs = np.concatenate((costs + lost[last_day] - lost[month.first_day], days))
        costs[self.barred] = np.inf
        return costs


def make_batches(month: Month, points: Points | None, crew: Ints) -> list[Batch]:
    """`crew` has one member of each group. The batch with the most crew, which is the longest job, comes first."""
    alike: dict[object, list[int]] = {}
    for group, member in enumerate(crew):
        key = str(month.absences_of(member)), month.may_fly[member].tobytes(), month.limits_of(member)
        alike.setdefault((key, None if points is None else points.signature(member)), []).append(group)
    sizes = np.bincount(month.group)
    ranked = sorted(alike.values(), key=lambda groups: -sizes[groups].sum())
    return [Batch(np.array(groups), _barred(month, crew[groups[0]]), crew[groups[0]]) for groups in ranked]


def _barred(month: Month, member: int) -> Ints:
    return np.flatnonzero(~month.may_fly[member, month.kind] | month.during(month.absences_of(member)))
