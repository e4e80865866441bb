"""What runs on a Dask worker."""

import threading
from importlib.metadata import version
from typing import Any

from colgen.parallel.params import CLUSTER
from colgen.parallel.serving import Order, serve
from colgen.parallel.tasks import WorkerError

TOPIC = "colgen"
_stops: dict[str, threading.Event] = {}


def perform(key: str, order: Order, wanted: str) -> bytes:
    """Runs the job of the Dask task `key`, for a client with the `wanted` version."""
    from distributed import get_worker

    if version("colgen") != wanted:
        raise WorkerError(f"it has colgen {version('colgen')}, not {wanted}")
    worker = get_worker()
    stop = _stops[key] = threading.Event()
    threading.Thread(target=_stop_if_unwanted, args=(worker, key, stop), daemon=True).start()
    try:
        return serve(order, stop, lambda data: worker.log_event(TOPIC, (key, data)))
    finally:
        _stops.pop(key).set()


def interrupt(key: str) -> None:
    if (stop := _stops.get(key)) is not None:
        stop.set()


def _stop_if_unwanted(worker: Any, key: str, stop: threading.Event) -> None:
    """Dask cannot end a running task. It only marks it as cancelled, as it does when the client has gone."""
    while not stop.wait(CLUSTER.poll_seconds):
        state = getattr(worker.state.tasks.get(key), "state", "cancelled")
        if state == "cancelled" or worker.status.name in ("closing", "closed"):
            stop.set()
