"""The time-space network whose paths are lines.

One network serves all crew with the same limits: each has a source, and pairings that they may not fly are forbidden.
The run of consecutive worked days is part of a node rather than a resource, so that completion bounds see it.
There are three kinds of node besides the sources:

- free[d]: day d begins after a day off. The last of these is the sink.
- waiting[p, r]: the next pairing is p or a later one of the same day, after a run of r days before that day.
- flown[p, r]: p, begun after a run of r days, is over.

The free and waiting nodes form the *time axis*, which spares an arc for each pair of pairings.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import helper, inline, kernel
from colgen.bidlines.arrays.limits import RESTED
from colgen.bidlines.arrays.month import DAY, Ints, Month
from colgen.bidlines.pricing.resources import Layout, Resources, reset_resource, window_resources
from colgen.engine.request import BARRED, Links
from spprc import Network, TerminalCost

CREDITS, BUSY, DEGREE = range(3)
"""The resources. Busy days are the horizon's days less the days off. Those of other limits come last."""

_NODES, _ARCS = range(2)


class _Draft(NamedTuple):
    """The network while it is being built."""

    counts: Ints  # of nodes and of arcs
    arcs: NDArray[np.int32]  # [arc, 3]: tail, head, tag or -1
    use: NDArray[np.float64]  # [arc, resource]
    waiting: Ints  # node numbers, or -1 until an arc needs the node
    flown: Ints
    enterable: Ints  # the first pairing from each one on that can be entered from the time axis
    last_day: int  # of any pairing
    max_run: int
    time: Ints  # by node, as in `Layout`
    owner: Ints
    tag_days: bool


class LineNetwork(NamedTuple):
    network: Network
    resources: int
    exact: bool  # If not, it leaves out some windows of a limit, and a path need not be a legal line.


def build_network(month: Month, crew: Ints, member: int, links: Links, terminal: TerminalCost | None) -> LineNetwork:
    """The network with the limits of `member`. Its start k is that of crew member `crew[k]`.

    An arc that flies a pairing is tagged with it. Without a terminal cost, lines are priced by points, and an arc that
    opens a day of work is tagged with the number of pairings plus that day.
    """
    branching = links.successor, links.enter, links.leave, links.forbidden
    arcs, use, time, owner = _draw(month, crew, month.max_run[member], *branching, terminal is None)
    layout = Layout(arcs[:, 0], arcs[:, 1], time, owner, len(month.start) + crew)
    windows, resets = zip(month.windows.unpacked(), month.windows.most, strict=True), zip(*month.resets, strict=True)
    parts = [
        _own_resources(month, crew, member, use, links.max_degree),
        *(window_resources(month, form, most[member], layout) for form, most in windows),
        *(reset_resource(month, times, most[member], layout) for most, times in resets),
    ]
    consumption, reset, initial, earliest, upper, exact = zip(*parts, strict=True)
    rows, resources = max(map(len, upper)), sum(own.shape[1] for own in upper)
    network = Network(
        arcs[:, 0],
        arcs[:, 1],
        0.0,
        np.hstack(consumption),
        source=month.days + 1 + np.arange(len(crew)),
        sink=month.days,
        nodes=len(time),
        initial=np.hstack(initial),
        earliest=_by_node(earliest, rows),
        upper=_by_node(upper, rows),
        total_lower=np.where(np.arange(resources) == CREDITS, month.min_credits[member], -np.inf),
        resets=np.hstack(reset) if len(parts) > 1 else None,
        terminal=terminal,
        tags=arcs[:, 2],
    )
    return LineNetwork(network, resources, all(exact))


def _own_resources(month: Month, crew: Ints, member: int, use: np.ndarray, max_degree: int | None) -> Resources:
    """CREDITS, BUSY and, if it has a limit, DEGREE."""
    own = slice(DEGREE if max_degree is None else DEGREE + 1)
    initial = np.column_stack((month.base_credits, month.days - month.base_days_off, 0 * month.group))[crew, own]
    upper = np.array([[month.max_credits[member], month.days - month.min_days_off[member], max_degree or 0]])[:, own]
    return Resources(use[:, own], np.zeros_like(use[:, own], np.bool_), initial, np.full(upper.shape, -np.inf), upper)


def _by_node(parts: Sequence[np.ndarray], rows: int) -> np.ndarray:
    """Joins limits by node, or gives one row for all nodes if no part has more."""
    return np.hstack([np.broadcast_to(own, (rows, own.shape[1])) for own in parts]).squeeze()


@kernel
def _draw(
    month: Month, crew: Ints, max_run: int, successor: Ints, enter: Ints, leave: Ints, forbidden: Ints, tag_days: bool
) -> tuple[np.ndarray, np.ndarray, Ints, Ints]:
    """The arcs, what they consume, and the time and the owner of each node."""
    pairings, last_day, longest_carry = len(month.start), 0, 0
    enterable = np.full(pairings + 1, pairings)
    for p in range(pairings - 1, -1, -1):
        enterable[p] = p if enter[p] != BARRED else enterable[p + 1]
        last_day = max(last_day, month.last_day[p])
    for member in crew:
        longest_carry = max(longest_carry, month.carry_run[member])
    runs = 1 if max_run > last_day + longest_carry else min(max_run, month.days + longest_carry) + 1
    leaving = 4 + 3 * len(month.resets.most)  # the most arcs from one node back to the time axis
    room = (4 + leaving + 2 * len(forbidden)) * pairings * runs + 2 * len(forbidden) * runs
    room += leaving * len(crew) + 2 * month.days
    draft = _Draft(
        np.zeros(2, np.int64),
        np.empty((room, 3), np.int32),
        np.empty((room, 3)),
        np.full((pairings, runs), -1),
        np.full((pairings, runs), -1),
        enterable,
        last_day,
        max_run,
        np.zeros(room + len(crew), np.int64),
        np.full(room + len(crew), -1),
        tag_days,
    )
    draft.counts[_NODES] = month.days + 1 + len(crew)
    for day in range(month.days):
        draft.time[day + 1] = (day + 1) * DAY
        _arc(draft, day, day + 1, -1, 0, 0, 0)
        _wait(month, draft, day, day, day * DAY, 0, 1, 0)
    for k, member in enumerate(crew):
        source, run = month.days + 1 + k, month.carry_run[member]
        draft.owner[source] = pairings + member
        if run <= max_run:
            _leave(month, draft, source, month.carry_day[member], run, month.free_from[member], 0)
    axis = np.full(runs, -1)  # The latest waiting node of the day, for each run.
    for p in range(pairings):
        for run in range(runs):
            if p > 0 and month.first_day[p] != month.first_day[p - 1]:
                axis[run] = -1
            if draft.waiting[p, run] >= 0:
                if axis[run] >= 0:
                    _arc(draft, axis[run], draft.waiting[p, run], -1, 0, 0, 0)
                axis[run] = draft.waiting[p, run]
            if axis[run] >= 0 and enter[p] != BARRED:
                _fly(month, draft, axis[run], p, run, 0, enter[p])
            if draft.flown[p, run] >= 0:
                _follow(month, draft, p, run, successor[p], leave[p], enter, forbidden)
    nodes, arcs = draft.counts[_NODES], draft.counts[_ARCS]
    return draft.arcs[:arcs], draft.use[:arcs], draft.time[:nodes], draft.owner[:nodes]


@inline
def _follow(
    month: Month, draft: _Draft, p: int, run: int, successor: int, degree: int, enter: Ints, forbidden: Ints
) -> None:
    """The arcs out of a pairing: back to the time axis, and straight to the next pairing of its cluster.

    The time axis cannot leave out a single successor, so a pairing that has a forbidden one gets an arc to each other.
    """
    node, day = draft.flown[p, run], month.last_day[p]
    run += day - month.first_day[p] + 1
    if successor >= 0 and not _is_forbidden(forbidden, p, successor):
        _connect(month, draft, node, p, run, successor, 0)
    if degree == BARRED:
        return
    if not _is_forbidden(forbidden, p, -1):
        _leave(month, draft, node, day, run, month.ready[p], degree)
        return
    _arc(draft, node, month.days, -1, 0, 0, degree)
    for later in range(p + 1, len(enter)):
        if enter[later] != BARRED and later != successor and not _is_forbidden(forbidden, p, later):
            _connect(month, draft, node, p, run, later, degree + enter[later])


@helper
def _is_forbidden(forbidden: Ints, p: int, later: int) -> bool:
    """A `later` of -1 stands for any."""
    found = False
    for k in range(len(forbidden)):
        found |= forbidden[k, 0] == p and (later < 0 or forbidden[k, 1] == later)
    return found


@helper
def _connect(month: Month, draft: _Draft, node: int, p: int, run: int, later: int, degree: int) -> None:
    if month.start[later] >= month.ready[p]:
        gap = month.first_day[later] - month.last_day[p]
        if gap and draft.tag_days:  # An arc has one tag, so the day needs an arc of its own.
            node, tail = _new_node(draft, month.start[later]), node
            _arc(draft, tail, node, len(month.start) + month.first_day[later], 0, 0, 0)
        _fly(month, draft, node, later, run - 1 + gap if gap <= 1 else 0, min(gap, 1), degree)


@helper
def _leave(month: Month, draft: _Draft, node: int, day: int, run: int, ready: int, degree: int) -> None:
    """Joins the time axis as soon as may be, and again wherever the break has become long enough for a reset."""
    _depart(month, draft, node, day, run, ready, degree)
    for limit in range(len(month.resets.most)):
        rested = month.resets.times[limit, draft.owner[node], RESTED]
        if rested > ready:
            _depart(month, draft, node, day, run, rested, degree)


@helper
def _depart(month: Month, draft: _Draft, node: int, day: int, run: int, ready: int, degree: int) -> None:
    """After work up to `day`, the next pairing starts that day, the next day, or after a day off."""
    ready_day = ready // DAY
    if ready_day == day:
        _wait(month, draft, node, day, ready, run - 1, 0, degree)
    if ready_day <= day + 1:
        _wait(month, draft, node, day + 1, max(ready, (day + 1) * DAY), run, 1, degree)
    else:
        _wait(month, draft, node, ready_day, ready, 0, 1, degree)
    _arc(draft, node, min(max(day + 2, ready_day + 1), month.days), -1, 0, 0, degree)


@helper
def _wait(month: Month, draft: _Draft, node: int, day: int, time: int, run: int, busy: int, degree: int) -> None:
    low, high = 0, len(month.start)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if month.start[middle] < time else (low, middle)
    p = draft.enterable[low]
    if p < len(month.start) and month.first_day[p] == day and run < draft.max_run:
        tag = len(month.start) + day if busy and draft.tag_days else -1
        _arc(draft, node, _node(month, draft, draft.waiting, p, run), tag, 0, busy, degree)


@helper
def _fly(month: Month, draft: _Draft, node: int, p: int, run: int, busy: int, degree: int) -> None:
    """`busy` is 1 if the pairing's first day has yet to be counted."""
    if run + month.last_day[p] - month.first_day[p] < draft.max_run:
        busy += min(month.last_day[p], month.days - 1) - month.first_day[p]
        head = _node(month, draft, draft.flown, p, run)
        draft.owner[head] = p
        _arc(draft, node, head, p, month.credits[p], busy, degree)


@inline
def _node(month: Month, draft: _Draft, nodes: Ints, p: int, run: int) -> int:
    if run + draft.last_day - month.first_day[p] < draft.max_run:
        run = 0  # A run that can never reach the limit is as good as none.
    if nodes[p, run] < 0:
        nodes[p, run] = _new_node(draft, month.start[p])
    return nodes[p, run]


@inline
def _new_node(draft: _Draft, time: int) -> int:
    draft.time[draft.counts[_NODES]] = time
    draft.counts[_NODES] += 1
    return draft.counts[_NODES] - 1


@inline
def _arc(draft: _Draft, tail: int, head: int, tag: int, credits: int, busy: int, degree: int) -> None:
    arc = draft.counts[_ARCS]
    draft.arcs[arc, 0], draft.arcs[arc, 1], draft.arcs[arc, 2] = tail, head, tag
    draft.use[arc, CREDITS], draft.use[arc, BUSY], draft.use[arc, DEGREE] = credits, busy, degree
    draft.counts[_ARCS] += 1
