"""Crew for whom every pairing costs the same, so that their searches can share completion bounds."""

from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import Ints, Month
from colgen.bidlines.arrays.objective import Floats, Points
from colgen.engine import Request


class CrewBatch(NamedTuple):
    groups: Ints
    barred: Ints  # the pairings that they may not fly
    member: int  # any one of its crew
    limits: object  # equal for batches that can share a network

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


class Batches:
    def __init__(self, month: Month, points: Points | None, crew: Ints) -> None:
        """`crew` has one member of each group."""
        alike: dict[object, list[int]] = {}
        for group, member in enumerate(crew):
            key = str(month.absences_of(member)), month.may_fly[member].tobytes(), month.limits_of(member)
            alike.setdefault((key, None if points is None else points.signature(member)), []).append(group)
        sizes, self._number = np.bincount(month.group), np.empty(len(crew), np.int64)  # of each group's batch
        ranked = sorted(alike.values(), key=lambda groups: -sizes[groups].sum())
        self._all = [_batch(month, np.array(groups), crew[groups[0]]) for groups in ranked]
        for number, groups in enumerate(ranked):
            self._number[groups] = number

    def wanted(self, request: Request) -> list[CrewBatch]:
        """With the groups that still need lines. The batch with the most crew, which is the longest job, comes first.

        A group that branching bars from some pairings becomes a batch of its own.
        """
        excluded, sharing = request.links.excluded, request.wanted > 0
        apart = np.unique(excluded[sharing[excluded[:, 1]], 1])
        sharing[apart] = False
        batches = [self._all[number] for number in np.unique(self._number[sharing])]
        batches = [batch._replace(groups=batch.groups[sharing[batch.groups]]) for batch in batches]
        for group in apart:
            batch = self._all[self._number[group]]
            barred = np.append(batch.barred, excluded[excluded[:, 1] == group, 0])
            batches.append(batch._replace(groups=np.array([group]), barred=barred))
        return batches


def _batch(month: Month, groups: Ints, member: int) -> CrewBatch:
    barred = np.flatnonzero(~month.may_fly[member, month.kind] | month.during(month.absences_of(member)))
    return CrewBatch(groups, barred, member, month.limits_of(member))
