"""Where a job fits in time. A team's jobs may shift to make room, within the windows that other teams' jobs leave."""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.arrays import Ints
from colgen.kernels.rng import Rng, below
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.board import WAITING, Board, move_job
from colgen.teams.heuristics.packing.params import INSERTION
from colgen.teams.model import DAY

JOB, RELEASE, DUE, START = range(4)  # the rows of Timing.table


class Timing(NamedTuple):
    deadline: Ints  # by priority
    stack: Ints  # scratch: the jobs that a walk along precedences has reached, and their time from its first job
    table: Ints  # scratch, [row, position]: a team's jobs in order, and their times


def new_timing() -> Timing:
    return Timing(np.zeros(4, np.int32), np.zeros((INSERTION.depth, 2), np.int32), np.zeros((4, DAY + 2), np.int32))


@inline
def release(work: Workload, board: Board, timing: Timing, job: int, slot: int) -> int:
    """The earliest start, which leaves time for predecessors that still wait.

    Direct predecessors in `slot` are left out, since they can shift with the job.
    """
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
    """The latest end, from the deadlines and the successors, in the same way as `release`."""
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
    """Whether the job fits into the slot's sequence. With `place` it is put at a random one of the places that fit."""
    table, count = timing.table, _read_sequence(work, board, timing, slot)
    day_start = slot // board.width * DAY
    first, last = window(work, board, timing, job, slot)
    first, last = max(first, day_start), min(last, day_start + DAY)
    least, most = _positions(work, timing, job, count)
    end = day_start
    for k in range(count):
        table[START, k] = max(end, table[RELEASE, k])
        end = table[START, k] + work.duration[table[JOB, k]]
    chosen, choices, latest = -1, 0, day_start + DAY
    for k in range(count, least - 1, -1):
        begin = max(first, table[START, k - 1] + work.duration[table[JOB, k - 1]] if k else day_start)
        if k <= most and begin + work.duration[job] <= min(last, latest):
            choices += 1
            chosen = k if below(rng, choices) == 0 else chosen
        if k:
            latest = min(latest, table[DUE, k - 1]) - work.duration[table[JOB, k - 1]]
    if place and chosen >= 0:
        for k in range(count, chosen, -1):
            for row in (JOB, RELEASE, DUE):
                table[row, k] = table[row, k - 1]
        table[JOB, chosen], table[RELEASE, chosen], table[DUE, chosen] = job, first, last
        _set_starts(work, board, timing, slot, count + 1, below(rng, count + 2))
    return chosen >= 0


@inline
def _read_sequence(work: Workload, board: Board, timing: Timing, slot: int) -> int:
    """Fills the table with the slot's jobs, and returns their number. A job's window includes where it is now."""
    table, count, job = timing.table, 0, board.first_job[slot]
    while job >= 0:
        at = count
        while at and board.start[table[JOB, at - 1]] > board.start[job]:
            table[JOB, at], at = table[JOB, at - 1], at - 1
        table[JOB, at], count, job = job, count + 1, board.next_job[job]
    for k in range(count):
        job = table[JOB, k]
        first, last = 0, timing.deadline[work.priority[job]]
        if work.before.first[job] + work.after.first[job] < work.before.first[job + 1] + work.after.first[job + 1]:
            first, last = window(work, board, timing, job, slot)
        table[RELEASE, k] = min(first, board.start[job])
        table[DUE, k] = max(last, board.start[job] + work.duration[job])
    return count


@inline
def _positions(work: Workload, timing: Timing, job: int, count: int) -> tuple[int, int]:
    """The first and last positions in the table that are after the job's predecessors and before its successors."""
    least, most = 0, count
    for k in range(count):
        for link in range(work.before.first[job], work.before.first[job + 1]):
            least = k + 1 if work.before.job[link] == timing.table[JOB, k] else least
        for link in range(work.after.first[job], work.after.first[job + 1]):
            most = min(most, k) if work.after.job[link] == timing.table[JOB, k] else most
    return least, most


@inline
def _set_starts(work: Workload, board: Board, timing: Timing, slot: int, count: int, early: int) -> None:
    """Starts the table's first `early` jobs as early as they can, and the others as late."""
    table, time = timing.table, slot // board.width * DAY
    latest = time + DAY
    for k in range(early):
        table[START, k] = max(time, table[RELEASE, k])
        time = table[START, k] + work.duration[table[JOB, k]]
    for k in range(count - 1, early - 1, -1):
        latest = table[START, k] = min(latest, table[DUE, k]) - work.duration[table[JOB, k]]
    for k in range(count):
        if board.start[table[JOB, k]] != table[START, k]:
            move_job(work, board, table[JOB, k], table[START, k], slot)
