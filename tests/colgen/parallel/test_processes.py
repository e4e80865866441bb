import os
import signal
import subprocess
import sys
from functools import partial

import jobs
import pytest
from jobs import Noted

import colgen
from colgen.core.jobs import Part
from colgen.core.options import threads_each
from colgen.parallel.choosing import Placement
from colgen.parallel.lanes import deal

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")
TWO = Placement(workers=2)


def test_workers_are_reused_and_end_with_the_executor():
    ids = set(jobs.run(TWO, *(Noted(jobs.process_id) for _ in range(6))))
    assert len(ids) == 2 and os.getpid() not in ids
    for process in ids:
        with pytest.raises(ProcessLookupError):
            os.kill(process, 0)


def test_one_job_runs_in_the_calling_process():
    with Placement(workers=4).executor(1) as executor:
        executor.submit(task := Noted(jobs.process_id))
        executor.run()
    assert task.outcome == os.getpid()


def test_a_killed_worker_s_job_is_redone_but_not_for_ever():
    tasks = Noted(jobs.patient, jobs.killer()), Noted(jobs.fatal), Noted(jobs.faulty), Noted(jobs.process_id)
    redone, fatal, faulty, plain = jobs.run(TWO, *tasks)
    assert (redone, [task.attempts for task in tasks]) == ("finished", [2, 3, 1, 1])
    assert "lost 3 times; the last one was killed by signal 9" in str(fatal)
    assert (str(faulty), type(plain)) == ("ZeroDivisionError: no luck", int)


def test_ctrl_c_stops_what_runs_and_skips_the_rest():
    heard = set()

    def listen(progress):
        heard.add(progress.detail)
        if len(heard) == 2:
            signal.raise_signal(signal.SIGINT)

    assert jobs.run(TWO, *(Noted(jobs.patient, listen) for _ in range(3))) == ["interrupted", "interrupted", "skipped"]


def test_one_worker_compiles_while_the_others_wait(tmp_path):
    tasks = [Noted(partial(jobs.compiling, tmp_path / "cache")) for _ in range(4)]
    assert sorted(jobs.run(Placement(workers=3), *tasks)) == [False, False, False, True]


def test_workers_do_not_outlive_a_killed_client(tmp_path):
    """The script has no guard for __main__. Its workers share its standard error, which closes when all have gone."""
    (tmp_path / "script.py").write_text(
        "import os, jobs\nfrom colgen.parallel.choosing import Placement\nprint('once', flush=True)\n"
        "jobs.run(Placement(workers=2), jobs.Noted(jobs.patient, lambda _: os.kill(os.getpid(), 9)))"
    )
    environment = os.environ | {"PYTHONPATH": str(jobs.HERE)}
    done = subprocess.run([sys.executable, tmp_path / "script.py"], env=environment, capture_output=True, timeout=30)
    assert (done.returncode, done.stdout, done.stderr) == (-9, b"once\n", b"")


def test_threads_and_workers_fit_the_machine_and_the_work(monkeypatch):
    for module in ("colgen.core.options", "colgen.parallel.choosing"):
        monkeypatch.setattr(f"{module}.machine_cores", lambda: 16)
    assert [threads_each(*given) for given in [(None, 1), (None, 4), (6, 2), (1, 2)]] == [8, 4, 3, 1]
    work = [[], [60], [60, 7], [60] * 3, [60] * 40]
    assert [Placement().useful_workers(sizes) for sizes in work] == [1, 1, 1, 3, 16]
    assert Placement(threads=1).useful_workers([60] * 3) == 1


def test_lanes_are_even_and_keep_their_order():
    parts = [Part(str(weight), "", jobs.faulty, weight, 0.0) for weight in (1, 2, 3, 4, 10)]
    assert [[part.weight for part in lane] for lane in deal(parts, 2)] == [[10], [1, 2, 3, 4]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 0}, "workers must be"),
        ({"scheduler": " "}, "must be an address"),
        ({"seeds": []}, "at least one"),
        ({"seeds": [-1]}, "the seed must be"),
        ({"seeds": [1], "seed": 2}, "not both"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(colgen.InputError, match=message):
        colgen.solve(jobs.month(5), **options)
