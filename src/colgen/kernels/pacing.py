"""Runs kernels in batches and on threads, in such a way that time limits and Ctrl-C get through."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, wait
from typing import TypeVar

from colgen.core.control import Control
from colgen.kernels.params import BATCH

T = TypeVar("T")
R = TypeVar("R")


def on_threads(executor: Executor, function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """Like `executor.map`, but this thread wakes regularly, so that it handles a signal that another has received."""
    futures = [executor.submit(function, item) for item in items]
    while wait(futures, timeout=0.1).not_done:
        pass
    return [future.result() for future in futures]


def batches(control: Control, steps: int | None) -> Iterator[tuple[int, float]]:
    """The size of each batch, and the share of the budget that is spent before it.

    With a budget of `steps` neither depends on the clock, so a seeded run repeats. Without, the budget is the time
    that the control has left.
    """
    if steps is not None:
        least = BATCH.least_steps if steps > BATCH.least_budget else 1
        size = min(max(least, steps // BATCH.per_budget), BATCH.most_steps)
        for done in range(0, steps, size):
            if control.expired:
                return
            yield min(size, steps - done), done / steps
        return
    size, first, seconds = 1, control.elapsed, control.remaining
    while not control.expired:
        began = control.elapsed
        yield size, (began - first) / seconds
        size = max(1, int(size * min(BATCH.growth, BATCH.seconds / max(control.elapsed - began, 1e-6))))
