"""On a real scheduler with two workers, which these tests start on 127.0.0.1."""

import logging
import os
import socket
import subprocess
import sys

import jobs
import pytest
from jobs import Noted

import colgen
from colgen.parallel import connection
from colgen.parallel.choosing import Placement

distributed = pytest.importorskip("distributed", reason="needs the extra dask")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")
QUICK = {"method": "tabu", "iterations": 300}


def shorten(monkeypatch, **waits):
    for module in ("cluster", "connection"):
        monkeypatch.setattr(f"colgen.parallel.{module}.CLUSTER", connection.CLUSTER._replace(**waits))


@pytest.fixture(scope="module")
def cluster():
    with jobs.loopback(2) as started:
        yield started


def test_rosters_and_comparisons_are_those_of_one_process(cluster):
    month = jobs.month(40, 60, 50)
    result = colgen.solve(month, scheduler=cluster.address, **QUICK)
    assert result.solution == colgen.solve(month, workers=1, **QUICK).solution
    options = {"methods": ["tabu"], "seeds": [0, 1], "iterations": 300}
    there, here = (colgen.compare([month], scheduler=where, **options).runs for where in (cluster.address, None))
    assert [(run.key, run.value, run.workers) for run in there] == [(run.key, run.value, 2) for run in here]


def test_ctrl_c_returns_a_roster_for_every_base(cluster):
    month, listener = jobs.month(60, 60, 50), jobs.interrupter("base A", "base B")
    result = colgen.solve(month, method="tabu", iterations=10**12, scheduler=cluster.address, progress=listener)
    assert (result.stopped, colgen.check(month, result).complete) == ("interrupted", True)


def test_a_paused_worker_gets_no_job(cluster, monkeypatch):
    def set_status(name, dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = False  # It would resume the worker.
        dask_worker.status = distributed.Status[name]

    where = Placement(scheduler=cluster.address)
    with distributed.Client(cluster.address, set_as_default=False) as client:
        first, second = sorted(client.nthreads())
        try:
            with where.executor(2) as executor:  # It is paused after the run has seen it at work.
                client.run(set_status, "paused", workers=[first])
                executor.submit(task := Noted(jobs.process_id))
                executor.run()
            running = client.run(os.getpid)[second]
            assert [task.outcome, *jobs.run(where, Noted(jobs.process_id), Noted(jobs.process_id))] == [running] * 3
            client.run(set_status, "paused")
            shorten(monkeypatch, silent_seconds=2.0)
            assert "paused for lack of memory" in str(jobs.run(where, Noted(jobs.process_id))[0])
        finally:
            client.run(set_status, "running")


def test_a_killed_client_s_jobs_stop(cluster):
    code = (
        f"import os, jobs; from colgen.parallel.choosing import Placement; where = Placement(2, {cluster.address!r})\n"
        "jobs.run(where, jobs.Noted(jobs.patient, lambda _: os.kill(os.getpid(), 9)))"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=jobs.HERE).returncode == -9
    assert jobs.run(Placement(scheduler=cluster.address), Noted(jobs.running), Noted(jobs.running)) == [1, 1]


def test_workers_with_another_version_or_none_are_named(cluster, monkeypatch):
    def absent(name):
        if "dask_worker" in sys.argv[0]:
            raise ModuleNotFoundError(name)
        return "9.9"

    def other(name):
        return "0.0.1" if "dask_worker" in sys.argv[0] else "9.9"

    for version, message in ((other, r"has colgen 0\.0\.1; install colgen 9\.9"), (absent, "has no colgen")):
        monkeypatch.setattr(connection, "version", version)
        with pytest.raises(colgen.InputError, match=message):
            colgen.solve(jobs.month(5), scheduler=cluster.address)


def test_an_unreachable_scheduler_and_a_missing_dask_are_explained(monkeypatch):
    shorten(monkeypatch, connect_seconds=0.3)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(colgen.InputError, match=f"cannot reach a Dask scheduler at {address}: no answer"):
            colgen.solve(jobs.month(5), scheduler=address)
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(colgen.InputError, match=r"\.\[dask\]"):
            colgen.solve(jobs.month(5), scheduler=address)


def test_a_cluster_that_falls_apart(monkeypatch):
    """First one worker is killed, then the other."""
    with jobs.loopback(2) as cluster:
        where = Placement(scheduler=cluster.address)
        tasks = Noted(jobs.process_id), Noted(jobs.faulty), Noted(jobs.patient, jobs.killer()), Noted(jobs.process_id)
        before, faulty, redone, after = jobs.run(where, *tasks)
        assert (redone, [task.attempts for task in tasks]) == ("finished", [1, 1, 2, 1])
        assert {before, after} <= {worker.pid for worker in cluster.workers}
        assert str(faulty) == "ZeroDivisionError: no luck"

        with monkeypatch.context() as patch:
            shorten(patch, silent_seconds=2.0)
            assert "no worker left" in str(jobs.run(where, Noted(jobs.fatal))[0])
            shorten(patch, connect_seconds=1.0)
            with pytest.raises(colgen.InputError, match="has no workers"):
                jobs.run(where)


def test_a_lost_scheduler_fails_only_what_is_unfinished(cluster, monkeypatch):
    """It ends the module's cluster, so it comes last."""
    logged = []
    monkeypatch.setattr(logging.getLogger("distributed.client"), "handle", logged.append)
    tasks = Noted(jobs.process_id), Noted(jobs.patient, lambda _: cluster.scheduler.kill()), Noted(jobs.process_id)
    finished, *others = jobs.run(Placement(1, cluster.address), *tasks)
    assert (type(finished), logged) == (int, [])
    assert [str(error) for error in others] == [f"the Dask scheduler at {cluster.address} was lost"] * 2
