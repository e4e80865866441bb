"""How long to wait for workers, and how often to try. None of this changes a result that is not cut short."""

from typing import NamedTuple


class PoolParams(NamedTuple):
    attempts: int = 3  # A worker may be lost by chance, but a job that loses this many is likely the cause.
    least_share: float = 0.25  # of its planned time, for a job that a lost worker has made late: it needs some to end
    poll_seconds: float = 0.05  # the longest that the client takes to pass Ctrl-C on
    report_seconds: float = 0.2  # between a worker's reports within a stage: as often as the live line is redrawn
    patience_seconds: float = 30.0  # of silence after Ctrl-C. Beyond it, a worker that hangs is given up.
    least_length: float = 5.0  # of the jobs besides the longest: two or three times what it takes to start a worker


class ClusterParams(NamedTuple):
    connect_seconds: float = 5.0  # for the scheduler, then for a first worker, so that a wrong address is soon refused
    silent_seconds: float = 15.0  # before a scheduler or its last worker counts as gone; longer, as work is at stake
    poll_seconds: float = 0.25  # Dask announces neither a cancellation nor a pause to us, so we ask this often.


POOL, CLUSTER = PoolParams(), ClusterParams()
