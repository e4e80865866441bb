"""By default, jobs begin in the calling process and move to workers if they outlast its start-up."""

import signal
from functools import partial

import jobs
import pytest

import colgen
from colgen.parallel import processes
from colgen.parallel.executor import InProcess
from colgen.parallel.trial import TooLong, Trial


@pytest.fixture(autouse=True)
def startup(monkeypatch):
    """Two cores, and a function that sets the seconds of start-up."""
    for module in ("colgen.core.options", "colgen.parallel.choosing"):
        monkeypatch.setattr(f"{module}.machine_cores", lambda: 2)

    def fix(seconds):
        monkeypatch.setattr(Trial, "startup_seconds", seconds)

    return fix


@pytest.fixture
def started(monkeypatch):
    """The worker processes that have been started."""
    children, start = [], processes.start_child
    monkeypatch.setattr(processes, "start_child", lambda module: children.append(start(module)) or children[-1])
    return children


def test_the_jobs_get_as_long_in_all_as_loading_took(monkeypatch):
    monkeypatch.setattr(InProcess, "startup_seconds", 0.0)
    times = [(0.5, 1.0, 0.0), *[(0.0, 0.0, 0.2)] * 9]
    trial, tasks = Trial(1, 1000), [jobs.Noted(partial(jobs.sleeping, *seconds)) for seconds in times]
    for task in tasks:
        trial.submit(task)
    with pytest.raises(TooLong):
        trial.run()
    assert 0.5 <= InProcess.startup_seconds < 1.5
    assert (tasks[1].outcome, tasks[-1].outcome) == ("done", "open")


def test_tiny_jobs_start_no_process_whatever_their_time_limit(startup, started):
    startup(10)
    month = jobs.month(5, 5)
    assert colgen.check(month, colgen.solve(month, time_limit=1000)).complete
    assert started == []


def test_a_short_time_limit_starts_no_process(startup, started):
    startup(0.2)
    colgen.solve(jobs.month(60, 60), method="tabu", iterations=10**12, time_limit=0.6)
    assert started == []


def test_long_jobs_move_to_workers_with_their_whole_time_limit(startup, started):
    startup(0.2)
    result = colgen.solve(jobs.month(60, 60), method="tabu", iterations=10**12, time_limit=1)
    assert (len(started), result.stopped, result.failures) == (2, "time limit", ())
    assert result.seconds >= 1


def test_jobs_that_will_use_a_long_limit_go_to_workers_at_once(monkeypatch):
    def start(module):
        raise OSError(0, "no processes here")

    monkeypatch.setattr(Trial, "run", lambda _: pytest.fail("they were tried first"))
    monkeypatch.setattr(processes, "start_child", start)
    with pytest.raises(colgen.WorkerError, match="no processes here"):
        colgen.solve(jobs.month(150, 150), time_limit=10)


@pytest.mark.parametrize("problem", ["routing", "bidlines"])
def test_a_seeded_run_is_the_same_wherever_it_ends(startup, started, problem):
    """A plan of routes depends on the threads of its job."""
    instance = jobs.month(80, 80) if problem == "bidlines" else colgen.generate(problem, technicians=5, tasks=60)
    solutions = []
    for seconds in (1000, 0.0):
        startup(seconds)
        solutions.append(colgen.solve(instance, seeds=[0, 1], iterations=100, settings={"max_iterations": 2}).solution)
        assert bool(started) == (seconds == 0)
    assert solutions[0] == solutions[1]


@pytest.mark.parametrize("moved", [False, True])
def test_ctrl_c_keeps_a_solution_during_the_trial_and_while_workers_start(startup, monkeypatch, moved):
    month, start = jobs.month(60), processes.start_child
    startup(0.0 if moved else 1000)
    monkeypatch.setattr(processes, "start_child", lambda module: signal.raise_signal(signal.SIGINT) or start(module))
    progress = None if moved else jobs.interrupter()
    result = colgen.solve(month, method="tabu", seeds=[0, 1], iterations=10**12, progress=progress)
    assert (result.stopped, result.failures, result.seed) == ("interrupted", (), 0)
