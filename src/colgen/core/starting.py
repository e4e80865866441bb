"""How every solve begins: the kernels get ready, and only then does the clock start."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from colgen.core.control import Control, Progress
from colgen.core.options import Options

Announce = Callable[[], None]
"""Tells the user that kernels are being compiled."""


@contextmanager
def started(
    options: Options, progress: Callable[[Progress], None] | None, warm_up: Callable[[Announce], None]
) -> Iterator[Control]:
    """The run's control, which Ctrl-C interrupts for as long as the block lasts."""
    warm_up(lambda: Control(None, progress).report("compile"))
    control = Control(options.seconds, progress, options.cores)
    with control.catching_ctrl_c():
        yield control
