"""A roster as it is stored, and the result of a solve."""

from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict

from colgen.engine.statistics import Statistics


class _Entry(BaseModel):
    model_config = ConfigDict(frozen=True)


class Targets(_Entry):
    credits: float
    days_off: float


class ObjectiveValue(_Entry):
    name: str
    value: float
    targets: Targets


class Line(_Entry):
    crew: str
    pairings: tuple[str, ...]


class Solution(_Entry):
    problem: Literal["bidlines"] = "bidlines"
    version: Literal[1] = 1
    status: Literal["optimal", "feasible", "partial"]
    objective: ObjectiveValue
    bound: float | None = None
    lines: tuple[Line, ...]
    uncovered: tuple[str, ...] = ()


@dataclass(frozen=True)
class Stage:
    """One stage of a solve: how long it took, and the inequity of the best roster when it ended."""

    name: str
    seconds: float
    inequity: float | None


@dataclass(frozen=True)
class Result:
    """What `solve` returns. `solution` is None when no legal roster was found, not even a partial one."""

    solution: Solution | None
    method: str
    seconds: float
    stopped: Literal["finished", "time limit", "interrupted"]
    stages: tuple[Stage, ...] = ()
    impossible: tuple[str, ...] = ()  # the reasons, when a complete roster is proven not to exist
    statistics: Statistics | None = None  # when the engine ran
