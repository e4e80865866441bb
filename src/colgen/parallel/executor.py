"""The interface of all executors, and the one that needs no other process."""

import threading
import time
from abc import ABC, abstractmethod
from collections import deque
from contextlib import nullcontext
from functools import cache
from typing import Any

from colgen.core.control import Listener, Progress, Supervisor, on_ctrl_c
from colgen.parallel.tasks import Task


class Executor(ABC):
    """Runs tasks in the order of their submission, `slots` at a time."""

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._waiting: deque[Task] = deque()
        self._outer = Supervisor.current()  # if this executor is itself part of a job
        self._stop = threading.Event() if self._outer is None else self._outer.stop

    @property
    def interrupted(self) -> bool:
        return self._stop.is_set()

    def submit(self, task: Task, *, first: bool = False) -> None:
        (self._waiting.appendleft if first else self._waiting.append)(task)

    def run(self) -> None:
        """Returns when every task has ended. Ctrl-C and SIGTERM make the running jobs return their best so far."""
        with on_ctrl_c(self._interrupt) if self._outer is None else nullcontext():
            self._run()

    def _interrupt(self) -> None:
        self._stop.set()

    @abstractmethod
    def _run(self) -> None: ...


class InProcess(Executor):
    """Runs one job after another on the calling thread."""

    startup_seconds = 0.0
    """The longest that a job has taken in this process to import its solver and load its kernels, compilation aside."""

    def __init__(self, threads: int) -> None:
        super().__init__(1)
        self._threads, self._loading = threads, False

    def _run(self) -> None:
        while self._waiting:
            task = self._waiting.popleft()
            if self.interrupted and not task.needed:
                task.skip()
            else:
                self._perform(task)

    def _interrupt(self) -> None:
        super()._interrupt()
        if self._loading:  # Compilation cannot be asked to stop, and there is no solution to lose yet.
            self._loading = False
            raise KeyboardInterrupt

    def _perform(self, task: Task) -> None:
        from_listener: list[Exception] = []
        started = time.perf_counter()

        @cache  # Only the first call counts.
        def measure_startup() -> None:
            InProcess.startup_seconds = max(InProcess.startup_seconds, time.perf_counter() - started)

        def begin() -> None:
            measure_startup()
            self._loading = False
            task.begin()
            if self._outer is not None:
                self._outer.begin()

        def report(progress: Progress) -> None:
            measure_startup()  # The only report that comes before `begin` is that compilation has started.
            try:
                task.report(progress)
            except Exception as error:
                from_listener.append(error)
                raise

        try:
            value = self._call(task, Supervisor(self._stop, begin), report)
        except KeyboardInterrupt:
            self._stop.set()
            task.skip()
        except Exception as error:
            if error in from_listener:  # The caller's progress function raised it, so the job has not failed.
                raise
            task.fail(error)
        else:
            task.finish(value)

    def _call(self, task: Task, supervisor: Supervisor, report: Listener) -> Any:
        try:
            self._loading = not task.needed
            with supervisor.in_charge():
                return task.job(task.turn(self._threads), report)
        finally:
            self._loading = False
