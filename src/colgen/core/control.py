"""What steers a run from outside: its deadline, a request to stop, and where progress goes."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from colgen.errors import BrokenPromise, SolverError

STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


@dataclass(frozen=True)
class Progress:
    """One report from a running solve.

    Attributes:
        stage: What the solve is doing. "compile" is reported if the kernels are not in the cache.
        seconds: The time since the solve began.
        value: The objective value of the best solution so far, if there is one.
        bound: A proven bound on the objective value, if there is one.
        detail: A short text for people, such as the base or the node; it may be empty.
    """

    stage: str
    seconds: float
    value: float | None = None
    bound: float | None = None
    detail: str = ""


Listener = Callable[[Progress], None]


def labelled(progress: Listener | None, label: str) -> Listener | None:
    """Puts the label, if there is one, before each stage's name."""
    if progress is None or not label:
        return progress
    return lambda one: progress(one if one.stage == "compile" else replace(one, stage=f"{label}: {one.stage}"))


class Supervisor(NamedTuple):
    """Links a solve that runs as a job to its executor.

    The executor sets `stop` in place of Ctrl-C. The solve calls `begin` once its kernels are loaded and its clock runs.
    """

    stop: threading.Event
    begin: Callable[[], None]

    @staticmethod
    def current() -> "Supervisor | None":
        return _supervisor.get()

    @contextmanager
    def in_charge(self) -> Iterator[None]:
        """Makes this the current supervisor inside the block."""
        token = _supervisor.set(self)
        try:
            yield
        finally:
            _supervisor.reset(token)


_supervisor: ContextVar[Supervisor | None] = ContextVar("supervisor", default=None)


class Control:
    """The clock of one run. Every stage polls `expired` at least a few times a second.

    `threads` is the most that HiGHS may use on its behalf. `setbacks` lists the failures that it has survived.
    """

    def __init__(
        self, time_limit: float | None = None, progress: Listener | None = None, threads: int | None = None
    ) -> None:
        self.threads, self.setbacks = threads, list[str]()
        self._started = time.perf_counter()
        self._limit = math.inf if time_limit is None else time_limit
        self._progress = progress
        self._interrupt = threading.Event()

    def charge(self, seconds: float) -> None:
        """Counts time that was spent on this run's behalf before it began."""
        self._started -= seconds

    def within(self, seconds: float) -> "Control":
        """A control on the same clock and interrupt that expires after `seconds` at the latest."""
        part = Control(min(self._limit, self.elapsed + seconds), self._progress, self.threads)
        part._started, part._interrupt, part.setbacks = self._started, self._interrupt, self.setbacks
        return part

    def cancel(self) -> None:
        """Makes this control expire now. If it came from `within`, its parent goes on."""
        self._limit = 0.0

    def stopped(self, finished: bool) -> Literal["finished", "time limit", "interrupted"]:
        """Why the run ends. One that has `finished` had nothing more to do."""
        return "interrupted" if self.interrupted else "time limit" if self.expired and not finished else "finished"

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    @property
    def remaining(self) -> float:
        """Seconds left; infinite without a limit."""
        return 0.0 if self.interrupted else max(0.0, self._limit - self.elapsed)

    @property
    def expired(self) -> bool:
        return self.remaining <= 0.0

    @property
    def interrupted(self) -> bool:
        return self._interrupt.is_set()

    def interrupt(self) -> None:
        """Asks every stage to stop and hand back its best solution. Safe from any thread."""
        self._interrupt.set()

    def report(self, stage: str, value: float | None = None, bound: float | None = None, detail: str = "") -> None:
        if self._progress is not None:
            self._progress(Progress(stage, self.elapsed, value, bound, detail))

    @contextmanager
    def surviving(self) -> Iterator[None]:
        """A failure of HiGHS, a lack of memory or a refuted bound ends only the block, and is noted."""
        try:
            yield
        except (SolverError, MemoryError, BrokenPromise) as error:
            self.note(error)

    def note(self, error: Exception) -> None:
        if (line := "memory ran out" if isinstance(error, MemoryError) else str(error)) not in self.setbacks:
            self.setbacks.append(line)

    @contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Turns Ctrl-C and SIGTERM into `interrupt` inside the block. In a job, they come from its supervisor."""
        if (supervisor := Supervisor.current()) is None:
            with on_ctrl_c(self.interrupt):
                yield
        else:
            self._interrupt = supervisor.stop
            supervisor.begin()
            yield


@contextmanager
def on_ctrl_c(action: Callable[[], None]) -> Iterator[None]:
    """Calls `action` on Ctrl-C and the other `STOP_SIGNALS` inside the block. Does nothing off the main thread."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    # `nohup` ignores SIGHUP, and a server may have its own use for it.
    numbers = [n for n in STOP_SIGNALS if n.name != "SIGHUP" or signal.getsignal(n) == signal.SIG_DFL]
    previous = [signal.signal(number, lambda *_: action()) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, previous, strict=True):
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
