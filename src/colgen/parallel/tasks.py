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
    """A job's callbacks. The client's thread ends it with one of `finish`, `fail` or `skip`, which may submit tasks."""

    def __init__(self, job: Job, kernels: str, progress: Listener | None) -> None:
        """Jobs with equal `kernels` compile much the same code."""
        self.job, self.kernels, self._progress = job, kernels, progress

    @property
    def needed(self) -> bool:
        """Whether it must still run briefly after Ctrl-C, because work that is already done would otherwise be lost."""
        return False

    def turn(self, threads: int) -> Turn:
        """What the job gets, if it starts now on so many threads."""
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
