"""The rounds of ruin and recreate, and the weights that make a job more urgent the longer it waits."""

import numpy as np

from cachedjit import hot_kernel, inline
from colgen.kernels.annealing import allowed_rise
from colgen.kernels.arrays import Ints
from colgen.kernels.rng import below, uniform
from colgen.teams.arrays.workload import OUTSOURCED, Workload
from colgen.teams.heuristics.packing.board import DEFERRED, WAITING, commit, has_log_room, move_technician, undo
from colgen.teams.heuristics.packing.params import INSERTION, ROUND, RUIN, STAFFING
from colgen.teams.heuristics.packing.recreate import place
from colgen.teams.heuristics.packing.ruin import add_pending, outsource_if_possible, ruin, trade_outsourcing
from colgen.teams.heuristics.packing.staffing import ejection_chain, swap_technicians
from colgen.teams.heuristics.packing.state import State, added_energy
from colgen.teams.model import DAY


@hot_kernel
def run_rounds(work: Workload, state: State, days: int, rounds: int) -> float:
    """Searches within the first `days`, for so many rounds or until no job waits.

    Returns the least total base weight of the waiting jobs after any round, which is 0 if the deadlines are met.
    """
    board, rng, least = state.board, state.rng, np.inf
    for _ in range(rounds):
        if board.bag_size[WAITING] == 0:
            return 0.0
        kind, legal = uniform(rng), True
        if kind < ROUND.restaffing and len(work.skill):
            _restaff(work, state, below(rng, days))
            continue
        state.pending.size[0] = 0
        focus = _sample_waiting(state)
        trades = kind < ROUND.restaffing + ROUND.trading and board.bag_size[OUTSOURCED] > 0
        if trades:
            legal = trade_outsourcing(work, state, _costly_job(work, state, focus))
        if legal:
            if not trades or uniform(rng) < ROUND.trade_ruin:
                ruin(work, state, focus, days)
            _recreate(work, state)
        if not legal or added_energy(state) > allowed_rise(ROUND.temperature, rng):
            undo(work, board, 0)
        commit(board)
        least = min(least, _reweigh(state))
    return least if board.bag_size[WAITING] else 0.0


@hot_kernel
def place_all(work: Workload, state: State, jobs: Ints) -> None:
    """Places these waiting jobs in order, each about as early as it fits."""
    for job in jobs:
        place(work, state, job, INSERTION.first_lateness, STAFFING.first_chain_steps)
        commit(state.board)


@inline
def _sample_waiting(state: State) -> int:
    """Makes a few of the waiting jobs pending, and returns the first, which is the round's focus."""
    board, waiting = state.board, state.board.bag_size[WAITING]
    first = below(state.rng, waiting)
    for k in range(min(waiting, 1 + below(state.rng, RUIN.waiting))):
        add_pending(state, board.bags[WAITING, (first + k) % waiting])
    return state.pending.jobs[0]


@inline
def _costly_job(work: Workload, state: State, focus: int) -> int:
    """A job to outsource: of a few random ones, that of most weight for its price; or else the focus."""
    best, best_rate = focus, 0.0
    for _ in range(below(state.rng, ROUND.trade_draws)):
        job = below(state.rng, len(work.price))
        start = state.board.start[job]
        rate = (state.worth.deferred[job] if start == DEFERRED else state.worth.weight[job]) / (work.price[job] + 1e-9)
        if start != OUTSOURCED and rate > best_rate:
            best, best_rate = job, rate
    return best


@inline
def _recreate(work: Workload, state: State) -> None:
    """Inserts the pending jobs, the heaviest first but for noise."""
    board, rng, pending, worth = state.board, state.rng, state.pending, state.worth
    rule, noise = uniform(rng), uniform(rng)
    for k in range(pending.size[0]):
        job, at = pending.jobs[k], k
        key = worth.weight[job] * (1.0 + noise * uniform(rng))
        if rule < INSERTION.large_first:
            key *= (DAY / work.duration[job]) ** INSERTION.duration_power
        while at and pending.keys[at - 1] < key:
            pending.jobs[at], pending.keys[at], at = pending.jobs[at - 1], pending.keys[at - 1], at - 1
        pending.jobs[at], pending.keys[at] = job, key
    chain_steps, bias = STAFFING.chain_steps, INSERTION.lateness * uniform(rng)
    for k in range(pending.size[0]):
        job = pending.jobs[k]
        if board.start[job] == WAITING and has_log_room(board):
            leads = work.after.first[job + 1] > work.after.first[job]
            follows = work.before.first[job + 1] > work.before.first[job]
            outcome = place(work, state, job, bias * (int(leads) - int(follows)), chain_steps)
            chain_steps = 0 if outcome < 0 else chain_steps  # One chain that fails is enough for a round.
            if outcome <= 0:
                outsource_if_possible(work, state, job)


@inline
def _reweigh(state: State) -> float:
    """Waiting jobs gain weight, and all jobs slowly lose what they have gained. Returns the waiting base weight."""
    board, worth, total = state.board, state.worth, 0.0
    for rank in range(board.bag_size[WAITING]):
        job = board.bags[WAITING, rank]
        total += worth.base[job]
        worth.weight[job] += ROUND.gain * (worth.base[job] + ROUND.gain_floor) / board.bag_size[WAITING]
    job = below(state.rng, len(worth.base))
    worth.weight[job] -= min(1.0, ROUND.decay * len(worth.base)) * (worth.weight[job] - worth.base[job])
    return total


@inline
def _restaff(work: Workload, state: State, day: int) -> None:
    """Swaps technicians between a day's teams, and tries to make one team smaller by an ejection chain."""
    board, rng = state.board, state.rng
    swap_technicians(board, rng, day, STAFFING.swaps + len(work.skill))
    commit(board)
    member = below(rng, len(work.skill))
    slot, least = board.slot_of[day, member], 0
    job = board.first_job[slot] if slot >= 0 else -1
    while job >= 0:
        least, job = max(least, state.worth.least[job]), board.next_job[job]
    if 0 < least < board.size[slot]:
        move_technician(board, day, member, day * board.width)
        if not ejection_chain(board, state.hiring, rng, slot, STAFFING.chain_steps, 0):
            undo(work, board, 0)
        commit(board)
