"""Jobs and months for the tests of executors. Workers import this module too."""

import os
import runpy
import signal
import time
from pathlib import Path

from colgen.core.control import Control, Progress
from colgen.parallel.tasks import Task

HERE = Path(__file__).parent


def loopback(workers, path=HERE):
    return runpy.run_path(str(HERE.parents[1] / "benchmarks" / "loopback.py"))["Loopback"](workers, path)


def month(*sizes):
    """With bases A, B, ... of so many pairings."""
    import colgen

    parts = {chr(65 + k): colgen.generate("bidlines", pairings=size, seed=k) for k, size in enumerate(sizes)}
    entries = {
        field: tuple(
            entry.model_copy(update={"id": base + entry.id, "base": base})
            for base, part in parts.items()
            for entry in getattr(part, field)
        )
        for field in ("pairings", "crew")
    }
    return parts["A"].model_copy(update=entries)


def process_id(turn, progress):
    print("chatter that is no message")
    return os.getpid()


def faulty(turn, progress):
    raise ZeroDivisionError("no luck")


def fatal(turn, progress):
    os.kill(os.getpid(), signal.SIGKILL)


def patient(turn, progress):
    """Reports its process, and runs until it is interrupted. A job that is redone ends at once."""
    control = Control(60, progress)
    with control.catching_ctrl_c():
        while not control.expired and not turn.spent:
            control.report("waiting", detail=str(os.getpid()))
            time.sleep(0.02)
        return control.stopped(finished=True)


def compiling(cache, turn, progress):
    """Says whether it had to fill the cache."""
    if missed := not cache.exists():
        progress(Progress("compile", 0.0))
        time.sleep(1.5)
        cache.touch()
    with Control().catching_ctrl_c():
        return missed


def sleeping(loading, compiling, solving, turn, progress):
    """Takes so many seconds over each phase."""
    time.sleep(loading)
    progress(Progress("compile", 0.0))
    time.sleep(compiling)
    with (control := Control(solving)).catching_ctrl_c():
        while not control.expired:
            time.sleep(0.005)
    return "done"


def running(turn, progress):
    from colgen.parallel.cluster_worker import _stops

    return len(_stops)


class Noted(Task):
    """Keeps how it ended in `outcome`."""

    def __init__(self, job, progress=None):
        super().__init__(job, "test", progress)
        self.outcome, self.attempts = "open", 0

    def turn(self, threads):
        self.attempts += 1
        return super().turn(threads)._replace(spent=self.attempts - 1)

    def finish(self, value):
        self.outcome = value

    fail = finish

    def skip(self):
        self.outcome = "skipped"


def run(placement, *tasks):
    with placement.executor(max(2, len(tasks))) as executor:
        for task in tasks:
            executor.submit(task)
        executor.run()
    return [task.outcome for task in tasks]


def killer():
    """A listener that kills the first process that `patient` reports."""
    killed = []

    def kill(progress):
        if not killed:
            killed.append(int(progress.detail))
            os.kill(killed[0], signal.SIGKILL)

    return kill


def interrupter(*details):
    """A listener that presses Ctrl-C once it has heard from each of these bases."""
    unheard = set(details)

    def listen(progress):
        unheard.discard(progress.detail.partition(",")[0])
        if not unheard:
            signal.raise_signal(signal.SIGINT)

    return listen
