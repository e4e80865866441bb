"""How the work of a kernel is cut into batches. Between two, Python looks at the clock and at Ctrl-C."""

from typing import NamedTuple


class BatchParams(NamedTuple):
    seconds: float = 0.02  # of a batch under a time limit: too short for a user to notice the wait
    growth: float = 2.0  # the most from one batch to the next, so that one quick batch does not cause a very long one
    per_budget: int = 400  # batches in a budget of steps, so that a temperature that is set for each falls smoothly
    least_steps: int = 100  # in such a batch, so that the call from Python is a small part of its cost
    least_budget: int = 1000  # steps. A budget up to this would have too few batches with `least_steps` in each.
    most_steps: int = 2000  # so that a huge budget does not delay Ctrl-C


BATCH = BatchParams()
