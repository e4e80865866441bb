"""Runs a solver in a process of its own, which can be killed and limited in memory. Needs Linux."""

import os
import resource
import signal
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import Any

START_UP = 600.0  # Seconds allowed for imports and compilation, which are not timed.


class Failure(Exception):
    """The process raised an error or died."""


@contextmanager
def spawned(task: Callable[..., Iterator[Any]], *arguments: object, gigabytes: float) -> Iterator[Callable[..., Any]]:
    """Starts the generator `task(*arguments)` in an empty folder, and gives `receive(seconds)` for its next value.

    `receive` raises `TimeoutError` or `Failure`. The process and its children are killed when the block ends.
    """
    context = get_context("spawn")
    reader, writer = context.Pipe(duplex=False)

    def receive(seconds: float) -> Any:
        if not reader.poll(seconds):
            raise TimeoutError
        try:
            message = reader.recv()
        except EOFError:
            process.join()
            raise Failure(f"exit code {process.exitcode}") from None
        if isinstance(message, Failure):
            raise message
        return message

    with tempfile.TemporaryDirectory() as folder, reader:
        process = context.Process(target=_serve, args=(writer, folder, gigabytes, task, arguments))
        process.start()
        writer.close()
        try:
            yield receive
        finally:
            process.kill()
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.join()


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _serve(writer: Connection, folder: str, gigabytes: float, task: Callable[..., Any], arguments: tuple) -> None:
    os.setpgrp()
    os.chdir(folder)
    os.environ["TMPDIR"] = folder
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # A solver's log would break the table.
    resource.setrlimit(resource.RLIMIT_AS, (int(gigabytes * 2**30),) * 2)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        for message in task(*arguments):
            writer.send(message)
    except Exception as error:
        writer.send(Failure(f"{type(error).__name__}: {error}"))
