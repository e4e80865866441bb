"""What a search returns."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

from colgen.core.statistics import Statistics
from colgen.engine.column import Column
from colgen.engine.incumbent import Status

Stopped = Literal["finished", "time limit", "interrupted", "iteration limit", "failed"]


@dataclass(frozen=True)
class Outcome:
    """What `solve` has found and proven.

    Attributes:
        status: `optimal`, `feasible`, `infeasible`, or `unknown` if there is neither a solution nor a proof of none.
        columns: The best solution, with an entry for each copy, or None.
        value: Its cost; infinitely bad without one.
        bound: No solution is better.
        statistics: The counts, the times and the log.
        stopped: Why the search ended. It is `failed` if HiGHS did, or memory ran out.
        reason: The same in a sentence, with what keeps the search from a proof.
        variables: The value of each of the problem's variables in the best solution, by name.
    """

    status: Status
    columns: tuple[Column, ...] | None
    value: float
    bound: float
    statistics: Statistics
    stopped: Stopped = "finished"
    reason: str = ""
    variables: dict[Any, float] = field(default_factory=dict)

    @property
    def gap(self) -> float:
        """The distance from the value to the bound, as a share of the value; infinite without a solution or a bound."""
        if self.status == "optimal":
            return 0.0
        return math.inf if self.columns is None else abs(self.value - self.bound) / (abs(self.value) or 1e-9)
