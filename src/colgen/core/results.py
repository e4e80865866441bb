"""What a solve returns, for any kind of problem."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, Literal, TypeVar, get_args

from colgen.core.statistics import Statistics

Status = Literal["optimal", "feasible", "partial"]
Stopped = Literal["finished", "time limit", "interrupted"]

S = TypeVar("S", covariant=True)


@dataclass(frozen=True)
class Stage:
    """One stage of a solve: how long it took, and the best roster's inequity or the best plan's value at its end."""

    name: str
    seconds: float
    inequity: float | None = None
    value: float | None = None


@dataclass(frozen=True)
class Change:
    """A seat that a repair has given to someone else. None stands for open time, or for a seat that is new or gone."""

    pairing: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Result(Generic[S]):
    """What `solve` returns. `solution` is None when no legal one was found, not even a partial one."""

    solution: S | None
    method: str
    seconds: float
    stopped: Stopped
    stages: tuple[Stage, ...] = ()
    impossible: tuple[str, ...] = ()  # the reasons, when a complete solution is proven not to exist
    statistics: Statistics | None = None  # when the engine ran
    changes: tuple[Change, ...] | None = None  # after the repair of a roster
    seed: int | None = None  # of several, the one that gave the solution
    failures: tuple[str, ...] = ()  # a line for each job that failed
    unfinished: S | None = None  # what the other jobs found, if a failure leaves no solution
    setbacks: tuple[str, ...] = ()  # a line for each failure inside a job, which went on with its best solution


def worst_stop(reasons: Iterable[Stopped]) -> Stopped:
    """Why a run of several jobs ended."""
    return max(reasons, key=get_args(Stopped).index, default="finished")
