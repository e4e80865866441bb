"""The workers of a Dask cluster. Each job is pinned to one, so that our pool and not Dask decides what is redone."""

import pickle
import time
import uuid
from concurrent.futures import Future
from importlib.metadata import version
from queue import SimpleQueue
from typing import Any, NamedTuple

from colgen.core.options import threads_each
from colgen.core.params import RUN
from colgen.parallel import cluster_worker
from colgen.parallel.connection import Connection, in_background
from colgen.parallel.params import CLUSTER
from colgen.parallel.serving import Message, Order
from colgen.parallel.tasks import explain


class _Placed(NamedTuple):
    worker: str
    future: Any


class _Performed:
    """Runs a job when it is unpickled. The scheduler thus sees only bytes, and need not have colgen installed."""

    def __init__(self, *arguments: object) -> None:
        self._arguments = arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return cluster_worker.perform, self._arguments


class Cluster:
    share_cache = False

    def __init__(self, address: str, most: int, threads: int | None) -> None:
        """Runs at `most` so many jobs at once, each on its worker's threads but no more than `threads`."""
        self._connection, self._unfit = Connection(address), set[str]()
        self._client, self._threads = self._connection.client, threads_each(threads or RUN.default_threads, 1)
        self.size, self.most = min(most, max(1, len(self._usable))), most
        self.messages: SimpleQueue[tuple[int, Message]] = SimpleQueue()
        self._prefix, self._version = f"colgen-{uuid.uuid4().hex}-", version("colgen")
        self._placed: dict[int, _Placed] = {}
        self._missed: set[int] = set()  # the jobs that have been reported as lost
        self._running: set[int] = set()  # Dask lets a paused worker finish these.
        self._free, self._staffed = "", time.monotonic()
        self._client.subscribe_topic(cluster_worker.TOPIC, self._hear)

    @property
    def _usable(self) -> set[str]:
        return self._connection.workers.keys() - self._connection.paused - self._unfit

    def vacancy(self) -> int | None:
        workers = self._connection.workers
        for number, placed in self._placed.items():
            stuck = placed.worker in self._connection.paused and number not in self._running
            if (stuck or placed.worker not in workers) and number not in self._missed:
                self._missed.add(number)
                cause = "is paused for lack of memory" if stuck else "left the cluster"
                self.messages.put((number, Message("lost", f"was {placed.worker}, which {cause}")))
        busy = {placed.worker for placed in self._placed.values()}
        self._free = max(sorted(workers.keys() & self._usable - busy), key=workers.__getitem__, default="")
        return min(workers[self._free], self._threads) if self._free and not self._connection.lost else None

    def start(self, number: int, order: Order) -> None:
        key, worker = f"{self._prefix}{number}", self._free
        call = pickle.dumps(_Performed(key, order, self._version))
        try:
            future = self._client.submit(pickle.loads, call, key=key, workers=[worker], allow_other_workers=False)
        except Exception:
            if self._connection.lost:  # `breakdown` says so.
                return
            raise
        self._placed[number] = _Placed(worker, future)
        in_background(future.result).add_done_callback(lambda ended: self._collect(number, worker, ended))

    def interrupt(self, number: int) -> None:
        worker, future = self._placed[number]
        in_background(lambda: self._client.run(cluster_worker.interrupt, future.key, workers=[worker]))

    def release(self, number: int, *, abandon: bool) -> None:
        if (placed := self._placed.pop(number, None)) is not None:
            placed.future.release()

    def breakdown(self) -> str | None:
        address = self._connection.address
        if self._connection.lost:
            return f"the Dask scheduler at {address} was lost"
        if self._usable or self._running & self._placed.keys():
            self._staffed = time.monotonic()
        deserted = time.monotonic() - self._staffed > CLUSTER.silent_seconds
        cause = "is not paused for lack of memory" if self._connection.paused else "can run colgen"
        return f"the Dask scheduler at {address} has no worker left that {cause}" if deserted else None

    def close(self) -> None:
        self._connection.close()

    def _hear(self, event: tuple[float, tuple[str, bytes]]) -> None:
        key, data = event[1]
        if key.startswith(self._prefix):
            self._running.add(number := int(key.removeprefix(self._prefix)))
            self.messages.put((number, Message.of(data)))

    def _collect(self, number: int, worker: str, ended: Future[bytes]) -> None:
        """A job returns its own failure as a message. An exception is thus the worker's fault, which retires it."""
        if (error := ended.exception()) is None:
            self.messages.put((number, Message.of(ended.result())))
        elif number in self._placed and not self._connection.lost:
            self._unfit.add(worker)
            self.messages.put((number, Message("lost", f"was {worker}: {explain(error)}")))
