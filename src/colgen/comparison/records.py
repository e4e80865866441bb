"""The record of one run, and of a comparison."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from colgen.comparison.curves import Curve, improvements

Count = Annotated[int, Field(ge=-(2**63), le=2**63)]


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)


class Spreads(_Entry):
    """The least, the most and the standard deviation over a roster's lines."""

    credits_min: Count | None = None
    credits_max: Count | None = None
    credits_sd: float | None = None
    days_off_min: Count | None = None
    days_off_max: Count | None = None
    days_off_sd: float | None = None


class StartRecord(Spreads):
    """The tabu search that all methods of bidlines start from."""

    seconds: float
    iterations: Count
    best_iteration: Count
    first_legal_iteration: Count | None
    first_legal_seconds: float | None
    first_legal_credits_sd: float | None
    first_legal_days_off_sd: float | None


class Trace(_Entry):
    """The run over time, as parallel lists with an entry for each moment."""

    seconds: tuple[float, ...] = ()
    lp_value: tuple[float | None, ...] = ()
    best: tuple[float | None, ...] = ()
    rows: tuple[Count | None, ...] = ()


class _Case(_Entry):
    instance: str
    method: str
    objective: str
    seed: Count


class Record(Spreads, _Case):
    """One run of a comparison. docs/compare.md explains the fields."""

    status: Literal["optimal", "feasible", "partial", "none"]
    capped: bool
    seconds: float
    master_seconds: float
    pricing_seconds: float
    subproblems: Count
    iterations: Count
    nodes: Count
    root_fractional: Count
    root_value: float | None
    value: float | None
    bound: float | None
    pairings: Count | None = None
    start: StartRecord | None = None
    trace: Trace
    key: str  # stands for everything that the run depends on
    problem: str = "bidlines"
    size: str = ""
    maximised: bool = False
    figures: dict[str, Count | float] = {}  # the problem's own
    workers: Count = 1  # how many runs could go at once
    terms: str = ""  # the budget and the settings, where they differ from the defaults
    improvements: tuple[tuple[float, float], ...] | None = None  # None in files from before it was kept

    @property
    def curve(self) -> Curve:
        """Its improvements, or else what the thinned and rounded trace has of them."""
        if self.improvements is not None:
            return self.improvements
        if self.value is None or self.status == "partial":
            return ()
        sign, points = -1 if self.maximised else 1, zip(self.trace.seconds, self.trace.best, strict=False)
        known = [(t, v if abs(v - self.value) > 1e-5 * abs(v) else self.value) for t, v in points if v is not None]
        return improvements([*known, (self.seconds, self.value)], sign)

    def __hash__(self) -> int:
        return hash(self.key)


@dataclass(frozen=True)
class Comparison:
    """What `compare` returns.

    Attributes:
        runs: A record for each run that has finished, in the order of instance, seed, objective and method. Its
            fields are those of the comparison's JSON file.
        reused: How many of the runs were read from an earlier comparison's file.
        interrupted: Whether Ctrl-C ended the comparison, so that some runs may be missing.
        failures: A line for each run that failed.
    """

    runs: tuple[Record, ...]
    reused: int
    interrupted: bool
    failures: tuple[str, ...] = ()
