"""The connection to a Dask scheduler, with what can go wrong said plainly."""

import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from importlib.metadata import version
from typing import Any, TypeVar

from colgen.errors import InputError
from colgen.parallel.params import CLUSTER
from colgen.parallel.tasks import explain

T = TypeVar("T")


def in_background(function: Callable[[], T]) -> Future[T]:
    """A call to Dask can hang for as long as a machine is unreachable. It must hold up neither us nor our exit."""
    future: Future[T] = Future()

    def call() -> None:
        try:
            future.set_result(function())
        except BaseException as error:  # Dask's cancellations are no Exceptions.
            future.set_exception(error)

    threading.Thread(target=call, daemon=True).start()
    return future


class Connection:
    """A client that polls its scheduler. `workers` has each one's threads, by address; some may be `paused`."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            advice = "in colgen's folder, run pip install '.[dask]'"
            raise InputError(f"--scheduler needs Dask, which is not installed; {advice}") from None
        self.address, self._closed = address, threading.Event()
        self.workers: dict[str, int] = {}
        self.paused: set[str] = set()
        self._log_levels = {log: log.level for log in map(logging.getLogger, ("distributed", "distributed.client"))}
        for log in self._log_levels:  # They would show tracebacks for faults that we report.
            log.setLevel(logging.CRITICAL + 1)
        self.client: Any = None
        try:
            try:
                self.client = Client(address, timeout=CLUSTER.connect_seconds, set_as_default=False)
            except Exception as error:
                unanswered = isinstance(error, OSError)
                cause = f"no answer in {CLUSTER.connect_seconds:g} s" if unanswered else explain(error)
                raise InputError(f"cannot reach a Dask scheduler at {address}: {cause}") from None
            self._answered = time.monotonic()
            in_background(self._watch)
            self._await_workers()
            self._check_versions()
        except BaseException:
            self.close()
            raise

    @property
    def lost(self) -> bool:
        return self.client.status != "running" or time.monotonic() - self._answered > CLUSTER.silent_seconds

    def close(self) -> None:
        self._closed.set()
        if self.client is not None:
            with suppress(Exception):
                in_background(lambda: self.client.close(timeout=1)).result(2)
        for log, level in self._log_levels.items():
            log.setLevel(level)

    def _watch(self) -> None:
        while True:
            with suppress(Exception):
                workers = self.client.nthreads()
                self.paused = workers.keys() - self.client.sync(self.client.scheduler.ncores_running).keys()
                self.workers, self._answered = workers, time.monotonic()
            if self._closed.wait(CLUSTER.poll_seconds):
                return

    def _await_workers(self) -> None:
        deadline = time.monotonic() + CLUSTER.connect_seconds
        while not self.workers:
            if time.monotonic() > deadline:
                advice = f"start some with: dask worker {self.address}"
                raise InputError(f"the Dask scheduler at {self.address} has no workers; {advice}")
            time.sleep(0.01)

    def _check_versions(self) -> None:
        """A worker that is slow to answer, or that joins later, is checked with its first job."""
        own, found = version("colgen"), {}
        with suppress(Exception):
            asking = in_background(lambda: self.client.run(version, "colgen", on_error="return"))
            found = asking.result(CLUSTER.connect_seconds)
        for worker, theirs in sorted(found.items()):
            if theirs != own and isinstance(theirs, str | ImportError):
                has = f"has colgen {theirs}" if isinstance(theirs, str) else "has no colgen"
                raise InputError(f"the Dask worker {worker} {has}; install colgen {own} on every worker")
