"""Places one waiting job where it adds least to the teams' costs."""

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.rng import below, uniform
from colgen.teams.arrays.skills import lack_with
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.board import LOGGED, NOWHERE, cost_share, move_technician, slot_cost, undo
from colgen.teams.heuristics.packing.params import INSERTION
from colgen.teams.heuristics.packing.staffing import ejection_chain, hiring_cost, trim
from colgen.teams.heuristics.packing.state import State
from colgen.teams.heuristics.packing.timing import fit, window
from colgen.teams.model import DAY


@helper
def place(work: Workload, state: State, job: int, lateness: float, steps: int) -> int:
    """Returns 1 if the job is placed, 0 if there is no place for it, and -1 if an ejection chain has failed.

    Each day later costs `lateness`. If the free technicians are enough in number but lack the skills, an ejection
    chain of about `steps` steps is tried.
    """
    board, hiring, rng = state.board, state.hiring, state.rng
    slot, kept, fallback = _best_slot(work, state, job, lateness)
    if slot == NOWHERE and (fallback == NOWHERE or not steps):
        return 0
    chosen, mark = fallback if slot == NOWHERE else slot, board.counts[LOGGED]
    fit(work, board, state.timing, rng, job, chosen, True)  # It does: `_best_slot` has asked.
    day = chosen // board.width
    board.top[day] = max(board.top[day], chosen - day * board.width + 1)
    if slot == NOWHERE:
        if ejection_chain(board, hiring, rng, chosen, steps + state.worth.least[job], len(work.skill)):
            return 1
        undo(work, board, mark)
        return -1
    hired = 0
    while hiring.hires[kept, hired] >= 0:
        move_technician(board, day, hiring.hires[kept, hired], slot)
        hired += 1
    if hired:
        trim(board, slot)
    return 1


@inline
def _best_slot(work: Workload, state: State, job: int, lateness: float) -> tuple[int, int, int]:
    """The best slot that the free technicians can staff, its row of `hiring.hires`, and a fallback.

    The fallback is the most promising slot for an ejection chain. Either slot may be NOWHERE.
    """
    board, timing, rng, duration = state.board, state.timing, state.rng, work.duration[job]
    first, last = window(work, board, timing, job, NOWHERE)
    # A limit inside a day comes from a linked job, which can shift within that day.
    first, last = first - DAY if first % DAY else first, last + DAY if last % DAY else last
    last = min(last, timing.deadline[work.priority[job]], len(board.top) * DAY)
    first_day, days = (first + DAY - 1) // DAY, (last - duration) // DAY + 1 - (first + DAY - 1) // DAY
    best, best_slot, kept, least_guess, fallback = np.inf, NOWHERE, 0, np.inf, NOWHERE
    turn = 0 if lateness > INSERTION.scan_lateness else below(rng, max(days, 1))
    for step in range(days):
        day = first_day + (step + turn) % days
        free, tried_new = day * board.width, False
        extra = lateness * (day - first_day) + INSERTION.day_noise * uniform(rng)
        if lateness > INSERTION.scan_lateness and extra >= best:
            break
        for slot in range(free + 1, free + min(board.top[day] + 1, board.width)):
            load = board.load[slot]
            if load + duration > DAY or (load == 0 and tried_new):
                continue
            tried_new |= load == 0
            hires = max(state.worth.least[job] - board.size[slot], 0)
            if hires > board.size[free]:
                continue
            share = cost_share(load + duration)
            cost = extra + board.price[slot] * share - slot_cost(board, slot)
            if cost + hires * share >= best or uniform(rng) < INSERTION.blink:
                continue
            short = lack_with(work.need, job, board.have, slot, board.have, free)
            if short:
                guess = cost + share * max(hires, INSERTION.least_hires) + INSERTION.lack_cost * short + uniform(rng)
                if best_slot == NOWHERE and guess < least_guess and fit(work, board, timing, rng, job, slot, False):
                    least_guess, fallback = guess, slot
            elif fit(work, board, timing, rng, job, slot, False):
                cost += share * hiring_cost(work, board, state.hiring, rng, job, slot, 1 - kept, (best - cost) / share)
                if cost < best:
                    best, best_slot, kept = cost, slot, 1 - kept
    return best_slot, kept, fallback
