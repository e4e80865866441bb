"""Picks and sizes the executor that a caller's `workers`, `threads` and `scheduler` ask for."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from colgen.core.control import on_ctrl_c
from colgen.core.options import check_whole, machine_cores, threads_each
from colgen.errors import InputError
from colgen.parallel.cluster import Cluster
from colgen.parallel.executor import Executor, InProcess
from colgen.parallel.params import POOL
from colgen.parallel.processes import Processes
from colgen.parallel.worker_pool import WorkerPool, Workers


@dataclass(frozen=True)
class Placement:
    """Where a caller wants the jobs to run."""

    workers: int | None = None
    scheduler: str | None = None
    threads: int | None = None

    def __post_init__(self) -> None:
        if self.workers is not None:
            check_whole("workers", self.workers, 1)
        if self.scheduler is not None and not (isinstance(self.scheduler, str) and self.scheduler.strip()):
            raise InputError(f"the scheduler must be an address such as tcp://host:8786, not {self.scheduler!r}")

    def useful_workers(self, lengths: Sequence[float]) -> int:
        """How many processes pay for jobs of these lengths.

        It must not depend on the clock, since it sets the jobs' threads, on which a seeded plan may depend.
        """
        total, longest = sum(lengths), max(lengths, default=0.0)
        if total - longest <= POOL.least_length:
            return 1
        return min(round(total / longest), machine_cores(), self.threads or machine_cores())

    @contextmanager
    def executor(self, jobs: int, default_workers: int = 1) -> Iterator[Executor]:
        """An executor for so many jobs. Leaving the block ends every process that it started."""
        workers: Workers
        if self.scheduler is not None and jobs:
            workers = Cluster(self.scheduler, min(self.workers or jobs, jobs), self.threads)
        elif (size := min(self.workers or default_workers, jobs)) > 1:
            workers = Processes(size, threads_each(self.threads, size))
        else:
            yield InProcess(threads_each(self.threads, 1))
            return
        try:
            yield WorkerPool(workers)
        finally:
            with on_ctrl_c(lambda: None):  # A second Ctrl-C must not lose the results.
                workers.close()
