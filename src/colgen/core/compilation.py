"""Tells the user when numba has to compile."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from numba.core import event

from colgen.core.control import Control, Progress


@contextmanager
def announcing_compilation(progress: Callable[[Progress], None] | None) -> Iterator[None]:
    """Reports the stage "compile" once, when the first kernel in the block turns out not to be cached."""

    announce = cache(lambda: Control(None, progress).report("compile"))

    class Listener(event.Listener):
        def on_start(self, _: Any) -> None:
            announce()

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
