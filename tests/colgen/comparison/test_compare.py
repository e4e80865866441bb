import csv
import json
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import samples

import colgen

QUICK = {"objectives": ["step"], "iterations": 500}
PROMISED = [
    *("instance", "method", "status", "seconds", "master_seconds", "pricing_seconds", "iterations", "nodes"),
    *("root_fractional", "value", "credits_sd", "days_off_sd"),
]


@pytest.fixture(scope="module")
def month():
    return colgen.generate("bidlines", pairings=50, seed=4)


def stored(path):
    return json.loads(path.read_text())


def test_methods_share_their_start_and_match_a_plain_solve(month, tmp_path):
    methods = ["tabu", "cg", "mpdca", "auto"]
    runs = colgen.compare([month], methods=methods, seeds=[0, 1], out=tmp_path / "c.json", **QUICK).runs
    assert [(run.seed, run.method) for run in runs] == [(seed, method) for seed in (0, 1) for method in methods]
    assert len({run.start for run in runs[:4]}) == 1
    assert runs[0].credits_sd == pytest.approx(runs[0].start.credits_sd)
    assert all(run.value <= runs[0].value and run.seconds >= run.start.seconds for run in runs[:4])
    alone = colgen.solve(month, method="mpdca", objective="step", iterations=500)
    assert (runs[2].value, runs[2].iterations) == (alone.solution.objective.value, alone.statistics.iterations)
    assert all(set(PROMISED) <= set(run) for run in stored(tmp_path / "c.json")["runs"])


def test_an_interrupted_comparison_keeps_its_finished_runs_and_resumes(month, tmp_path):
    def interrupt(progress):
        if progress.stage.endswith(": mpdca"):
            signal.raise_signal(signal.SIGINT)

    out = tmp_path / "c.json"
    first = colgen.compare([month], out=out, progress=interrupt, **QUICK)
    assert first.interrupted
    assert [run["method"] for run in stored(out)["runs"]] == ["cg"]
    second = colgen.compare([month], out=out, **QUICK)
    assert (second.interrupted, second.reused, len(second.runs)) == (False, 1, 2)
    assert second.runs[0] == first.runs[0]
    assert colgen.compare([month], out=out, resume=False, **QUICK).reused == 0


def test_runs_on_other_terms_are_neither_reused_nor_lost(month, tmp_path):
    out = tmp_path / "c.json"
    colgen.compare([month], methods=["tabu"], out=out, **QUICK)
    assert colgen.compare([month], methods=["tabu"], out=out, settings={"lambda": 0.9}, **QUICK).reused == 0
    assert (len(stored(out)["runs"]), len(stored(out)["other_runs"])) == (1, 1)
    assert colgen.compare([month], methods=["tabu"], out=out, **QUICK).reused == 1


def test_a_comparison_stored_by_the_first_release_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr("colgen.comparison.cases.version", lambda _: "0.1.0")
    month = shutil.copy(samples.ROOT / "instances" / "bidlines.json", tmp_path / "m.json")
    out = shutil.copy(Path(__file__).with_name("first_comparison.json"), tmp_path)
    assert colgen.compare([month], methods=["tabu"], iterations=200, out=out, report=tmp_path / "c.html").reused == 1
    assert "120 pairings" in (tmp_path / "c.html").read_text()


def test_names_stay_text_in_csv_and_html(month, tmp_path):
    named = [month.model_copy(update={"name": name}) for name in ("=1+1", "<b>x</b>", "=1+1")]
    options = {"methods": ["tabu", "mpdca"], "out": tmp_path / "c.csv", "report": tmp_path / "c.html"} | QUICK
    runs = colgen.compare(named, **options).runs
    rows = list(csv.DictReader((tmp_path / "c.csv").read_text().splitlines()))
    assert [row["instance"] for row in rows[::2]] == ["'=1+1", "<b>x</b>", "'=1+1 (2)"]
    assert [float(row["value"]) for row in rows] == [run.value for run in runs]
    page = (tmp_path / "c.html").read_text()
    assert "&lt;b&gt;x&lt;/b&gt;" in page
    assert page.count("<svg") == 9
    assert not re.search(r"<b>|https?:|<script|nan", page)
    assert colgen.compare(named, **options).reused == 6


def test_a_file_that_is_no_comparison_is_not_overwritten(month, tmp_path):
    colgen.write(month, path := tmp_path / "month.json")
    with pytest.raises(colgen.InputError, match="no comparison"):
        colgen.compare([path], out=path)
    assert colgen.read(path) == month


def test_the_command_prints_the_tables_of_a_root_only_study(month, tmp_path):
    colgen.write(month, tmp_path / "m.json")
    (tmp_path / "s.toml").write_text('beta = 0.5\nlp = "dual"\n')
    arguments = [
        "compare",
        "m.json",
        "--methods",
        "cg,bdca",
        "--objective",
        "step",
        "--root-only",
        "--full",
        "--settings",
        "s.toml",
    ]
    done = subprocess.run([sys.executable, "-m", "colgen", *arguments], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert all(title in done.stdout for title in ("Tabu start", "Work", "Quality", "Speed-up"))
    assert [run["nodes"] for run in stored(tmp_path / "comparison.json")["runs"]] == [1, 1]


def test_the_command_prints_one_narrow_summary_with_the_best_method(month, tmp_path):
    colgen.write(month, tmp_path / "m.json")
    arguments = ["compare", "m.json", "--objective", "step", "--seeds", "0,1,2", "--iterations", "500"]
    done = subprocess.run([sys.executable, "-m", "colgen", *arguments], cwd=tmp_path, capture_output=True, text=True)
    lines = done.stdout.splitlines()
    assert lines[0] == "m, step (lower is better): medians of 3 seeds"
    assert [line.split()[0] for line in lines[3:12]] == [
        n for m in ("cg", "mpdca", "bdca") for n in (m, "least", "most")
    ]
    assert max(map(len, lines)) <= 100
    assert "Tabu start" not in done.stdout


def test_a_month_of_several_bases_has_no_curve_of_its_parts(month):
    half = len(month.crew) // 2
    crew = [member.model_copy(update={"base": "AB"[k < half]}) for k, member in enumerate(month.crew)]
    pairings = [pairing.model_copy(update={"base": "AB"[k % 2]}) for k, pairing in enumerate(month.pairings)]
    rules = month.rules.model_copy(update={"min_credits": 0, "max_credits": 9000, "min_days_off": 2})
    split = month.model_copy(update={"crew": tuple(crew), "pairings": tuple(pairings), "rules": rules})
    (run,) = colgen.compare([split], methods=["mpdca"], **QUICK).runs
    assert run.improvements == ((run.seconds, run.value),)
