"""The executor for workers in other processes: hands out jobs, redoes those that are lost, and passes Ctrl-C on."""

import pickle
import time
from collections import Counter
from itertools import count
from queue import Empty, SimpleQueue
from typing import Protocol

from colgen.parallel.executor import Executor
from colgen.parallel.params import POOL
from colgen.parallel.serving import Message, Order
from colgen.parallel.tasks import Task, WorkerError


class Workers(Protocol):
    """Local processes or a cluster. A worker runs one job at a time. Messages carry the number of their job."""

    size: int  # how many there are now
    most: int  # how many may work at once, should more join
    share_cache: bool  # whether they have one cache of compiled kernels
    messages: SimpleQueue[tuple[int, Message]]

    def vacancy(self) -> int | None:
        """The threads of the worker that `start` would use, or None if all are busy."""

    def start(self, number: int, order: Order) -> None: ...

    def interrupt(self, number: int) -> None: ...

    def release(self, number: int, *, abandon: bool) -> None:
        """Frees the job's worker. To `abandon` is to end a job that still runs."""

    def breakdown(self) -> str | None:
        """Why no job can run any more, if that is so."""

    def close(self) -> None: ...


class WorkerPool(Executor):
    def __init__(self, workers: Workers) -> None:
        super().__init__(workers.size)
        self._workers, self._numbers = workers, count()
        self._running: dict[int, Task] = {}
        self._begun: set[int] = set()
        self._told: set[int] = set()  # the jobs that have been told of Ctrl-C
        self._losses: Counter[Task] = Counter()
        self._compiling: set[int] = set()
        self._deferred: set[Task] = set()
        self._heard = time.monotonic()

    def _run(self) -> None:
        while self._waiting or self._running:
            if self.interrupted:
                self._wind_down()
            else:
                self._heard = time.monotonic()
            self._hand_out()
            try:
                number, message = self._workers.messages.get(timeout=POOL.poll_seconds)
            except Empty:
                if reason := self._breakdown():
                    self._fail_all(reason)
            else:
                if number in self._running:
                    self._hear(number, message)

    def _hand_out(self) -> None:
        while (threads := self._workers.vacancy()) is not None and len(self._running) < self._workers.most:
            compiling = {self._running[number].kernels for number in self._compiling}
            if (task := next((one for one in self._waiting if one.kernels not in compiling), None)) is None:
                return
            self._waiting.remove(task)
            self._running[number := next(self._numbers)] = task
            self._workers.start(number, Order(pickle.dumps(task.job), task.turn(threads), self.interrupted))

    def _hear(self, number: int, message: Message) -> None:
        self._heard, task = time.monotonic(), self._running[number]
        match message.kind:
            case "begun":
                self._begun.add(number)
                self._compiling.discard(number)
                task.begin()
            case "progress":
                if message.content.stage != "compile" or self._may_compile(number):
                    task.report(message.content)
            case "finished":
                if number not in self._begun:  # On Dask, a quick result can overtake that message.
                    task.begin()
                self._release(number).finish(message.content)
            case "failed":
                self._release(number).fail(message.content)
            case "skipped":
                self._release(number).skip()
            case "lost":
                self._redo(self._release(number, abandon=True), message.content)

    def _may_compile(self, number: int) -> bool:
        """Lets one job fill the kernels' cache, and puts back those that would compile the same code meanwhile.

        A job is put back only once, since the cache may not be writable.
        """
        task = self._running[number]
        if not self._workers.share_cache or task in self._deferred or number in self._begun:
            return True
        if all(self._running[other].kernels != task.kernels for other in self._compiling - {number}):
            self._compiling.add(number)
            return True
        self._deferred.add(task)
        self.submit(self._release(number, abandon=True), first=True)
        return False

    def _redo(self, task: Task, cause: str) -> None:
        self._losses[task] += 1
        if self._losses[task] < POOL.attempts:
            self.submit(task, first=True)
        else:
            task.fail(WorkerError(f"its worker was lost {POOL.attempts} times; the last one {cause}"))

    def _wind_down(self) -> None:
        """After Ctrl-C: interrupts the jobs that have begun, and drops the others unless they are needed."""
        for number, task in list(self._running.items()):
            if number not in self._begun and not task.needed:
                self._release(number, abandon=True).skip()
            elif number in self._begun and number not in self._told:
                self._told.add(number)
                self._workers.interrupt(number)
        while unwanted := [task for task in self._waiting if not task.needed]:
            for task in unwanted:
                self._waiting.remove(task)
                task.skip()

    def _breakdown(self) -> str | None:
        if self.interrupted and time.monotonic() - self._heard > POOL.patience_seconds:
            return f"no worker answered within {POOL.patience_seconds:g} s of the interruption"
        return self._workers.breakdown()

    def _fail_all(self, reason: str) -> None:
        for number in list(self._running):
            self._release(number, abandon=True).fail(WorkerError(reason))
        while self._waiting:
            self._waiting.popleft().fail(WorkerError(reason))

    def _release(self, number: int, *, abandon: bool = False) -> Task:
        self._compiling.discard(number)
        self._workers.release(number, abandon=abandon)
        return self._running.pop(number)
