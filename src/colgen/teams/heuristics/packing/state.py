"""All that one thread's search holds."""

from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Flags, Floats, Ints
from colgen.kernels.rng import Rng, new_rng
from colgen.teams.arrays.workload import Workload
from colgen.teams.heuristics.packing.board import Board, new_board
from colgen.teams.heuristics.packing.params import RUIN
from colgen.teams.heuristics.packing.staffing import Hiring, new_hiring
from colgen.teams.heuristics.packing.timing import Timing, new_timing


class Worth(NamedTuple):
    """By job. The unit is one technician's day."""

    least: Ints  # no team for it is smaller
    team: Floats  # the price of a good team for it
    base: Floats  # that team's price for its duration
    weight: Floats  # the cost of leaving it waiting, which grows while it does
    deferred: Floats  # the cost of leaving it asleep instead of outsourced


class Pending(NamedTuple):
    """The jobs that a round is to place."""

    size: Ints
    jobs: Ints
    keys: Floats
    counted: Flags  # scratch, by job


class State(NamedTuple):
    board: Board
    hiring: Hiring
    timing: Timing
    worth: Worth
    pending: Pending
    rng: Rng


def new_state(work: Workload, days: int, wage: Floats, worth: Worth, generator: np.random.Generator) -> State:
    jobs, keys = np.zeros(RUIN.pending, np.int32), np.zeros(RUIN.pending)
    pending = Pending(np.zeros(1, np.int32), jobs, keys, np.zeros(len(work.price), np.bool_))
    own = worth._replace(weight=worth.base.copy(), deferred=np.zeros(len(worth.base)))
    return State(new_board(work, days, wage), new_hiring(work), new_timing(), own, pending, new_rng(generator))
