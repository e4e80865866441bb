"""Where a job fits in time. A team's jobs may slide, between the jobs of other teams that they are linked to."""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.arrays import Ints
from colgen.kernels.rng import Rng, below
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.board import WAITING, Board, move_job
from colgen.teams.model import DAY

_DEPTH = 24  # the most waiting jobs that a window looks through


class Clock(NamedTuple):
    deadline: Ints  # by priority
    # Scratch.
    stack: Ints
    line: Ints  # [4, position]: a team's jobs in order, and their releases, dues and earliest starts


def new_clock() -> Clock:
    return Clock(np.zeros(4, np.int32), np.zeros((_DEPTH, 2), np.int32), np.zeros((4, DAY + 2), np.int32))


@inline
def release(work: Workload, board: Board, clock: Clock, job: int, slot: int) -> int:
    """The earliest start, leaving time for waiting predecessors. Direct ones in the slot do not count."""
    time, lag, seen, pushed = 0, 0, 0, 0
    while True:
        for link in range(work.before.first[job], work.before.first[job + 1]):
            other = work.before.job[link]
            if board.start[other] >= 0:
                if lag or board.slot[other] != slot:
                    time = max(time, board.start[other] + work.duration[other] + lag)
            elif pushed < _DEPTH:
                clock.stack[pushed, 0], clock.stack[pushed, 1] = other, lag + work.duration[other]
                pushed += 1
        time = max(time, lag)
        if seen == pushed:
            return time
        job, lag, seen = clock.stack[seen, 0], clock.stack[seen, 1], seen + 1


@inline
def due(work: Workload, board: Board, clock: Clock, job: int, slot: int) -> int:
    """The latest end, likewise."""
    time, lag, seen, pushed = len(board.top) * DAY, 0, 0, 0
    while True:
        for link in range(work.after.first[job], work.after.first[job + 1]):
            other = work.after.job[link]
            if board.start[other] >= 0:
                if lag or board.slot[other] != slot:
                    time = min(time, board.start[other] - lag)
            elif board.start[other] == WAITING and pushed < _DEPTH:
                clock.stack[pushed, 0], clock.stack[pushed, 1] = other, lag + work.duration[other]
                pushed += 1
        time = min(time, clock.deadline[work.priority[job]] - lag)
        if seen == pushed:
            return time
        job, lag, seen = clock.stack[seen, 0], clock.stack[seen, 1], seen + 1


@helper
def window(work: Workload, board: Board, clock: Clock, job: int, slot: int) -> tuple[int, int]:
    return release(work, board, clock, job, slot), due(work, board, clock, job, slot)


@helper
def fit(work: Workload, board: Board, clock: Clock, rng: Rng, job: int, slot: int, place: bool) -> bool:
    """Whether the job fits in the slot's day. With `place` it is put there, at a random position among those."""
    line, count = clock.line, _line_up(work, board, clock, slot)
    dawn = slot // board.width * DAY
    first, last = window(work, board, clock, job, slot)
    first, last = max(first, dawn), min(last, dawn + DAY)
    least, most = _positions(work, clock, job, count)
    end = dawn
    for k in range(count):
        line[3, k] = max(end, line[1, k])
        end = line[3, k] + work.duration[line[0, k]]
    chosen, choices, latest = -1, 0, dawn + DAY
    for k in range(count, least - 1, -1):
        begin = max(first, line[3, k - 1] + work.duration[line[0, k - 1]] if k else dawn)
        if k <= most and begin + work.duration[job] <= min(last, latest):
            choices += 1
            chosen = k if below(rng, choices) == 0 else chosen
        if k:
            latest = min(latest, line[2, k - 1]) - work.duration[line[0, k - 1]]
    if place and chosen >= 0:
        for k in range(count, chosen, -1):
            line[0, k], line[1, k], line[2, k] = line[0, k - 1], line[1, k - 1], line[2, k - 1]
        line[0, chosen], line[1, chosen], line[2, chosen] = job, first, last
        _lay_out(work, board, clock, slot, count + 1, below(rng, count + 2))
    return chosen >= 0


@inline
def _line_up(work: Workload, board: Board, clock: Clock, slot: int) -> int:
    """A job may always stay where it is."""
    line, count, job = clock.line, 0, board.first_job[slot]
    while job >= 0:
        at = count
        while at and board.start[line[0, at - 1]] > board.start[job]:
            line[0, at], at = line[0, at - 1], at - 1
        line[0, at], count, job = job, count + 1, board.next_job[job]
    for k in range(count):
        job = line[0, k]
        first, last = 0, clock.deadline[work.priority[job]]
        if work.before.first[job] + work.after.first[job] < work.before.first[job + 1] + work.after.first[job + 1]:
            first, last = window(work, board, clock, job, slot)
        line[1, k], line[2, k] = min(first, board.start[job]), max(last, board.start[job] + work.duration[job])
    return count


@inline
def _positions(work: Workload, clock: Clock, job: int, count: int) -> tuple[int, int]:
    """After its predecessors in the line, and before its successors."""
    least, most = 0, count
    for k in range(count):
        for link in range(work.before.first[job], work.before.first[job + 1]):
            least = k + 1 if work.before.job[link] == clock.line[0, k] else least
        for link in range(work.after.first[job], work.after.first[job + 1]):
            most = min(most, k) if work.after.job[link] == clock.line[0, k] else most
    return least, most


@inline
def _lay_out(work: Workload, board: Board, clock: Clock, slot: int, count: int, early: int) -> None:
    """So many jobs start as early as they can, and the others as late."""
    line, time = clock.line, slot // board.width * DAY
    latest = time + DAY
    for k in range(early):
        line[3, k] = max(time, line[1, k])
        time = line[3, k] + work.duration[line[0, k]]
    for k in range(count - 1, early - 1, -1):
        latest = line[3, k] = min(latest, line[2, k]) - work.duration[line[0, k]]
    for k in range(count):
        if board.start[line[0, k]] != line[3, k]:
            move_job(work, board, line[0, k], line[3, k], slot)
