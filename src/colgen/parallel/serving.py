"""What a worker does with a job, and the messages that it sends back. The same locally and on Dask."""

import math
import pickle
import threading
import time
import traceback
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from colgen.core.control import Progress, Supervisor
from colgen.core.jobs import Turn
from colgen.errors import InputError
from colgen.parallel.params import POOL
from colgen.parallel.tasks import WorkerError, explain


class Order(NamedTuple):
    """A job to run. It is pickled separately, so that a worker can read the order before it imports the solvers."""

    job: bytes
    turn: Turn
    interrupted: bool


class Message(NamedTuple):
    """From a worker. `content` is a Progress, a job's result, an exception, or why the worker was lost."""

    kind: Literal["begun", "progress", "finished", "failed", "skipped", "lost"]
    content: Any = None

    @staticmethod
    def of(data: bytes) -> "Message":
        try:
            return pickle.loads(data)
        except Exception as error:
            return Message("failed", WorkerError(f"its worker's answer cannot be read: {explain(error)}"))


def serve(order: Order, stop: threading.Event, send: Callable[[bytes], None]) -> bytes:
    """Sends pickled messages while the job runs, from any thread, and returns the last one."""
    last_stage, due = "", -math.inf

    def report(progress: Progress) -> None:
        nonlocal last_stage, due
        if progress.stage != last_stage or time.monotonic() >= due:
            last_stage, due = progress.stage, time.monotonic() + POOL.report_seconds
            send(pickle.dumps(Message("progress", progress)))

    if order.interrupted:
        stop.set()
    try:
        with Supervisor(stop, lambda: send(pickle.dumps(Message("begun")))).in_charge():
            return pickle.dumps(Message("finished", pickle.loads(order.job)(order.turn, report)))
    except KeyboardInterrupt:
        return pickle.dumps(Message("skipped"))
    except Exception as error:
        return pickle.dumps(Message("failed", _portable(error)))


def _portable(error: Exception) -> Exception:
    """An error that can be pickled, which not every exception can."""
    if isinstance(error, InputError):
        return InputError(str(error))
    portable = WorkerError(explain(error))
    portable.add_note("".join(traceback.format_exception(error)))
    return portable
