"""The best plan is kept when the processes of a run, or HiGHS, are struck."""

import json
import os
import signal
import subprocess
import sys

import highspy
import jobs
import psutil
import pytest

import colgen


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize(("kind", "name"), [("bases", "SIGTERM"), ("bases", "SIGHUP"), ("mip", "SIGTERM")])
def test_a_signal_to_every_process_saves_the_best_plan(tmp_path, kind, name):
    if kind == "bases":
        instance, options, stage = jobs.month(300, 300), ["--workers", "2"], "local search"
    else:
        instance, options, stage = colgen.generate("routing", technicians=6, tasks=60), ["--method", "mip"], "mip"
    colgen.write(instance, tmp_path / "in.json")
    command = [sys.executable, "-m", "colgen", "solve", "in.json", "--out", "out.json", "--time-limit", "600", *options]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        parent = psutil.Process(process.pid)
        next(line for line in process.stderr if stage in line and parent.children())
        for one in (*parent.children(recursive=True), parent):
            one.send_signal(getattr(signal, name))
        summary, errors = process.communicate()
    assert "interrupted" in summary and "warning" not in errors and "error" not in errors
    assert colgen.check(instance, json.loads((tmp_path / "out.json").read_text())).legal


SOLVES = [
    ({"problem": "bidlines", "pairings": 40}, {"method": "mpdca", "iterations": 200}),
    ({"problem": "bidlines", "pairings": 40}, {"iterations": 20}),
    ({"problem": "pairings", "legs": 60}, {"iterations": 50}),
    ({"problem": "routing", "technicians": 3, "tasks": 15}, {"iterations": 50}),
    ({"problem": "routing", "technicians": 2, "tasks": 6}, {"method": "mip"}),
    ({"problem": "teams", "technicians": 8, "interventions": 30}, {"iterations": 40}),
]


@pytest.mark.parametrize(("sizes", "options"), SOLVES)
def test_a_failure_in_highs_is_a_setback(monkeypatch, sizes, options):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)
    instance = colgen.generate(**sizes)
    result = colgen.solve(instance, threads=1, **options)
    assert colgen.check(instance, result).legal
    assert "HiGHS" in result.setbacks[0]


@pytest.mark.parametrize(("sizes", "options"), SOLVES)
def test_threads_bind_highs(monkeypatch, sizes, options):
    told, run = set(), highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: told.add(highs.getOptions().threads) or run(highs))
    colgen.solve(colgen.generate(**sizes), threads=1, **options)
    assert told == {1}
