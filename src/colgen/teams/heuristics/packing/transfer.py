"""From a schedule to a board, and back."""

import numpy as np

from cachedjit import hot_kernel
from colgen.kernels.arrays import Ints
from colgen.teams.arrays.skills import copy_row
from colgen.teams.arrays.workload import Schedule, Workload
from colgen.teams.heuristics.packing.board import NOWHERE, SPENT, WAITING, Board, commit, enter, join
from colgen.teams.heuristics.packing.staffing import trim
from colgen.teams.model import DAY


@hot_kernel
def load(work: Workload, board: Board, schedule: Schedule, deadline: Ints) -> None:
    """Fills the board from a schedule, whose jobs may wait or be deferred. A job that ends too late is made to wait."""
    for day in range(len(board.top)):
        for slot in range(day * board.width, day * board.width + (board.top[day] or board.width)):
            board.first_job[slot] = board.first_member[slot] = -1
            board.size[slot], board.load[slot], board.price[slot] = 0, 0, 0.0
            copy_row(board.need, slot, board.skill, len(work.skill))
            copy_row(board.have, slot, board.skill, len(work.skill))
        board.top[day] = 1
        for technician in range(len(work.skill)):
            team = schedule.team_of[day, technician] if day < len(schedule.team_of) else 0
            board.slot_of[day, technician], board.top[day] = NOWHERE, max(board.top[day], team + 1)
            if day >= len(work.present) or work.present[day, technician]:
                join(board, day, technician, day * board.width + team)
    board.counts[SPENT] = board.bag_size[0] = board.bag_size[1] = board.bag_size[2] = 0
    for job in range(len(work.duration)):
        start, slot = schedule.start[job], NOWHERE
        if start >= 0 and start + work.duration[job] > deadline[work.priority[job]]:
            start = WAITING
        if start >= 0:
            day = start // DAY
            slot, board.top[day] = day * board.width + schedule.team[job], max(board.top[day], schedule.team[job] + 1)
        enter(work, board, job, start, slot)
    for day in range(len(board.top)):
        for slot in range(day * board.width, day * board.width + board.top[day]):
            trim(board, slot)
            commit(board)


def unload(work: Workload, board: Board) -> Schedule:
    """The board's schedule, with every job as early as its team's order and its predecessors allow."""
    start, days = board.start.copy(), max(0, int(board.start.max(initial=-1)) // DAY + 1)
    _shift_left(work, board, start, np.argsort(start).astype(np.int32), np.zeros(days * board.width, np.int32))
    team_of = np.maximum(board.slot_of[:days], 0) % np.int32(board.width)
    return Schedule(start, board.slot % np.int32(board.width), team_of)


@hot_kernel
def _shift_left(work: Workload, board: Board, start: Ints, order: Ints, busy_until: Ints) -> None:
    for job in order:
        if start[job] >= 0:
            time = max(start[job] // DAY * DAY, busy_until[board.slot[job]])
            for link in range(work.before.first[job], work.before.first[job + 1]):
                other = work.before.job[link]
                time = max(time, start[other] + work.duration[other] if start[other] >= 0 else start[job])
            start[job], busy_until[board.slot[job]] = time, time + work.duration[job]
