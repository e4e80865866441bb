"""The interface of all executors, and the one that needs no other process."""

import threading
from abc import ABC, abstractmethod
from collections import deque
from contextlib import nullcontext

from colgen.core.control import Progress, Supervisor, on_ctrl_c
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
        if self._loading:  # Compilation watches no clock, and there is nothing to lose yet.
            self._loading = False
            raise KeyboardInterrupt

    def _perform(self, task: Task) -> None:
        from_listener: list[Exception] = []

        def begin() -> None:
            self._loading = False
            task.begin()
            if self._outer is not None:
                self._outer.begin()

        def report(progress: Progress) -> None:
            try:
                task.report(progress)
            except Exception as error:
                from_listener.append(error)
                raise

        try:
            try:
                self._loading = not task.needed
                with Supervisor(self._stop, begin).in_charge():
                    value = task.job(task.turn(self._threads), report)
            finally:
                self._loading = False
        except KeyboardInterrupt:
            self._stop.set()
            task.skip()
        except Exception as error:
            if error in from_listener:  # The caller's own, and no failure of the job.
                raise
            task.fail(error)
        else:
            task.finish(value)
