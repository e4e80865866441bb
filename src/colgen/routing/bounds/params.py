"""Limits on the searches that prove an instance infeasible. Reaching one costs a proof, and never gives a false one."""

from typing import NamedTuple


class ProofParams(NamedTuple):
    """Budgets count the steps of `is_feasible`, so that what is refused does not depend on the machine."""

    # Shared among the shifts that have fixed tasks, as it is spent while the instance is read.
    screening_steps: int = 1_000_000
    # Each shift also gets this times the square of its stops, up to so many: one greedy pass is quadratic.
    steps_per_pair: int = 10
    most_stops: int = 100
    # Shrinking a conflict takes many searches, so each gets a part of the budget: one part for so many stops.
    stops_per_part: int = 4
    # It ends when a block to drop is under 1 in so many of the stops kept: a message could not name them all.
    finest_block: int = 32
    # Each compulsory task is tried alone in each shift that might take it, so the search is short, and is skipped
    # for a task that has more shifts than this.
    task_steps: int = 2000
    most_shifts: int = 30


PROOFS = ProofParams()
