"""Checks the options that every kind of problem takes."""

import math
import numbers
import os
from collections.abc import Sequence

from colgen.errors import InputError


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
