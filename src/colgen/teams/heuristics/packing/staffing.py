"""Finds the members that a team needs: among the free technicians, or by an ejection chain between teams."""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from colgen.kernels.arrays import Ints, Longs
from colgen.kernels.rng import Rng, below, uniform
from colgen.teams.arrays.skills import add_row, copy_row, lack, lack_swapped, lack_with
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.board import Board, has_log_room, move_technician
from colgen.teams.heuristics.packing.params import STAFFING


class Hiring(NamedTuple):
    """The workspace of the choice of members."""

    hires: Ints  # two lists, ended by -1, that take turns: the hires for the slot being priced, and for the best one
    tabu_until: Longs  # by technician: the step from which a chain may move them, or minus that of their last hire
    step: Longs  # one counter, which only grows, so that `tabu_until` never needs clearing
    teams: Ints  # the slots that an ejection chain has changed


def new_hiring(work: Workload) -> Hiring:
    hires, tabu_until = np.zeros((2, len(work.skill) + 1), np.int32), np.zeros(len(work.skill) + 1, np.int64)
    return Hiring(hires, tabu_until, np.zeros(1, np.int64), np.zeros(STAFFING.longest_chain + 1, np.int32))


@inline
def hiring_cost(
    work: Workload, board: Board, hiring: Hiring, rng: Rng, job: int, slot: int, row: int, most: float
) -> float:
    """The price of the free technicians that a greedy choice adds for the job; infinite if it reaches `most`.

    They are listed in `hiring.hires[row]`. The team and the free technicians together must have the job's skills.
    """
    day, scratch, price, count = slot // board.width, len(board.have) - 1, 0.0, 0
    copy_row(board.have, scratch, board.have, slot)
    short = lack(work.need, job, board.have, scratch)
    hiring.step[0] += 1
    while short:
        best, best_rate, best_short = -1, 0.0, short
        free = board.first_member[day * board.width]
        while free >= 0:
            left = lack_with(work.need, job, board.have, scratch, board.skill, free)
            if left < short and hiring.tabu_until[free] != -hiring.step[0]:
                covered = short - left + STAFFING.noise * uniform(rng) + STAFFING.completion_bonus * (left == 0)
                rate = covered / board.wage[free]
                if rate > best_rate:
                    best, best_rate, best_short = free, rate, left
            free = board.next_member[day, free]
        price += board.wage[best]
        if price >= most:
            return np.inf
        add_row(board.have, scratch, board.skill, best)
        hiring.hires[row, count], hiring.tabu_until[best] = best, -hiring.step[0]
        count, short = count + 1, best_short
    hiring.hires[row, count] = -1
    return price


@helper
def trim(board: Board, slot: int) -> None:
    """Frees the members that the team can do without, the dearest first."""
    day, nobody = slot // board.width, len(board.skill) - 1
    while slot != day * board.width:
        spare, member = nobody, board.first_member[slot]
        while member >= 0:
            dearer = board.wage[member] > board.wage[spare]
            if dearer and not lack_swapped(board.need, slot, board.have, slot, board.skill, nobody, member):
                spare = member
            member = board.next_member[day, member]
        if spare == nobody:
            return
        move_technician(board, day, spare, day * board.width)


@helper
def ejection_chain(board: Board, hiring: Hiring, rng: Rng, slot: int, steps: int, hires: int) -> bool:
    """Gives a team the skills that it lacks from another, which may then lack some in turn, by a short tabu search.

    It takes at most `hires` of the free technicians. Returns whether no team lacks any; if not, the caller must undo.
    """
    day, count = slot // board.width, 1
    free, nobody = day * board.width, len(board.skill) - 1
    hiring.teams[0], least_free = slot, board.size[free] - hires
    hiring.step[0], steps = hiring.step[0] + STAFFING.longest_chain, min(steps, STAFFING.longest_chain)
    for step in range(steps + 1):
        team, lacking = -1, 0
        for k in range(count):
            if lack(board.need, hiring.teams[k], board.have, hiring.teams[k]):
                lacking += 1
                team = hiring.teams[k] if below(rng, lacking) == 0 else team
        if team < 0:
            for k in range(count):
                trim(board, hiring.teams[k])
            return True
        if step == steps or lacking > STAFFING.most_lacking or not has_log_room(board):
            break
        comes, goes = _best_exchange(board, hiring, rng, team, board.size[free] > least_free)
        if comes < 0:
            break
        other = board.slot_of[day, comes]
        if other not in hiring.teams[:count]:
            hiring.teams[count], count = other, count + 1
        move_technician(board, day, comes, team)
        if goes != nobody:
            move_technician(board, day, goes, other)
        hiring.step[0] += 1
        hiring.tabu_until[comes] = hiring.step[0] + 1 + below(rng, STAFFING.tenure)
    return False


@inline
def _best_exchange(board: Board, hiring: Hiring, rng: Rng, team: int, may_hire: bool) -> tuple[int, int]:
    """Who should join the team, and who, or nobody, should go the other way, to leave the two teams lacking least."""
    need, have, skill = board.need, board.have, board.skill
    day, nobody, short = team // board.width, len(skill) - 1, lack(need, team, have, team)
    best, best_comes, best_goes = np.inf, -1, nobody
    for comes in range(nobody):
        other = board.slot_of[day, comes]
        if other < 0 or other == team or hiring.tabu_until[comes] > hiring.step[0]:
            continue
        at_best = lack_with(need, team, have, team, skill, comes)
        if at_best == short:
            continue
        before, goes = lack(need, other, have, other), nobody
        while goes >= 0 and at_best - before < best:
            ours = at_best if goes == nobody else lack_swapped(need, team, have, team, skill, comes, goes)
            if ours - before < best and (goes != nobody or may_hire or other != day * board.width):
                change = ours + lack_swapped(need, other, have, other, skill, goes, comes) - before + uniform(rng)
                if change < best:
                    best, best_comes, best_goes = change, comes, goes
            goes = board.first_member[team] if goes == nobody else board.next_member[day, goes]
    return best_comes, best_goes


@inline
def swap_technicians(board: Board, rng: Rng, day: int, tries: int) -> None:
    """Makes random swaps that leave both teams their skills and hire nobody dearer, and frees who is then spare."""
    need, have, skill, free = board.need, board.have, board.skill, day * board.width
    for _ in range(tries):
        one, other = below(rng, len(skill) - 1), below(rng, len(skill) - 1)
        here, there = board.slot_of[day, one], board.slot_of[day, other]
        if here <= free or there < 0 or here == there or (there == free and board.wage[other] > board.wage[one]):
            continue
        if lack_swapped(need, here, have, here, skill, other, one) or not has_log_room(board):
            continue
        if not lack_swapped(need, there, have, there, skill, one, other):
            move_technician(board, day, one, there)
            move_technician(board, day, other, here)
            trim(board, here)
            trim(board, there)
