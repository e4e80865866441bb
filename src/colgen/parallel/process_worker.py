"""The program of a local worker. It reads orders from standard input, and exits when the client closes it or dies."""

import os
import pickle
import threading
from importlib import import_module
from queue import SimpleQueue
from typing import IO

from colgen.parallel.children import open_pipes
from colgen.parallel.serving import Order, serve

_HEADER = 8  # bytes, for a length


def send(stream: IO[bytes], data: bytes) -> None:
    stream.write(len(data).to_bytes(_HEADER) + data)
    stream.flush()


def receive(stream: IO[bytes]) -> bytes | None:
    """None once the other side has gone."""
    header = stream.read(_HEADER)
    data = stream.read(size := int.from_bytes(header)) if len(header) == _HEADER else None
    return data if data is not None and len(data) == size else None


def main() -> None:
    (incoming, output), lock = open_pipes(), threading.Lock()
    import_module("numpy")  # On Windows it may hang if it is loaded while another thread waits on a pipe.

    def answer(data: bytes) -> None:
        try:
            with lock:
                send(output, data)
        except OSError:
            os._exit(0)

    orders: SimpleQueue[tuple[Order, threading.Event]] = SimpleQueue()
    threading.Thread(target=_take_orders, args=(incoming, orders), daemon=True).start()
    while True:
        answer(serve(*orders.get(), answer))


def _take_orders(incoming: IO[bytes], orders: SimpleQueue[tuple[Order, threading.Event]]) -> None:
    stop = threading.Event()
    while (data := receive(incoming)) is not None:
        if (order := pickle.loads(data)) is None:
            stop.set()
        else:
            orders.put((order, stop := threading.Event()))
    os._exit(0)
