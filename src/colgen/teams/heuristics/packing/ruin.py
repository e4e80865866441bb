"""Takes jobs out of a schedule, or out of the outsourced work, for a round to place again."""

from cachedjit import helper, inline
from colgen.kernels.rng import below, uniform
from colgen.teams.arrays.workload import OUTSOURCED, Workload
from colgen.teams.heuristics.packing.board import DEFERRED, NOWHERE, SPENT, WAITING, has_log_room, move_job
from colgen.teams.heuristics.packing.params import ROUND, RUIN
from colgen.teams.heuristics.packing.staffing import trim
from colgen.teams.heuristics.packing.state import State
from colgen.teams.heuristics.packing.timing import window
from colgen.teams.model import DAY

NO_DEADLINE = 2**30


@inline
def add_pending(state: State, job: int) -> None:
    pending = state.pending
    if pending.size[0] < RUIN.pending:
        pending.jobs[pending.size[0]] = job
        pending.size[0] += 1


@helper
def take_out(work: Workload, state: State, job: int, to: int) -> None:
    """Makes a job WAITING, DEFERRED or OUTSOURCED, and frees the technicians whom only it needed."""
    board, slot = state.board, state.board.slot[job]
    move_job(work, board, job, to, NOWHERE)
    if slot != NOWHERE:
        trim(board, slot)
    if to == WAITING:
        add_pending(state, job)


@inline
def ruin(work: Workload, state: State, focus: int, days: int) -> None:
    """Empties a few teams, or takes one job from each. It favours the days on which the waiting job `focus` fits."""
    board, rng = state.board, state.rng
    day, skip = below(rng, days), state.pending.size[0]
    if uniform(rng) < RUIN.focused:
        if uniform(rng) < RUIN.linked:
            _take_neighbours(work, state, focus)
        first, last = window(work, board, state.timing, focus, NOWHERE)
        day = min(days - 1, first // DAY + below(rng, max(1, (last - 1) // DAY - first // DAY + 1)))
    for _ in range(1 + below(rng, RUIN.teams)):
        slot, rival = _some_team(state, day), _some_team(state, day)
        slot = rival if uniform(rng) < RUIN.wasteful and _waste(state, rival) > _waste(state, slot) else slot
        whole = uniform(rng) < RUIN.whole
        while board.first_job[slot] >= 0 and has_log_room(board):
            job = board.first_job[slot]
            while not whole and board.next_job[job] >= 0 and uniform(rng) < RUIN.skip:
                job = board.next_job[job]
            take_out(work, state, job, WAITING)
            if not whole:
                break
        if uniform(rng) < RUIN.other_day:
            day = below(rng, days)
    for k in range(skip, state.pending.size[0]):
        if uniform(rng) < RUIN.linked:
            _take_neighbours(work, state, state.pending.jobs[k])


@inline
def _some_team(state: State, day: int) -> int:
    """A random slot of the day, which is empty only if a few draws find no other."""
    board = state.board
    slot = day * board.width
    for _ in range(RUIN.draws if board.top[day] > 1 else 0):
        slot = day * board.width + 1 + below(state.rng, board.top[day] - 1)
        if board.load[slot]:
            break
    return slot


@inline
def _waste(state: State, slot: int) -> float:
    """The wages of a team, less what good teams for its jobs would cost."""
    board = state.board
    waste, job = board.price[slot] if board.load[slot] else 0.0, board.first_job[slot]
    while job >= 0:
        waste, job = waste - state.worth.base[job], board.next_job[job]
    return waste


@helper
def _take_neighbours(work: Workload, state: State, job: int) -> None:
    for links in (work.before, work.after):
        for link in range(links.first[job], links.first[job + 1]):
            has_room = state.pending.size[0] < RUIN.linked_pending and has_log_room(state.board)
            if has_room and state.board.start[links.job[link]] >= 0 and uniform(state.rng) < RUIN.each_link:
                take_out(work, state, links.job[link], WAITING)


@inline
def trade_outsourcing(work: Workload, state: State, job: int) -> bool:
    """Outsources the job and its successors, and takes others back to pay for it. If it fails, it must be undone."""
    board, closure, count, seen = state.board, state.timing.stack, 1, 0
    closure[0, 0] = job
    take_out(work, state, job, OUTSOURCED)
    while seen < count:
        job, seen = closure[seen, 0], seen + 1
        for link in range(work.after.first[job], work.after.first[job + 1]):
            other = work.after.job[link]
            if board.start[other] != OUTSOURCED:
                if count == ROUND.trade_size:
                    return False
                closure[count, 0], count = other, count + 1
                take_out(work, state, other, OUTSOURCED)
    for _ in range(ROUND.trade_size):
        if board.counts[SPENT] <= work.budget:
            return True
        _take_back(work, state, board.bags[OUTSOURCED, below(state.rng, board.bag_size[OUTSOURCED])])
    return False


@inline
def _take_back(work: Workload, state: State, job: int) -> None:
    """Takes an outsourced job back, or instead an outsourced ancestor that has no outsourced predecessor.

    A job with a deadline stays outsourced if a predecessor is deferred, since it could not be placed.
    """
    board, link, blocked = state.board, work.before.first[job], False
    while link < work.before.first[job + 1]:
        other = work.before.job[link]
        if board.start[other] == OUTSOURCED:
            job, link, blocked = other, work.before.first[other], False
        else:
            link, blocked = link + 1, blocked or board.start[other] == DEFERRED
    if state.timing.deadline[work.priority[job]] == NO_DEADLINE:
        take_out(work, state, job, DEFERRED)
    elif not blocked:
        take_out(work, state, job, WAITING)


@inline
def outsource_if_possible(work: Workload, state: State, job: int) -> None:
    """Outsources a waiting job if its successors are outsourced already, and the budget has room."""
    for link in range(work.after.first[job], work.after.first[job + 1]):
        if state.board.start[work.after.job[link]] != OUTSOURCED:
            return
    if state.board.counts[SPENT] + work.price[job] <= work.budget:
        move_job(work, state.board, job, OUTSOURCED, NOWHERE)
