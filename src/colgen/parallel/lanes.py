"""One solve as several jobs that share its time limit.

Under a limit the parts are scheduled in advance into lanes: sequences of parts, one for each worker that the solve may
count on. Each part gets a share of the time that its lane has left, in proportion to its weight.
"""

import time
from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from colgen.core.control import Listener
from colgen.core.jobs import Part, Split, Turn
from colgen.parallel.executor import Executor, InProcess
from colgen.parallel.params import POOL
from colgen.parallel.tasks import Task

T = TypeVar("T")


def run_here(split: Split[T], threads: int, progress: Listener | None) -> T:
    """Solves in this process. Raises what a part raises, and KeyboardInterrupt if Ctrl-C came before any had begun."""
    run, executor = SplitRun(split, progress, lambda: None), InProcess(threads)
    run.submit(executor, 1)
    executor.run()
    for error in run.errors.values():
        raise error
    if not run.values:
        raise KeyboardInterrupt
    return run.join()


class _Clock:
    """Runs from the first call of `start`."""

    def __init__(self) -> None:
        self.started: float | None = None

    def start(self) -> None:
        self.started = time.perf_counter() if self.started is None else self.started

    @property
    def elapsed(self) -> float:
        return 0.0 if self.started is None else time.perf_counter() - self.started


class SplitRun(Generic[T]):
    """Collects the parts' results and errors, and calls `ended` after the last."""

    def __init__(self, split: Split[T], progress: Listener | None, ended: Callable[[], None]) -> None:
        self.split, self.progress, self._ended = split, progress, ended
        self.values: dict[str, Any] = {}
        self.errors: dict[str, Exception] = {}
        self.clock, self.open, self._seconds = _Clock(), len(split.parts), 0.0

    def submit(self, executor: Executor, lanes: int) -> None:
        parts, limited = self.split.parts, self.split.time_limit is not None
        for lane in deal(parts, lanes if limited or executor.slots == 1 else len(parts)):
            executor.submit(_PartTask(self, executor, lane, _Clock() if limited else self.clock, total_weight(lane)))

    def join(self) -> T:
        return self.split.join(self.values, self._seconds)

    def close_part(self) -> None:
        self.open -= 1
        if not self.open:
            self._seconds = self.split.spent + self.clock.elapsed
            self._ended()


def deal(parts: Sequence[Part], lanes: int) -> list[list[Part]]:
    """Longest-processing-time scheduling: the heaviest part first, each into the lightest lane so far."""
    dealt: list[list[Part]] = [[] for _ in range(min(lanes, len(parts)))]
    for part in sorted(parts, key=lambda part: -part.weight):
        min(dealt, key=total_weight).append(part)
    place = {part.name: k for k, part in enumerate(parts)}
    return [sorted(lane, key=lambda part: place[part.name]) for lane in dealt]


def total_weight(parts: Sequence[Part]) -> float:
    return sum(part.weight for part in parts)


class _PartTask(Task):
    """Runs the first of the parts `left` in a lane, then submits the next. `weight` is that of the whole lane."""

    def __init__(self, run: SplitRun, executor: Executor, left: list[Part], clock: _Clock, weight: float) -> None:
        super().__init__(left[0].job, run.split.kernels, run.progress)
        self._run, self._executor, self._left, self._clock, self._weight = run, executor, left, clock, weight

    @property
    def needed(self) -> bool:
        return self._run.clock.started is not None and len(self._run.split.parts) > 1

    def turn(self, threads: int) -> Turn:
        if self._clock.started is None:  # Time spent waiting for a worker counts against the limit.
            self._clock.started = self._run.clock.started
        split, weight, elapsed = self._run.split, self._left[0].weight, self._clock.elapsed
        if split.time_limit is None:
            return Turn(threads, split.spent + elapsed)
        whole = max(0.0, split.time_limit - split.spent)
        share, planned = (whole - elapsed) * weight / total_weight(self._left), whole * weight / self._weight
        return Turn(threads, split.spent + elapsed, max(share, POOL.least_share * planned))

    def begin(self) -> None:
        self._clock.start()
        self._run.clock.start()

    def finish(self, value: Any) -> None:
        self._run.values[self._left[0].name] = value
        self.skip()

    def fail(self, error: Exception) -> None:
        self._run.errors[self._left[0].name] = error
        self.skip()

    def skip(self) -> None:
        if rest := self._left[1:]:
            self._executor.submit(_PartTask(self._run, self._executor, rest, self._clock, self._weight), first=True)
        self._run.close_part()
