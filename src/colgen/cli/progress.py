"""Progress on standard error: one live line on a terminal, plain lines anywhere else."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from colgen.cli.output import warn
from colgen.core.control import Listener, Progress

SECONDS_BETWEEN_LINES = 2.0  # often enough to show life, without flooding a log
COMPILING = "Compiling the kernels. This first run takes about a minute, which is not charged to the time limit."


class PlainProgress:
    """Prints a line when a stage first starts, and otherwise one every few seconds."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stages: set[str] = set()
        self._due = 0.0

    def __call__(self, progress: Progress) -> None:
        with self._lock:
            is_new = progress.stage not in self._stages
            self._stages.add(progress.stage)
            if progress.stage == "compile":
                if is_new:
                    warn(COMPILING)
            elif is_new or progress.seconds >= self._due:
                self._due = progress.seconds + SECONDS_BETWEEN_LINES
                warn(describe(progress))


def show_progress() -> AbstractContextManager[Listener]:
    is_terminal = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    return _live_progress() if is_terminal else nullcontext(PlainProgress())


def describe(progress: Progress) -> str:
    figures = {"best": progress.value, "bound": progress.bound}
    parts = [f"{name} {_number(figure)}" for name, figure in figures.items() if figure is not None]
    return "  ".join([f"{progress.seconds:6.1f} s", progress.stage, *parts, progress.detail]).rstrip()


def _number(figure: float) -> str:
    return f"{figure:.6g}" if abs(figure) < 1e5 else f"{figure:.0f}"


@contextmanager
def _live_progress() -> Iterator[Listener]:
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    console = Console(file=sys.stderr)
    spinner = Spinner("line", Text("starting"))

    def report(progress: Progress) -> None:
        if progress.stage == "compile":
            console.print(Text(COMPILING))
        spinner.update(text=Text("compiling" if progress.stage == "compile" else describe(progress)))

    shared = sys.stdout is not None and sys.stdout.isatty()  # Then a summary must go above the live line.
    with Live(spinner, console=console, transient=True, refresh_per_second=5, redirect_stdout=shared):
        yield report
