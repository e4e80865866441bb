"""Runs HiGHS in a process of its own, which can be ended at any moment."""

import os
import pickle
import queue
import threading
from contextlib import suppress
from typing import Any

from colgen.core.control import Control
from colgen.engine.mip.program.solving import Answer, Job, Listener, run
from colgen.errors import SolverError
from colgen.parallel.children import await_greeting, open_pipes, start_child

_POLL_SECONDS = 0.05


def run_apart(job: Job, control: Control, hear: Listener) -> None:
    """`run` in a new process, which is killed when the control expires."""
    try:
        child = start_child(__name__)
    except OSError as error:
        raise SolverError(f"HiGHS's process cannot be started: {error.strerror}") from None
    inbox: queue.SimpleQueue[Answer | SolverError | None] = queue.SimpleQueue()
    talker = threading.Thread(target=_talk, args=(child, (job, control.threads), inbox), daemon=True)
    talker.start()
    try:
        while not (control.expired and inbox.empty()):
            with suppress(queue.Empty):
                if (news := inbox.get(timeout=_POLL_SECONDS)) is None:
                    if child.wait():
                        raise SolverError(f"HiGHS's process failed (code {child.returncode}); memory may have run out")
                    break
                if isinstance(news, SolverError):
                    raise news
                hear(news)
    finally:
        child.kill()
        talker.join()
        with suppress(OSError), child:  # Closes the pipes, and waits.
            pass


def _talk(child: Any, order: tuple[Job, int | None], inbox: "queue.SimpleQueue[Answer | SolverError | None]") -> None:
    try:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(order, child.stdin, pickle.HIGHEST_PROTOCOL)
            child.stdin.flush()
            await_greeting(child.stdout)
            while True:
                inbox.put(pickle.load(child.stdout))
    finally:
        inbox.put(None)


def main() -> None:
    """The other end of `run_apart`. It ends with its parent."""
    orders, answers = open_pipes()
    job, threads = pickle.load(orders)

    def watch() -> None:
        orders.read(1)
        os._exit(1)

    def send(news: Answer | SolverError) -> None:
        pickle.dump(news, answers)
        answers.flush()

    threading.Thread(target=watch, daemon=True).start()
    with (control := Control(threads=threads)).surviving():
        run(job, control, send)
    for setback in control.setbacks:
        send(SolverError(setback))
    os._exit(0)
