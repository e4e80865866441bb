"""What the engine measures about its own run."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple


class Iteration(NamedTuple):
    """One row of the engine's log.

    Attributes:
        seconds: Since the start.
        master_seconds: How many of those went to the master and to MIPs.
        pricing_seconds: How many went to pricing.
        node: How many nodes have been solved; 0 at the root.
        rows: Of the master, after aggregation; 0 in a round of the boxstep method, and for a neighbourhood.
        columns: Of the master.
        value: The master's, which is no bound; without rows, the bound.
        bound: No solution costs less.
        incumbent: The best solution's cost; infinite without one.
    """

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
    """What the engine has done in one search.

    Attributes:
        groups: The number of subproblems.
        master_seconds: The time in the master and in MIPs.
        pricing_seconds: The time in the pricer and the lister.
        iterations: How often the master was solved.
        nodes: Those of the dive, the neighbourhoods and the tree, with the root.
        root_value: The master's value when the root ended, which is no bound; None if it was not feasible.
        root_fractional: How many columns had a fractional amount then.
        log: A row for each iteration outside the first phase, and one for each neighbourhood.
        cuts: How many cuts were separated.
    """

    groups: int = 0
    master_seconds: float = 0.0
    pricing_seconds: float = 0.0
    iterations: int = 0
    nodes: int = 0
    root_value: float | None = None
    root_fractional: int = 0
    log: list[Iteration] = field(default_factory=list)
    cuts: int = 0

    @contextmanager
    def timing_master(self) -> Iterator[None]:
        """Adds the block's time to `master_seconds`."""
        started = time.perf_counter()
        yield
        self.master_seconds += time.perf_counter() - started

    @contextmanager
    def timing_pricing(self) -> Iterator[None]:
        """Adds the block's time to `pricing_seconds`."""
        started = time.perf_counter()
        yield
        self.pricing_seconds += time.perf_counter() - started


def add_part(total: Statistics, part: Statistics) -> None:
    """Adds the times and counts of a search within another."""
    total.master_seconds += part.master_seconds
    total.pricing_seconds += part.pricing_seconds
    total.iterations += part.iterations
    total.nodes += part.nodes
