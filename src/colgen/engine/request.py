"""What the engine asks of a pricer, and the answer."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import spprc
from colgen.engine.batch import Batch, Columns, check_places
from colgen.engine.column import Column
from colgen.engine.cutting.cut import steps_of
from colgen.engine.cutting.subset_rows import penalties
from colgen.engine.cutting.table import Coefficients, CutDuals, CutTable
from colgen.engine.view import NO_VIEW, View
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats, Longs

BARRED = -1
_REMEMBERED = 200_000  # columns of the lists that `net_costs` has been given


def no_pairs() -> Longs:
    return np.empty((0, 2), np.int64)


@dataclass(frozen=True, eq=False)
class Links:
    """The partition and the branching decisions, as they bear on pricing. `degrees` puts them together.

    Attributes:
        successor: By task, the next one in its cluster, or -1. A column may always go straight on to that.
        enter: By task, what it adds to a column's degree of incompatibility to reach it in any other way, or BARRED.
            Any row that fixed columns have used up is BARRED here and in `leave`.
        leave: Likewise, to go on from it in any other way.
        max_degree: Columns of a higher degree are not wanted. None if there is no limit.
        forbidden: A row for each two tasks that must not follow each other.
        excluded: A row for each task and group that must not cover it.
        together: A row for each two tasks of which a column must have both or neither.
        apart: A row for each two tasks of which it must not have both.
    """

    successor: Longs
    enter: Longs
    leave: Longs
    max_degree: int | None
    forbidden: Longs = field(default_factory=no_pairs)
    excluded: Longs = field(default_factory=no_pairs)
    together: Longs = field(default_factory=no_pairs)
    apart: Longs = field(default_factory=no_pairs)

    def degrees(self, before: ArrayLike, after: ArrayLike, group: int = 0) -> Floats:
        """What steps from one row to the next add to a column's degree of incompatibility.

        Args:
            before: The row at which each step starts, or -1 for the column's start.
            after: The row at which it ends, or -1 for the column's end.
            group: The column's group.

        Returns:
            A number for each step, which is infinite if branching bars it.
        """
        before, after = np.asarray(before), np.asarray(after)
        leave, enter = (np.append(np.where(part == BARRED, np.inf, part), 0.0) for part in (self.leave, self.enter))
        straight = (after >= 0) & (np.append(self.successor, -1)[before] == after)
        degrees = np.where(straight, 0.0, leave[before] + enter[after])
        for first, second in self.forbidden:
            degrees[(before == first) & (after == second)] = np.inf
        degrees[np.isin(after, self.excluded[self.excluded[:, 1] == group, 0])] = np.inf
        return degrees

    def succession(self) -> spprc.Succession:
        """The same rules for an `spprc.SegmentNetwork` whose first tags are the rows. It leaves out `excluded`.

        Returns:
            What its `solve` takes as `succession`.
        """
        enter, leave = (np.where(part == BARRED, np.inf, part) for part in (self.enter, self.leave))
        return spprc.Succession(self.successor, enter, leave, self.max_degree, self.forbidden)


def barred_rows(links: Links, group: int) -> Flags:
    """Those that are used up, or excluded for this group."""
    barred = links.enter == BARRED
    barred[links.successor[links.successor >= 0]] = False
    barred[links.excluded[links.excluded[:, 1] == group, 0]] = True
    return barred


def keeps_pairs(batch: Batch, together: Longs, apart: Longs) -> Flags:
    """Which columns respect Ryan and Foster's decisions."""
    keeps, owner = np.full(batch.size, True), batch.paths.owner
    for pairs, barred in ((together, 1), (apart, 2)):
        for pair in pairs.tolist():
            has = [np.bincount(owner[batch.paths.tasks == row], minlength=batch.size).clip(max=1) for row in pair]
            keeps &= has[0] + has[1] != barred
    return keeps


@dataclass(frozen=True, eq=False)
class Request:
    """What a pricer is asked: columns whose net cost, their cost less the duals of their rows, is under a threshold.

    If the problem is maximised, they are wanted if it is over the threshold.

    Attributes:
        duals: By row.
        thresholds: By group. A column whose net cost is under it has a negative reduced cost.
        wanted: By group, how many columns the solution can still take; 0 for a group that is closed.
        links: The partition and the branching decisions.
        level: The effort, from 0 to the problem's `levels` - 1.
        stop: Returns true once the time is up or the user has interrupted.
        cuts: Each cut whose dual is not zero, as a pair of the `Cut` and that dual. A net cost is less these too.
    """

    duals: Floats
    thresholds: Floats
    wanted: Floats
    links: Links
    level: int
    stop: Callable[[], bool]
    cuts: CutDuals = field(default=CutDuals(CutTable(NO_VIEW), np.empty(0)), repr=False)

    @property
    def _view(self) -> View:
        return self.cuts.table.view

    def dual(self, row: Hashable) -> float:
        """Returns the dual of the `row` with this name."""
        return float(self.duals[self._view.rows.number(row, "request.dual")])

    def threshold(self, group: Hashable) -> float:
        """Returns the threshold of the `group` with this name."""
        return float(self.thresholds[self._view.groups.number(group, "request.threshold")])

    def duals_for(self, group: Hashable) -> Floats:
        """Returns `duals`, with what the cuts on `rows` add to them for this `group`."""
        return group_duals(self, self._view.groups.number(group, "request.duals_for"))

    def step_duals(self, before: ArrayLike, after: ArrayLike) -> Floats:
        """What the cuts on `steps`, and the capacity cuts, take off the net cost of steps from one row to the next.

        Args:
            before: The number of the row at which each step starts, or -1 for the column's start.
            after: That at which it ends, or -1 for the column's end.

        Returns:
            A number for each step.
        """
        before, after = np.broadcast_arrays(before, after)
        ends, total = [np.array(end, np.int64).ravel() for end in (before, after)], np.zeros(before.size)
        for places, family in self.cuts.table.families:
            total += family.step_duals(self.cuts.values[places], *ends)
        return total.reshape(before.shape)

    def subset_rows(self) -> spprc.SubsetRows | None:
        """Returns the subset-row cuts for an `spprc.Network` whose tags are the rows, or None without any."""
        return penalties(self.cuts)

    def net_costs(self, columns: Sequence[Column] | Columns) -> Floats:
        """Takes every dual, cut and link into account, for a pricer that can list its columns.

        Args:
            columns: Any of the problem's. It is far quicker on the same objects as before, which must not have changed.

        Returns:
            The net cost of each. For one that the links bar, it is infinitely bad.
        """
        view, table = self._view, self.cuts.table
        own = tuple(columns) if isinstance(columns, list | tuple) else None
        key = own and tuple(map(id, own))
        if (known := view.lists.get(key)) is None:
            batch = view.inward(columns, "request.net_costs")
            check_places(batch, len(view.rows.all), len(view.groups.all))
            known = own, batch, Coefficients(CutTable(view), None)
            if sum(map(len, list(view.lists))) > _REMEMBERED:
                view.lists.clear()
        batch, in_cuts = known[1], known[2].in_table(table, known[1])
        if own:
            view.lists[key] = own, batch, in_cuts  # It holds the columns, so no others can get their addresses.
        paid = np.bincount(batch.paths.owner, batch.weights * self.duals[batch.paths.tasks], batch.size)
        costs = view.turned(np.where(allowed_by(self.links, batch), batch.cost, np.inf))
        return costs - paid - in_cuts.paid(self.cuts.values)


def group_duals(request: Request, group: int) -> Floats:
    duals = request.duals.copy()
    for cut, dual in request.cuts.rows():
        for (row, own), weight in cut.rows.items():
            duals[row] += dual * weight * (own == group)
    return duals


def scaled(request: Request, factor: float) -> Request:
    """With all its duals and thresholds times this factor."""
    duals, thresholds = factor * request.duals + 0.0, factor * request.thresholds + 0.0
    return replace(request, duals=duals, thresholds=thresholds, cuts=request.cuts.scaled(factor))


def allowed_by(links: Links, batch: Batch) -> Flags:
    """Which columns they allow."""
    (owner, before, after), rows = steps_of(batch), len(links.enter)
    degrees = replace(links, excluded=no_pairs()).degrees(before, after)
    degrees[(after >= 0) & np.isin(batch.group[owner] * rows + after, links.excluded @ [1, rows])] = np.inf
    most = np.finfo(float).max if links.max_degree is None else links.max_degree
    return (np.bincount(owner, degrees, batch.size) <= most) & keeps_pairs(batch, links.together, links.apart)


class Priced(NamedTuple):
    """A pricer's answer.

    Attributes:
        columns: Any number, in any order, as a list or as `Columns`. The engine drops those that are of no use.
        bounds: By group, at most the net cost of every column that the links allow, or at least that if the problem is
            maximised. It may be a dictionary. A heuristic leaves it out.
    """

    columns: Sequence[Column] | Columns
    bounds: ArrayLike | Mapping[Any, float] | None = None


def pricers_bounds(priced: object, groups: int) -> Floats | None:
    if not isinstance(priced, Priced):
        raise InputError(f"the pricer returned {priced!r:.60}, but must return Priced(columns, bounds)")
    if priced.bounds is None:
        return None
    try:
        own = priced.bounds
        if isinstance(own, Mapping) and set(own) <= set(range(groups)):
            own = [own.get(group, -np.inf) for group in range(groups)]
        given = np.asarray(own).reshape(-1)
        bounds = given.astype(float) if given.dtype.kind in "iufO" else np.empty(0)
    except (TypeError, ValueError, OverflowError):
        bounds = np.empty(0)
    if len(bounds) != groups or np.isnan(bounds).any():
        raise InputError(
            f"the pricer's bounds are {priced.bounds!r:.60}, but must be a number for each of the {groups} groups"
        )
    return bounds
