"""The solve of one base as a job for any worker, and what it sends back. Neither needs the kernels to be loaded."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from colgen.bidlines.arrays.month import Ints, Month
    from colgen.bidlines.arrays.points import Points
    from colgen.bidlines.model import Instance
    from colgen.bidlines.solution import Targets
    from colgen.core.options import Options
    from colgen.core.results import Stage, Stopped
    from colgen.core.statistics import Statistics


@dataclass(frozen=True)
class BaseJob:
    """All that a worker needs to solve or repair one base."""

    base: Instance
    label: str | None  # for its progress; None if the month has no other base
    options: Options  # with the objective of the whole month
    infeasible: bool  # proven to have no complete roster
    start: Ints | None = None  # a roster that also sets the targets
    repair: tuple[Month, Ints, Points] | None = None  # as `starting_point` gives it


@dataclass(frozen=True)
class BaseRoster:
    """A legal roster of one base. `value` and `bound` are in the objective's units."""

    lines: dict[str, tuple[str, ...]]
    uncovered: tuple[str, ...]
    targets: Targets
    value: float
    bound: float
    optimal: bool


@dataclass(frozen=True)
class BaseResult:
    """How the solve of one base ended. `roster` is None if it found no legal one."""

    roster: BaseRoster | None
    stopped: Stopped
    stages: tuple[Stage, ...]
    uncovered_bound: int
    refuted: bool  # the engine's bound shows that there is no complete roster
    statistics: Statistics | None
    scale: float  # from the statistics' units to the objective's
    setbacks: tuple[str, ...] = ()
