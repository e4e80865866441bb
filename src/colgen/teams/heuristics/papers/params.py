"""The tuning constants of the two published methods. The rates of the moves are with the moves, in descent.py."""

from typing import NamedTuple


class GreedyParams(NamedTuple):
    batch_seconds: float = 0.02  # between looks at the clock, so that a time limit or Ctrl-C is noticed at once
    grace_seconds: float = 0.1  # of careful work after the time is up, so that a nearly built schedule is not spoilt
    recent_days: int = 4  # the only days that are tried after that, so that the time is linear in the jobs
    least_tie_factor: float = 0.5  # Ties go by a job's size times a random factor from this to 1, so that runs differ.


class DescentParams(NamedTuple):
    tolerance: float = 0.1  # of the mean job's size: a move that leaves so much more unsatisfied has a chance of 1/e
    batch: int = 10_000  # moves between looks at the clock and reports of progress
    span_share: float = 0.03  # of the allowance, for each priority alone: a rough time is enough to rank the orders
    trials: int = 2  # orders that get a trial, since the estimate that ranks them can be wrong
    trial_share: float = 0.08  # of the allowance, for each, which leaves most to the winner


class GraspParams(NamedTuple):
    knapsack_share: float = 0.25  # the most of the time for team sizes, which only guide the outsourcing
    kept: tuple[int, ...] = (12, 6, 2)  # orders after each round of sampling, so that the better get more samples
    sampling_share: float = 0.08  # of the allowance, for each round, which leaves most to the last two orders
    restart: int = 60  # constructions without a record, after which the weights, which only ever grow, start afresh
    batch: int = 5000  # the most moves of one local search before the other has its turn
    batch_per_job: int = 20  # the same for each job, so that they also take turns on small instances
    patience: int = 400  # moves for each job without a gain, which end the local searches
    path_length: int = 4  # A walk up a critical path stops with a chance of one in this, so any job on it may move.


GREEDY, DESCENT, GRASP = GreedyParams(), DescentParams(), GraspParams()
