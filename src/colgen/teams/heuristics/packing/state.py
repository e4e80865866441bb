"""The state of one thread's search, and the energy that its annealing lowers."""

from typing import NamedTuple

import numpy as np

from cachedjit import inline
from colgen.kernels.arrays import Flags, Floats, Ints
from colgen.kernels.rng import Rng, new_rng
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.board import DEFERRED, LOGGED, WAITING, Board, added_cost, new_board
from colgen.teams.heuristics.packing.params import ROUND, RUIN
from colgen.teams.heuristics.packing.staffing import Hiring, new_hiring
from colgen.teams.heuristics.packing.timing import Timing, new_timing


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


def new_state(work: Workload, days: int, worth: Worth, generator: np.random.Generator) -> State:
    jobs, keys = np.zeros(RUIN.pending, np.int32), np.zeros(RUIN.pending)
    pending = Pending(np.zeros(1, np.int32), jobs, keys, np.zeros(len(work.price), np.bool_))
    own = worth._replace(weight=worth.base.copy(), deferred=np.zeros(len(worth.base)))
    return State(new_board(work, days, worth.wage), new_hiring(work), new_timing(), own, pending, new_rng(generator))


@inline
def added_energy(state: State) -> float:
    """What a round has added to the weight of the unplaced jobs and the teams' costs.

    A job's first entry in the log has its state before the round.
    """
    board, added = state.board, 0.0
    for at in range(board.counts[LOGGED]):
        job = board.log[at, 0]
        if job >= 0 and not state.pending.counted[job]:
            state.pending.counted[job] = True
            added += _weight(state, job, board.start[job]) - _weight(state, job, board.log[at, 1])
    for at in range(board.counts[LOGGED]):
        state.pending.counted[max(board.log[at, 0], 0)] = False
    return added + ROUND.team_cost * added_cost(board)


@inline
def _weight(state: State, job: int, start: int) -> float:
    return state.worth.weight[job] if start == WAITING else state.worth.deferred[job] if start == DEFERRED else 0.0
