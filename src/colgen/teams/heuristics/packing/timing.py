"""Where a job fits in time. A team's jobs may slide, between the jobs of other teams that they are linked to."""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.arrays import Ints
from colgen.kernels.rng import Rng, below
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.board import WAITING, Board, move_job
from colgen.teams.heuristics.packing.params import INSERTION
from colgen.teams.model import DAY


class Timing(NamedTuple):
    deadline: Ints  # by priority
    # Scratch.
    stack: Ints
    table: Ints  # [4, position]: a team's jobs in order, and their releases, dues and earliest starts


def new_timing() -> Timing:
    return Timing(np.zeros(4, np.int32), np.zeros((INSERTION.depth, 2), np.int32), np.zeros((4, DAY + 2), np.int32))


@inline
def release(work: Workload, board: Board, timing: Timing, job: int, slot: int) -> int:
    """The earliest start, leaving time for waiting predecessors. Direct ones in the slot do not count."""
    time, lag, seen, pushed = 0, 0, 0, 0
    while True:
        for link in range(work.before.first[job], work.before.first[job + 1]):
            other = work.before.job[link]
            if board.start[other] >= 0:
                if lag or board.slot[other] != slot:
                    time = max(time, board.start[other] + work.duration[other] + lag)
            elif pushed < INSERTION.depth:
                timing.stack[pushed, 0], timing.stack[pushed, 1] = other, lag + work.duration[other]
                pushed += 1
        time = max(time, lag)
        if seen == pushed:
            return time
        job, lag, seen = timing.stack[seen, 0], timing.stack[seen, 1], seen + 1


@inline
def due(work: Workload, board: Board, timing: Timing, job: int, slot: int) -> int:
    """The latest end, likewise."""
    time, lag, seen, pushed = len(board.top) * DAY, 0, 0, 0
    while True:
        for link in range(work.after.first[job], work.after.first[job + 1]):
            other = work.after.job[link]
            if board.start[other] >= 0:
                if lag or board.slot[other] != slot:
                    time = min(time, board.start[other] - lag)
            elif board.start[other] == WAITING and pushed < INSERTION.depth:
                timing.stack[pushed, 0], timing.stack[pushed, 1] = other, lag + work.duration[other]
                pushed += 1
        time = min(time, timing.deadline[work.priority[job]] - lag)
        if seen == pushed:
            return time
        job, lag, seen = timing.stack[seen, 0], timing.stack[seen, 1], seen + 1


@helper
def window(work: Workload, board: Board, timing: Timing, job: int, slot: int) -> tuple[int, int]:
    return release(work, board, timing, job, slot), due(work, board, timing, job, slot)


@helper
def fit(work: Workload, board: Board, timing: Timing, rng: Rng, job: int, slot: int, place: bool) -> bool:
    """Whether the job fits in the slot's day. With `place` it is put there, at a random position among those."""
    table, count = timing.table, _read_sequence(work, board, timing, slot)
    day_start = slot // board.width * DAY
    first, last = window(work, board, timing, job, slot)
    first, last = max(first, day_start), min(last, day_start + DAY)
    least, most = _positions(work, timing, job, count)
    end = day_start
    for k in range(count):
        table[3, k] = max(end, table[1, k])
        end = table[3, k] + work.duration[table[0, k]]
    chosen, choices, latest = -1, 0, day_start + DAY
    for k in range(count, least - 1, -1):
        begin = max(first, table[3, k - 1] + work.duration[table[0, k - 1]] if k else day_start)
        if k <= most and begin + work.duration[job] <= min(last, latest):
            choices += 1
            chosen = k if below(rng, choices) == 0 else chosen
        if k:
            latest = min(latest, table[2, k - 1]) - work.duration[table[0, k - 1]]
    if place and chosen >= 0:
        for k in range(count, chosen, -1):
            table[0, k], table[1, k], table[2, k] = table[0, k - 1], table[1, k - 1], table[2, k - 1]
        table[0, chosen], table[1, chosen], table[2, chosen] = job, first, last
        _set_starts(work, board, timing, slot, count + 1, below(rng, count + 2))
    return chosen >= 0


@inline
def _read_sequence(work: Workload, board: Board, timing: Timing, slot: int) -> int:
    """A job may always stay where it is."""
    table, count, job = timing.table, 0, board.first_job[slot]
    while job >= 0:
        at = count
        while at and board.start[table[0, at - 1]] > board.start[job]:
            table[0, at], at = table[0, at - 1], at - 1
        table[0, at], count, job = job, count + 1, board.next_job[job]
    for k in range(count):
        job = table[0, k]
        first, last = 0, timing.deadline[work.priority[job]]
        if work.before.first[job] + work.after.first[job] < work.before.first[job + 1] + work.after.first[job + 1]:
            first, last = window(work, board, timing, job, slot)
        table[1, k], table[2, k] = min(first, board.start[job]), max(last, board.start[job] + work.duration[job])
    return count


@inline
def _positions(work: Workload, timing: Timing, job: int, count: int) -> tuple[int, int]:
    """After its predecessors in the line, and before its successors."""
    least, most = 0, count
    for k in range(count):
        for link in range(work.before.first[job], work.before.first[job + 1]):
            least = k + 1 if work.before.job[link] == timing.table[0, k] else least
        for link in range(work.after.first[job], work.after.first[job + 1]):
            most = min(most, k) if work.after.job[link] == timing.table[0, k] else most
    return least, most


@inline
def _set_starts(work: Workload, board: Board, timing: Timing, slot: int, count: int, early: int) -> None:
    """So many jobs start as early as they can, and the others as late."""
    table, time = timing.table, slot // board.width * DAY
    latest = time + DAY
    for k in range(early):
        table[3, k] = max(time, table[1, k])
        time = table[3, k] + work.duration[table[0, k]]
    for k in range(count - 1, early - 1, -1):
        latest = table[3, k] = min(latest, table[2, k]) - work.duration[table[0, k]]
    for k in range(count):
        if board.start[table[0, k]] != table[3, k]:
            move_job(work, board, table[0, k], table[3, k], slot)
