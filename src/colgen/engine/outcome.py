"""What a search returns."""

import math
from dataclasses import dataclass
from typing import Literal

from colgen.core.statistics import Statistics
from colgen.engine.column import Column
from colgen.engine.incumbent import Status

Stopped = Literal["finished", "time limit", "interrupted", "iteration limit", "failed"]


@dataclass(frozen=True)
class Outcome:
    """`columns` is the best solution, or None, and then `value` is infinite. `bound` is proven.

    `stopped` says why the search ended, and `reason` says so in a sentence, with what keeps it from a proof.
    """

    status: Status
    columns: tuple[Column, ...] | None
    value: float
    bound: float
    statistics: Statistics
    stopped: Stopped = "finished"
    reason: str = ""

    @property
    def gap(self) -> float:
        """As a share of the value; infinite without a solution or a bound."""
        if self.status == "optimal":
            return 0.0
        return math.inf if self.columns is None else (self.value - self.bound) / (abs(self.value) or 1e-9)
