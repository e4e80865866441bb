"""Child processes that ignore Ctrl-C and SIGTERM, so that their parent can collect their results and then end them."""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from colgen.core.control import STOP_SIGNALS

_GREETING = b"colgen child\n"


def start_child(module: str) -> "subprocess.Popen[bytes]":
    """A fresh interpreter that calls the module's `main`, with pipes to its standard input and output."""
    program = f"import sys; sys.path[:] = sys.argv[1:]; from {module} import main; main()"
    command = [sys.executable, "-c", program, *map(str, sys.path)]
    with _signals_held():
        return subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # This, or the next on Windows, keeps the terminal's Ctrl-C from the child.
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )


@contextmanager
def _signals_held() -> Iterator[None]:
    """Blocks the stop signals. A child inherits that, and so is safe from them while its interpreter starts."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def await_greeting(answers: IO[bytes]) -> None:
    """In the parent: skips whatever the child's interpreter printed as it started, up to the child's greeting."""
    any(line.endswith(_GREETING) for line in answers)


def open_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """In the child: its orders and its answers, moved away from the standard streams, which libraries may touch.

    On Windows, a thread that waits on standard input blocks the loading of any library that looks at it, as numpy does.
    """
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    orders, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "r+b") as nothing:
        os.dup2(nothing.fileno(), 0)
        os.dup2(nothing.fileno(), 1)
    answers.write(_GREETING)
    answers.flush()
    return orders, answers
