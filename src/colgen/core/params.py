"""The defaults and limits of a run's time and threads."""

from typing import NamedTuple


class RunParams(NamedTuple):
    auto_seconds: float = 60.0  # The method auto may never end by itself, so without a budget it gets this limit.
    default_threads: int = 8  # the most that a job gets unasked, so that it does not take over a large machine
    most_threads: int = 64  # whatever is asked for, since each thread keeps its own copy of a search


RUN = RunParams()
