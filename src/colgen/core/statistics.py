"""What the engine measures about its own run."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple


class Iteration(NamedTuple):
    """One row of the log. `value` is the master's, `bound` is proven, `incumbent` is the best integer value."""

    seconds: float
    master_seconds: float
    pricing_seconds: float
    node: int
    rows: int
    columns: int
    value: float
    bound: float
    incumbent: float


@dataclass
class Statistics:
    groups: int = 0
    master_seconds: float = 0.0
    pricing_seconds: float = 0.0
    iterations: int = 0
    nodes: int = 0
    root_value: float | None = None  # the master's value when the root ended; not a bound
    root_fractional: int = 0
    log: list[Iteration] = field(default_factory=list)

    @contextmanager
    def timing_master(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.master_seconds += time.perf_counter() - started

    @contextmanager
    def timing_pricing(self) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self.pricing_seconds += time.perf_counter() - started
