"""The tuning constants of a whole solve."""

from typing import NamedTuple


class AutoParams(NamedTuple):
    """An attempt's patience is the rounds without progress after which it gives up on a deadline."""

    fresh: float = 0.5  # the share of fresh attempts at first. It fades, so that the end goes to the best schedules.
    redo: float = 0.35  # the share of the others that redo the later priorities; the rest are trades between two ends
    patient: float = 0.25  # the share of attempts with full patience; quick ones find the trades that are easy
    quick_divisor: int = 30  # of the patience, for those
    first_patience: int = 300  # It is low, so that every order soon has a schedule.
    most_patience: int = 300_000  # so that attempts end under a budget of attempts, where no time stops the growth
    growth: float = 1.15  # of the patience after a patient attempt. One that is too long undoes two such steps.
    longest: float = 1 / 60  # of the time limit: a longer attempt leaves time for too few others
    bound_time: float = 0.1  # the most of the time limit that one thread gives to the bound
    # An order's odds of the next attempt fall by a factor of e for each width by which it trails the best cost.
    first_width: float = 0.08  # as a share of that cost. It fades as the budget is spent, since early costs are rough.
    last_width: float = 0.01  # added throughout, so that near ties stay in the race


class SolveParams(NamedTuple):
    moves: int = 50_000_000  # for local-search with no time limit and no iterations, since it never ends by itself
    constructions: int = 1000  # the same for grasp
    bound_time: float = 0.05  # of the time limit, for these two, whose one thread waits for the bound
    report_seconds: float = 0.05  # between reports of progress; nobody reads faster


AUTO, SOLVE = AutoParams(), SolveParams()
