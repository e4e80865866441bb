"""Keeps numpy's matrix products on one thread. OpenBLAS's own threads stall for long when the cores are busy."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from threadpoolctl import threadpool_limits

_lock, _limit, _open_blocks = threading.Lock(), ExitStack(), 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit is the whole process's, and solves may overlap or nest: the first sets it, and the last lifts it."""
    global _open_blocks
    with _lock:
        if not _open_blocks:
            _limit.enter_context(threadpool_limits(1, "blas"))
        _open_blocks += 1
    try:
        yield
    finally:
        with _lock:
            _open_blocks -= 1
            if not _open_blocks:
                _limit.close()
