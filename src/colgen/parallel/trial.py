"""Tells by trying whether jobs are long enough to be worth worker processes.

A worker must load its kernels, which takes about as long as it took this process. So the jobs begin here, and get that
long in all. If they need more, the one that runs is stopped and its result dropped, and the caller starts workers.
"""

import pickle
import threading
import time
from typing import Any

from colgen.core.control import Listener, Supervisor
from colgen.parallel.executor import InProcess
from colgen.parallel.tasks import Task

_BREAK_EVEN = 4  # start-ups. Moving costs two, the trial's and the workers', and two workers save half of the work.


class TooLong(BaseException):
    """Ends a trial. It is no Exception, since that would count as a failure of the job."""


class Trial(InProcess):
    """`run` raises TooLong if the jobs should move. `time_limit` is the most that they can take in all."""

    def __init__(self, threads: int, time_limit: float) -> None:
        super().__init__(threads)
        self._time_limit, self._spent = time_limit, 0.0
        self._expired = self._ctrl_c = False

    def _interrupt(self) -> None:
        self._ctrl_c = True
        super()._interrupt()

    def _expire(self) -> None:
        self._expired = True
        self._stop.set()

    def _call(self, task: Task, supervisor: Supervisor, report: Listener) -> Any:
        timer, began = threading.Timer(0.0, self._expire), 0.0

        def begin_timed() -> None:
            nonlocal began
            supervisor.begin()
            if not began and not self.interrupted and self._time_limit > _BREAK_EVEN * self.startup_seconds:
                began, timer.interval = time.perf_counter(), self.startup_seconds - self._spent
                timer.start()

        task.job = pickle.loads(pickle.dumps(task.job))  # A job that is redone must find its data as they were.
        try:
            return super()._call(task, supervisor._replace(begin=begin_timed), report)
        finally:
            timer.cancel()
            if began:
                timer.join()
                self._spent += time.perf_counter() - began
            if self._expired and not self._ctrl_c:
                raise TooLong
