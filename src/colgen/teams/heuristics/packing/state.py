"""The state of one thread's search, its surrogate prices, and the energy that its annealing lowers."""

from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from colgen.kernels.arrays import Counts, Flags, Floats, Ints
from colgen.kernels.rng import Rng, new_rng
from colgen.teams.arrays.skills import add_row, lack, lack_with
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.board import DEFERRED, LOGGED, TOUCHED, WAITING, Board, new_board, slot_cost
from colgen.teams.heuristics.packing.params import COST, ROUND, RUIN
from colgen.teams.heuristics.packing.staffing import Hiring, new_hiring
from colgen.teams.heuristics.packing.timing import Timing, new_timing
from colgen.teams.model import DAY


class Worth(NamedTuple):
    """Surrogate prices, in days of the cheapest technician. All but the first are by job."""

    wage: Floats  # by technician
    least: Ints  # a lower bound on the size of its team
    team: Floats  # the price of a good team for it
    base: Floats  # that team's price for its duration
    weight: Floats  # the cost of leaving it waiting, which grows while it does
    deferred: Floats  # the cost of leaving it deferred and not outsourced


class Pending(NamedTuple):
    """The jobs that a round is to place."""

    size: Ints
    jobs: Ints
    keys: Floats  # by which they are sorted for insertion
    counted: Flags  # scratch, by job


class State(NamedTuple):
    board: Board
    hiring: Hiring
    timing: Timing
    worth: Worth
    pending: Pending
    rng: Rng


def _wages(work: Workload) -> Floats:
    """1 for the technician whose skills are the least in demand, and up to a premium more for the others."""
    demand = work.duration @ work.need.astype(float) / np.maximum(work.skill.sum(axis=0), 1)
    scarcity = work.skill @ (demand / max(demand.max(), 1e-9)) ** COST.scarcity_power
    return 1 + COST.premium * (scarcity - scarcity.min()) / max(np.ptp(scarcity), 1e-9) if len(scarcity) else scarcity


def worth_of(work: Workload) -> Worth:
    """What technicians and jobs are worth, from how scarce the skills are."""
    wage = _wages(work)
    team = np.maximum(_team_prices(work.need, work.skill, wage), COST.least_team)
    base = team * work.duration / DAY
    return Worth(wage, work.need.max(axis=1).astype(np.int32), team, base, base, base)


@kernel
def _team_prices(need: Counts, skill: Counts, wage: Floats) -> Floats:
    """By job, the wages of a team that is chosen greedily from all the technicians."""
    prices, have, taken = np.zeros(len(need)), np.zeros_like(need), np.full(len(skill), -1)
    for job in range(len(need)):
        while lack(need, job, have, job):
            short, best, best_rate = lack(need, job, have, job), -1, 0.0
            for technician in range(len(skill)):
                covered = short - lack_with(need, job, have, job, skill, technician)
                rate = covered / wage[technician] ** COST.wage_power
                if taken[technician] != job and rate > best_rate:
                    best, best_rate = technician, rate
            add_row(have, job, skill, best)
            taken[best] = job
            prices[job] += wage[best]
    return prices


def new_state(work: Workload, days: int, worth: Worth, generator: np.random.Generator) -> State:
    jobs, keys = np.zeros(RUIN.pending, np.int32), np.zeros(RUIN.pending)
    pending = Pending(np.zeros(1, np.int32), jobs, keys, np.zeros(len(work.price), np.bool_))
    return State(new_board(work, days, worth.wage), new_hiring(work), new_timing(), worth, pending, new_rng(generator))


@inline
def added_energy(state: State) -> float:
    """What a round has added to the weight of the unplaced jobs and the teams' costs.

    A job's first entry in the log has its state before the round.
    """
    board, added, added_cost = state.board, 0.0, 0.0
    for at in range(board.counts[LOGGED]):
        job = board.log[at, 0]
        if job >= 0 and not state.pending.counted[job]:
            state.pending.counted[job] = True
            added += _weight(state, job, board.start[job]) - _weight(state, job, board.log[at, 1])
    for at in range(board.counts[LOGGED]):
        state.pending.counted[max(board.log[at, 0], 0)] = False
    for k in range(board.counts[TOUCHED]):
        added_cost += slot_cost(board, board.touched[k]) - board.old_cost[board.touched[k]]
    return added + ROUND.team_cost * added_cost


@inline
def _weight(state: State, job: int, start: int) -> float:
    return state.worth.weight[job] if start == WAITING else state.worth.deferred[job] if start == DEFERRED else 0.0
