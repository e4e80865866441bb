"""The time-space network whose paths are lines.

One network serves all crew: a carry-in is a source of its own, and a vacation forbids the pairings that touch it.
The run of consecutive worked days is part of a node rather than a resource, so that completion bounds see it.
There are three kinds of node besides the sources:

- free[d]: day d begins after a day off. The last of these is the sink.
- waiting[p, r]: the next pairing is p or a later one of the same day, after a run of r days before that day.
- flown[p, r]: p, begun after a run of r days, is over.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import helper, inline, kernel
from colgen.bidlines.arrays.month import DAY, Ints, Month
from colgen.engine.problem import BARRED, Links
from spprc import Network, TerminalCost

CREDITS, BUSY, DEGREE = range(3)
"""The resources. Busy days are the horizon's days less the days off. Those of rolling limits come last."""

_NODES, _ARCS = range(2)


class _Draft(NamedTuple):
    counts: Ints
    arcs: NDArray[np.int32]  # [arc, 3]: tail, head, tag or -1
    use: NDArray[np.float64]  # [arc, resource]
    waiting: Ints  # node numbers, or -1 until an arc needs the node
    flown: Ints
    enterable: Ints  # the first pairing from each one on that can be entered from the time axis
    last_day: int  # of any pairing
    day: Ints  # by node: its own, or the first of its pairing
    tag_days: bool


def build_network(month: Month, crew: Ints, links: Links, terminal: TerminalCost | None) -> tuple[Network, int]:
    """Start k of the network is that of crew member `crew[k]`. Also returns the number of resources.

    An arc that flies a pairing is tagged with it. Without a terminal cost, lines are priced by points, and an arc that
    opens a day of work is tagged with the number of pairings plus that day.
    """
    arcs, use, day = _draw(month, crew, links.successor, links.enter, links.leave, links.forbidden, terminal is None)
    own = DEGREE if links.max_degree is None else DEGREE + 1
    rolling_use, rolling_resets, rolling_limits = _rolling_resources(month, day[arcs[:, :2]], use[:, CREDITS])
    resources = own + len(rolling_limits)
    initial = np.zeros((len(crew), resources))
    initial[:, CREDITS], initial[:, BUSY] = month.base_credits[crew], month.days - month.base_days_off[crew]
    network = Network(
        arcs[:, 0],
        arcs[:, 1],
        0.0,
        np.hstack((use[:, :own], *rolling_use)),
        source=month.days + 1 + np.arange(len(crew)),
        sink=month.days,
        nodes=len(day),
        initial=initial,
        upper=[*[month.max_credits, month.days - month.min_days_off, links.max_degree or 0][:own], *rolling_limits],
        total_lower=np.where(np.arange(resources) == CREDITS, month.min_credits, -np.inf),
        resets=np.hstack((np.zeros((len(arcs), own)), *rolling_resets)) if rolling_limits else None,
        terminal=terminal,
        tags=arcs[:, 2],
    )
    return network, resources


def _rolling_resources(
    month: Month, days: Ints, credits: np.ndarray
) -> tuple[list[np.ndarray], list[np.ndarray], list[int]]:
    """A limit on k days takes k resources: each counts a span, and starts afresh when the next span of its turn begins.

    `days` has each arc's day at its tail and at its head. Spans that reach past the horizon's end add nothing.
    """
    use, resets, limits = [], [], []
    for span, limit in zip(month.rolling_days.tolist(), month.rolling_credits.tolist(), strict=True):
        first = np.arange(min(span, max(1, month.days - span + 1)))
        use.append(np.repeat(credits[:, None], len(first), axis=1))
        resets.append((first - days[:, :1] - 1) % span < days[:, 1:] - days[:, :1])
        limits += [limit] * len(first)
    return use, resets, limits


@kernel
def _draw(
    month: Month, crew: Ints, successor: Ints, enter: Ints, leave: Ints, forbidden: Ints, tag_days: bool
) -> tuple[np.ndarray, np.ndarray, Ints]:
    """The arcs, what they consume, and the day of each node."""
    pairings, last_day, longest_carry = len(month.start), 0, 0
    enterable = np.full(pairings + 1, pairings)
    for p in range(pairings - 1, -1, -1):
        enterable[p] = p if enter[p] != BARRED else enterable[p + 1]
        last_day = max(last_day, month.last_day[p])
    for member in crew:
        longest_carry = max(longest_carry, month.carry_run[member])
    runs = 1 if month.max_run > last_day + longest_carry else min(month.max_run, month.days + longest_carry) + 1
    room = (8 + 2 * len(forbidden)) * pairings * runs + 2 * len(forbidden) * runs + 4 * len(crew) + 2 * month.days
    draft = _Draft(
        np.zeros(2, np.int64),
        np.empty((room, 3), np.int32),
        np.empty((room, 3)),
        np.full((pairings, runs), -1),
        np.full((pairings, runs), -1),
        enterable,
        last_day,
        np.zeros(room + len(crew), np.int64),
        tag_days,
    )
    draft.counts[_NODES] = month.days + 1 + len(crew)
    for day in range(month.days):
        draft.day[day + 1] = day + 1
        _arc(draft, day, day + 1, -1, 0, 0, 0)
        _wait(month, draft, day, day, day * DAY, 0, 1, 0)
    for k, member in enumerate(crew):
        if month.carry_run[member] <= month.max_run:
            run = month.carry_run[member]
            _depart(month, draft, month.days + 1 + k, month.carry_day[member], run, month.free_from[member], 0)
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
    return draft.arcs[: draft.counts[_ARCS]], draft.use[: draft.counts[_ARCS]], draft.day[: draft.counts[_NODES]]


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
        _depart(month, draft, node, day, run, month.ready[p], degree)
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
            node, tail = _new_node(draft, month.first_day[later]), node
            _arc(draft, tail, node, len(month.start) + month.first_day[later], 0, 0, 0)
        _fly(month, draft, node, later, run - 1 + gap if gap <= 1 else 0, min(gap, 1), degree)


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
    if p < len(month.start) and month.first_day[p] == day and run < month.max_run:
        tag = len(month.start) + day if busy and draft.tag_days else -1
        _arc(draft, node, _node(month, draft, draft.waiting, p, run), tag, 0, busy, degree)


@helper
def _fly(month: Month, draft: _Draft, node: int, p: int, run: int, busy: int, degree: int) -> None:
    """`busy` is 1 if the pairing's first day has yet to be counted."""
    if run + month.last_day[p] - month.first_day[p] < month.max_run:
        busy += min(month.last_day[p], month.days - 1) - month.first_day[p]
        _arc(draft, node, _node(month, draft, draft.flown, p, run), p, month.credits[p], busy, degree)


@inline
def _node(month: Month, draft: _Draft, nodes: Ints, p: int, run: int) -> int:
    if run + draft.last_day - month.first_day[p] < month.max_run:
        run = 0  # A run that can never reach the limit is as good as none.
    if nodes[p, run] < 0:
        nodes[p, run] = _new_node(draft, month.first_day[p])
    return nodes[p, run]


@inline
def _new_node(draft: _Draft, day: int) -> int:
    draft.day[draft.counts[_NODES]] = day
    draft.counts[_NODES] += 1
    return draft.counts[_NODES] - 1


@inline
def _arc(draft: _Draft, tail: int, head: int, tag: int, credits: int, busy: int, degree: int) -> None:
    arc = draft.counts[_ARCS]
    draft.arcs[arc, 0], draft.arcs[arc, 1], draft.arcs[arc, 2] = tail, head, tag
    draft.use[arc, CREDITS], draft.use[arc, BUSY], draft.use[arc, DEGREE] = credits, busy, degree
    draft.counts[_ARCS] += 1
