"""A job, which travels to a worker, and its task, which stays with the client and hears how it went."""

from abc import ABC, abstractmethod
from typing import Any

from colgen.core.control import Listener, Progress
from colgen.core.jobs import Job, Turn
from colgen.errors import InputError


class WorkerError(RuntimeError):
    """A job failed in another process, or its workers or their scheduler were lost.

    The message gives the cause. If the job raised an exception, its traceback is attached as a note.
    """


class Task(ABC):
    """It ends in one call of `finish`, `fail` or `skip`, on the client's thread. These may submit further tasks."""

    def __init__(self, job: Job, kernels: str, progress: Listener | None) -> None:
        """Jobs with equal `kernels` compile much the same code."""
        self.job, self.kernels, self._progress = job, kernels, progress

    @property
    def needed(self) -> bool:
        """Whether it must run even after Ctrl-C, briefly, because work that is done is of no use without it."""
        return False

    def turn(self, threads: int) -> Turn:
        return Turn(threads)

    def begin(self) -> None:  # noqa: B027
        """Its clock has started. A job that is redone begins again."""

    def report(self, progress: Progress) -> None:
        if self._progress is not None:
            self._progress(progress)

    @abstractmethod
    def finish(self, value: Any) -> None: ...

    @abstractmethod
    def fail(self, error: Exception) -> None: ...

    def skip(self) -> None:  # noqa: B027
        """Ctrl-C came before it had anything to return."""


def explain(error: BaseException) -> str:
    """Why a job failed, on one line."""
    text = " ".join(str(error).split())
    return text if isinstance(error, InputError | WorkerError) else f"{type(error).__name__}: {text}".rstrip(": ")
