"""The options that every kind of problem takes, their defaults and their checks."""

import math
import numbers
import os
from collections.abc import Sequence
from dataclasses import dataclass, field

from colgen.core.params import RUN
from colgen.errors import InputError
from colgen.settings import Settings


@dataclass(frozen=True)
class Options:
    """What to run and for how long. The application checks the method and the objective."""

    method: str = "auto"
    objective: str | None = None
    time_limit: float | None = None
    seed: int = 0
    iterations: int | None = None
    threads: int | None = None
    settings: Settings = field(default_factory=Settings)

    def __post_init__(self) -> None:
        check_budget(self.time_limit, self.seed, self.iterations, self.threads)

    @property
    def seconds(self) -> float | None:
        """The time limit in force: auto never ends by itself, so it gets one if it has no other budget."""
        if self.time_limit is None and self.iterations is None and self.method == "auto":
            return RUN.auto_seconds
        return self.time_limit

    @property
    def cores(self) -> int:
        """The threads to use on this machine."""
        return threads_each(self.threads, 1)


def choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Raises InputError unless the value is one of the choices."""
    if value not in choices:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


def check_budget(time_limit: object, seed: object, iterations: object, threads: object) -> None:
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and 0 < float(time_limit) < math.inf):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    check_whole("the seed", seed, 0)
    for name, value in {"iterations": iterations, "threads": threads}.items():
        if value is not None:
            check_whole(name, value, 1)


def check_function(name: str, value: object) -> None:
    if value is not None and not callable(value):
        raise InputError(f"{name} is {value!r:.60}, but must be a function")


def check_whole(name: str, value: object, least: int) -> None:
    if not (isinstance(value, numbers.Integral) and least <= int(value) < 2**53):
        raise InputError(f"{name} must be a whole number from {least} to 2^53, not {value!r}")


def machine_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def threads_each(threads: int | None, workers: int) -> int:
    """A worker's share of so many threads, or by default of this machine's cores."""
    most = RUN.default_threads if threads is None else RUN.most_threads
    return max(1, min((threads or machine_cores()) // workers, most))
