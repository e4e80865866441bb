"""The options that every kind of problem takes, their defaults and their checks."""

import math
import numbers
import os
from collections.abc import Sequence
from dataclasses import dataclass, field

from colgen.errors import InputError
from colgen.settings import Settings

_AUTO_SECONDS = 60.0
_MOST_THREADS = 64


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
            return _AUTO_SECONDS
        return self.time_limit

    @property
    def cores(self) -> int:
        """The threads to use on this machine."""
        return min(self.threads or default_threads(), _MOST_THREADS)


def choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


def check_budget(time_limit: object, seed: object, iterations: object, threads: object) -> None:
    if time_limit is not None and not (isinstance(time_limit, numbers.Real) and 0 < float(time_limit) < math.inf):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    whole = {"the seed": (seed, 0), "iterations": (iterations, 1), "threads": (threads, 1)}
    for name, (value, least) in whole.items():
        if (value is not None or least == 0) and not (
            isinstance(value, numbers.Integral) and least <= int(value) < 2**53
        ):
            raise InputError(f"{name} must be a whole number from {least} to 2^53, not {value!r}")


def default_threads() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, 8)
