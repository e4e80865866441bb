"""Tells the user when numba has to compile."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from colgen.core.control import Control, Progress


@contextmanager
def announcing_compilation(progress: Callable[[Progress], None] | None) -> Iterator[None]:
    """Reports the stage "compile" once, when the first kernel in the block turns out not to be cached."""

    class Listener(event.Listener):
        announced = False

        def on_start(self, _: Any) -> None:
            if not self.announced:
                self.announced = True
                Control(None, progress).report("compile")

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
