"""The board: a partial schedule, with a log of moves of jobs and technicians by which they can be undone.

A slot is a team of one day, numbered `day * width + team`. Each day's first slot holds the technicians who are free.
Placed jobs never overlap or break a precedence; a team may lack skills only in the middle of a round.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.arrays import Counts, Flags, Floats, Ints, Longs
from colgen.teams.arrays.skills import add_row, copy_row, raise_row, subtract_row
from colgen.teams.arrays.workload import OUTSOURCED, Workload
from colgen.teams.heuristics.packing.params import COST
from colgen.teams.model import DAY

WAITING, DEFERRED = -2, -3
"""Like OUTSOURCED, these states stand in place of a start. A waiting job must be placed to meet the deadlines. A
deferred one belongs to a priority that has no deadline yet."""
NOWHERE = -1
LOGGED, TOUCHED, SPENT = range(3)  # the entries of Board.counts: moves logged, slots touched, budget spent
LOG_ROOM = 1 << 15


class Board(NamedTuple):
    width: int  # slots in a day
    counts: Longs
    # By job.
    start: Ints
    slot: Ints
    next_job: Ints  # the links of its slot's list of jobs, which has no order and ends with -1
    rank: Ints  # its place in its row of `bags`, if it has no slot
    bags: Ints  # [state, rank]: the outsourced, waiting and deferred jobs. States are negative, so count from the end.
    bag_size: Ints
    # By day and technician.
    slot_of: Ints  # NOWHERE on a day off
    next_member: Ints  # the links of the slot's list of members
    # By slot.
    first_job: Ints
    first_member: Ints
    size: Ints  # members
    load: Ints  # the durations of its jobs
    price: Floats  # the wages of its members
    need: Counts  # by skill, the most that any of its jobs needs
    have: Counts  # by skill, the members who have it. The last row is scratch.
    top: Ints  # by day: no slot from this one on has been used
    # By technician, and one more for nobody.
    skill: Counts
    wage: Floats
    # The changes since the last `commit`, and the slots that they have touched with their costs before.
    log: Ints  # rows of (job, old start, old slot), or of (-1 - technician, day, old slot)
    touched: Ints
    is_touched: Flags
    old_cost: Floats


def new_board(work: Workload, days: int, wage: Floats) -> Board:
    """It means nothing until `transfer.load` has filled it."""
    (jobs, skills), technicians = work.need.shape, len(work.skill)
    width = min(jobs, technicians + int((~work.need.any(axis=1)).sum())) + 1
    slots = days * width

    def ints(*shape: int) -> Ints:
        return np.zeros(shape, np.int32)

    return Board(
        width=width,
        counts=np.zeros(3, np.int64),
        start=ints(jobs),
        slot=ints(jobs),
        next_job=ints(jobs),
        rank=ints(jobs),
        bags=ints(3, jobs),
        bag_size=ints(3),
        slot_of=ints(days, technicians),
        next_member=ints(days, technicians),
        first_job=ints(slots),
        first_member=ints(slots),
        size=ints(slots),
        load=ints(slots),
        price=np.zeros(slots),
        need=np.zeros((slots, skills), np.int16),
        have=np.zeros((slots + 1, skills), np.int16),
        top=ints(days),
        skill=np.pad(work.skill, ((0, 1), (0, 0))),
        wage=np.append(wage, 0.0),
        log=ints(LOG_ROOM, 3),
        touched=ints(slots),
        is_touched=np.zeros(slots, np.bool_),
        old_cost=np.zeros(slots),
    )


@inline
def cost_share(load: int) -> float:
    """The share of its members' wages that a team with this load costs."""
    idle = 1.0 - load / DAY
    return 1.0 - COST.idle_discount * idle * idle if load else 0.0


@inline
def slot_cost(board: Board, slot: int) -> float:
    return board.price[slot] * cost_share(board.load[slot])


@inline
def _touch(board: Board, slot: int) -> None:
    if not board.is_touched[slot]:
        board.is_touched[slot], board.old_cost[slot] = True, slot_cost(board, slot)
        board.touched[board.counts[TOUCHED]] = slot
        board.counts[TOUCHED] += 1


@inline
def _log(board: Board, who: int, what: int, where: int) -> None:
    at = board.counts[LOGGED]
    board.log[at, 0], board.log[at, 1], board.log[at, 2] = who, what, where
    board.counts[LOGGED] += 1


@helper
def move_technician(board: Board, day: int, technician: int, slot: int) -> None:
    old = board.slot_of[day, technician]
    _touch(board, old)
    _touch(board, slot)
    _log(board, -1 - technician, day, old)
    _reassign(board, day, technician, slot)


@inline
def _reassign(board: Board, day: int, technician: int, slot: int) -> None:
    old, after = board.slot_of[day, technician], board.next_member[day, technician]
    member = board.first_member[old]
    if member == technician:
        board.first_member[old] = after
    else:
        while board.next_member[day, member] != technician:
            member = board.next_member[day, member]
        board.next_member[day, member] = after
    board.size[old] -= 1
    board.price[old] -= board.wage[technician]
    subtract_row(board.have, old, board.skill, technician)
    join(board, day, technician, slot)


@inline
def join(board: Board, day: int, technician: int, slot: int) -> None:
    """Adds a technician who is in no slot, without logging it."""
    board.slot_of[day, technician], board.next_member[day, technician] = slot, board.first_member[slot]
    board.first_member[slot] = technician
    board.size[slot] += 1
    board.price[slot] += board.wage[technician]
    add_row(board.have, slot, board.skill, technician)


@helper
def move_job(work: Workload, board: Board, job: int, start: int, slot: int) -> None:
    """Moves a job to a start in a slot, or with the slot NOWHERE to a state such as WAITING."""
    if board.slot[job] != NOWHERE:
        _touch(board, board.slot[job])
    if slot != NOWHERE:
        _touch(board, slot)
    _log(board, job, board.start[job], board.slot[job])
    _shift(work, board, job, start, slot)


@inline
def _shift(work: Workload, board: Board, job: int, start: int, slot: int) -> None:
    old = board.slot[job]
    if old == slot != NOWHERE:
        board.start[job] = start
        return
    if old == NOWHERE:
        bag = board.start[job]
        board.bag_size[bag] -= 1
        last = board.bags[bag, board.rank[job]] = board.bags[bag, board.bag_size[bag]]
        board.rank[last] = board.rank[job]
        board.counts[SPENT] -= work.price[job] if board.start[job] == OUTSOURCED else 0
    else:
        _unlink(work, board, job, old)
    enter(work, board, job, start, slot)


@inline
def _unlink(work: Workload, board: Board, job: int, slot: int) -> None:
    if board.first_job[slot] == job:
        board.first_job[slot] = board.next_job[job]
    copy_row(board.need, slot, board.skill, len(board.skill) - 1)
    other = board.first_job[slot]
    while other >= 0:
        raise_row(board.need, slot, work.need, other)
        if board.next_job[other] == job:
            board.next_job[other] = board.next_job[job]
        other = board.next_job[other]
    board.load[slot] -= work.duration[job]


@inline
def enter(work: Workload, board: Board, job: int, start: int, slot: int) -> None:
    """Adds a job that is in no slot and no bag, without logging it."""
    board.start[job], board.slot[job] = start, slot
    if slot == NOWHERE:
        board.bags[start, board.bag_size[start]], board.rank[job] = job, board.bag_size[start]
        board.bag_size[start] += 1
        board.counts[SPENT] += work.price[job] if start == OUTSOURCED else 0
    else:
        board.next_job[job], board.first_job[slot] = board.first_job[slot], job
        board.load[slot] += work.duration[job]
        raise_row(board.need, slot, work.need, job)


@helper
def undo(work: Workload, board: Board, mark: int) -> None:
    """Undoes moves until the log has only `mark` entries."""
    for at in range(board.counts[LOGGED] - 1, mark - 1, -1):
        who, what, where = board.log[at, 0], board.log[at, 1], board.log[at, 2]
        if who < 0:
            _reassign(board, what, -1 - who, where)
        else:
            _shift(work, board, who, what, where)
    board.counts[LOGGED] = mark


@inline
def commit(board: Board) -> None:
    """Makes the logged moves final."""
    for k in range(board.counts[TOUCHED]):
        board.is_touched[board.touched[k]] = False
    board.counts[LOGGED] = board.counts[TOUCHED] = 0


@inline
def has_log_room(board: Board) -> bool:
    """Whether the log can take one more step of a round: a few moves for each member and job of a team."""
    return board.counts[LOGGED] < LOG_ROOM // 2
