"""The tuning constants of the bound. They trade its strength against its time, and it is valid with any values."""

from typing import NamedTuple


class BoundParams(NamedTuple):
    skills: int = 16  # that get bounds of their own: the scarcest, which are the likeliest to bind
    thresholds: int = 4  # the durations with most work each give a dual feasible function, and each slows every bound
    heights: int = 8  # the most distinct needs of a skill that the box bound counts; each takes a knapsack a scale
    mip_times: int = 24  # possible values of a makespan in the MIP that shares the budget; each is a binary variable
    mip_inequalities: int = 6  # for each makespan in it: the tightest, since each is a dense row
    mip_nodes: int = 100  # Its bound is valid wherever it stops.


class AssignmentParams(NamedTuple):
    """The effort is counted in operations and not in seconds, so that seeded runs repeat their bound."""

    steps: int = 40  # of PDHG in a round, after which it restarts from their mean and gives an inequality
    most_rounds: int = 15  # for one scope; the bound is valid after any of them
    least_rounds: int = 3  # An LP that is too large for so many is skipped, since its duals would be too rough.
    updates: float = 2.5e7  # of variables, for one scope, which keeps a run without a time limit short
    skills_per_update: int = 100  # The matrix products count as one more update of each variable for so many skills.


BOUND, ASSIGNMENT = BoundParams(), AssignmentParams()
