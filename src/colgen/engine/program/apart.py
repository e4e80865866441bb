"""Runs HiGHS in a process of its own, which can be ended at any moment."""

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from colgen.control import Control
from colgen.engine.program.solving import Answer, Job, Listener, run

_POLL_SECONDS = 0.05


def run_apart(job: Job, control: Control, hear: Listener) -> None:
    """`run` in a new process, which is killed when the control expires."""
    command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, start_new_session=True
    )
    inbox: queue.SimpleQueue[Answer | None] = queue.SimpleQueue()
    talker = threading.Thread(target=_talk, args=(child, job, inbox), daemon=True)
    talker.start()
    try:
        while not (control.expired and inbox.empty()):
            with suppress(queue.Empty):
                if (news := inbox.get(timeout=_POLL_SECONDS)) is None:
                    if child.wait():
                        raise RuntimeError(f"HiGHS's process failed (code {child.returncode}); memory may have run out")
                    break
                hear(news)
    finally:
        child.kill()
        talker.join()
        with suppress(OSError), child:  # Closes the pipes, and waits.
            pass


def _talk(child: Any, job: Job, inbox: "queue.SimpleQueue[Answer | None]") -> None:
    try:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(job, child.stdin, pickle.HIGHEST_PROTOCOL)
            child.stdin.flush()
            while True:
                inbox.put(pickle.load(child.stdout))
    finally:
        inbox.put(None)


def serve() -> None:
    """The other end of `run_apart`. It ends with its parent."""
    job, answers = pickle.load(sys.stdin.buffer), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever HiGHS prints must not mix with the answers.

    def watch() -> None:
        os.read(0, 1)
        os._exit(1)

    def send(news: Answer) -> None:
        pickle.dump(news, answers)
        answers.flush()

    threading.Thread(target=watch, daemon=True).start()
    run(job, Control(), send)
    os._exit(0)
