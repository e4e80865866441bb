"""A solve as independent jobs, which `colgen.parallel` runs in this process or in others."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from colgen.core.control import Listener

T = TypeVar("T")


class Turn(NamedTuple):
    """What a job is granted as it starts. `spent` is how far the clock of its run already is."""

    threads: int
    spent: float = 0.0
    seconds: float | None = None


Job = Callable[[Turn, Listener], Any]
"""It can be pickled, as can its result, and it touches no file. It loads its kernels, then enters
`Control.catching_ctrl_c`: that tells the executor that its clock runs, and lets the client's Ctrl-C reach it."""


class Part(NamedTuple):
    """One job of a solve."""

    name: str
    label: str  # for messages
    job: Job
    weight: float  # its size, in proportion to which the parts share the workers and the time limit


@dataclass(frozen=True)
class Split(Generic[T]):
    """A solve, ready to run."""

    parts: Sequence[Part]  # Those that share a worker run in this order.
    join: Callable[[Mapping[str, Any], float], T]  # gets the results that there are, by name, and the seconds in all
    kernels: str  # Solves with the same word compile much the same code.
    time_limit: float | None
    spent: float = 0.0  # of the limit, before any part began
