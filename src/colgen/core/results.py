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
    """One stage of a solve, such as the local search.

    Attributes:
        name: What the stage does.
        seconds: How long it took. The times of stages of one name are added up.
        inequity: For bidlines, that of the best roster at the stage's end; None if there was none.
        value: For the other problems, the objective value of the best complete plan then; None if there was none.
    """

    name: str
    seconds: float
    inequity: float | None = None
    value: float | None = None


@dataclass(frozen=True)
class Change:
    """A seat on a pairing that a repair has given to someone else.

    Attributes:
        pairing: The pairing's id.
        before: The id of the crew member who had the seat; None if it was open or is new.
        after: The id of the one who has it now; None if it is open or gone.
    """

    pairing: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class Result(Generic[S]):
    """What `solve` returns.

    Attributes:
        solution: The best `Solution` or `Plan`, which is legal but may be partial; None if no legal one was found.
        method: The method that was asked for.
        seconds: How long the solve took, without loading or compiling the kernels.
        stopped: Why it ended: "finished", "time limit" or "interrupted".
        stages: The stages that ran, in order.
        impossible: The reasons, when it is proven that no solution is complete.
        statistics: What the column-generation engine did; None if it did not run.
        changes: After the repair of a roster, the seats that changed hands; otherwise None.
        seed: Of several seeds, the one that gave the solution; otherwise None.
        failures: A line for each job that failed.
        unfinished: What the other jobs found, if a failure leaves no solution. It can be the `start` of a repair.
        setbacks: A line for each failure that a job survived with its best solution, such as an error in HiGHS.
        taken: After a start from a plan of pairings, how many pairings it yielded and how many it has; otherwise None.
    """

    solution: S | None
    method: str
    seconds: float
    stopped: Stopped
    stages: tuple[Stage, ...] = ()
    impossible: tuple[str, ...] = ()
    statistics: Statistics | None = None
    changes: tuple[Change, ...] | None = None
    seed: int | None = None
    failures: tuple[str, ...] = ()
    unfinished: S | None = None
    setbacks: tuple[str, ...] = ()
    taken: tuple[int, int] | None = None


def worst_stop(reasons: Iterable[Stopped]) -> Stopped:
    """Why a run of several jobs ended: an interruption outranks a time limit, which outranks finishing."""
    return max(reasons, key=get_args(Stopped).index, default="finished")
