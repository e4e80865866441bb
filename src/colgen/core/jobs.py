"""A solve as independent jobs, which `colgen.parallel` runs in this process or in others."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

from colgen.core.control import Listener

T = TypeVar("T")


class Turn(NamedTuple):
    """The threads and `seconds` that a job gets as it starts. `spent` is the time that its solve has used before."""

    threads: int
    spent: float = 0.0
    seconds: float | None = None


Job = Callable[[Turn, Listener], Any]
"""A job and its result can be pickled, and a job touches no file, so that it can run on any machine.

It first loads its kernels, and then enters `Control.catching_ctrl_c`. That tells the executor that the job's clock has
started, and lets the client's Ctrl-C reach it.
"""


class Part(NamedTuple):
    """One job of a solve."""

    name: str
    label: str  # for messages
    job: Job
    weight: float  # its size, in proportion to which the parts share a time limit
    length: float  # its time limit or, if it should end sooner, its work on a scale where starting a worker is about 2


@dataclass(frozen=True)
class Split(Generic[T]):
    """A solve that has been split into jobs, with the function that joins their results."""

    parts: Sequence[Part]  # Those that share a worker run in this order.
    join: Callable[[Mapping[str, Any], float], T]  # gets the finished parts' results by name, and the total time
    kernels: str  # Names the code that the jobs compile, so that only one worker need compile it.
    time_limit: float | None
    spent: float = 0.0  # of the limit, before any part began
