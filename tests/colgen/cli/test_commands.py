import json
import os
import signal
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest
import samples

import colgen
from colgen.cli import main
from colgen.core.results import Change


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    Path("month.json").write_text(json.dumps(samples.month()))
    Path("roster.json").write_text(json.dumps(samples.roster()))


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs a command, with `solver` in the place of colgen.solve. Returns the exit code, stdout and stderr."""

    def run(command, solver=lambda *_, **__: pytest.fail("the solver was called")):
        monkeypatch.setitem(vars(colgen), "solve", solver)
        monkeypatch.setattr(sys, "argv", ["colgen", *command.split()])
        with pytest.raises(SystemExit) as stop:
            main()
        return (stop.value.code, *capsys.readouterr())

    return run


def returning(result):
    return lambda *_, **__: result


def test_solve_passes_its_options_on_and_summarises(run):
    seen = {}

    def solver(instance, progress, **options):
        seen.update(options)
        progress(colgen.Progress("tabu", 0.1, 2.5))
        return samples.result()

    options = "--method cg --objective step --time-limit 2.5 --seed 3 --iterations 9 --threads 1"
    code, out, err = run(f"solve month.json {options} --out new.json", solver)
    assert seen.pop("settings") == colgen.Settings()
    assert [seen.pop(name) for name in ("start", "lock", "dialect")] == [None, [], colgen.Dialect()]
    assert [seen.pop(name) for name in ("seeds", "workers", "scheduler")] == [None] * 3
    assert seen == {"method": "cg", "objective": "step", "time_limit": 2.5, "seed": 3, "iterations": 9, "threads": 1}
    assert (code, err.split()) == (0, ["0.1", "s", "tabu", "best", "2.5"])
    for text in ("3 of 3 pairings", "1,048 to 1,288", "deviation 0.500", "(20.00%)", "time limit", "tabu", "new.json"):
        assert text in out
    assert run("check month.json new.json")[0] == 0


def test_without_out_no_file_is_replaced(run):
    for name in ("month.solution.json", "month.2.solution.json"):
        assert name in run("solve month.json", returning(samples.result()))[1]
        assert colgen.check("month.json", name).legal


@pytest.mark.parametrize(
    "out",
    [
        "no/a.json",
        ".",
        "./month.json",
        "a.xls",
        "-",
        "a.json --report a.txt",
        "a.json --report no/a.html",
        "a --calendars a",
        "a.json --calendars roster.json",
        "a.json --export a.json",
        "a.json --export month.json",
        "a.json --export a.csv --export ./a.csv",
        "a.json --export a.pdf",
        "a.json --rules basic",
    ],
)
def test_a_bad_out_is_refused_before_solving(run, out):
    code, text, err = run(f"solve month.json --out {out}")
    assert (code, text, err[:7]) == (2, "", "error: ")


def test_a_partial_roster_is_written_with_exit_3(run):
    lines = [{"crew": "C1", "pairings": ["P1"]}, {"crew": "C2", "pairings": ["P2"]}]
    objective = samples.roster()["objective"] | {"name": "step"}
    partial = samples.result(status="partial", lines=lines, uncovered=["P3"], objective=objective, bound=None)
    code, out, err = run("solve month.json --out new.json", returning(partial))
    assert (code, "404 credits uncovered" in out, "not proven impossible" in err) == (3, True, True)
    assert run("check month.json new.json")[0] == 0


def test_an_impossible_month_says_why(run):
    result = colgen.Result(None, "auto", 0.0, "finished", impossible=("too few crew",))
    code, _, err = run("solve month.json --out new.json", returning(result))
    assert (code, Path("new.json").exists()) == (3, False)
    assert "is proven impossible:\n  - too few crew" in err


def test_a_roster_that_fails_the_checker_is_not_delivered(run):
    code, _, err = run("solve month.json --out new.json", returning(samples.result(lines=[])))
    assert (code, Path("new.json").exists(), "fails the checker" in err) == (1, False, True)


def test_a_roster_is_kept_if_its_folder_goes_away(run):
    os.mkdir("gone")
    code, _, err = run("solve month.json --out gone/a.json", lambda *_, **__: os.rmdir("gone") or samples.result())
    assert code == 2
    assert colgen.check("month.json", err.split("is kept in ")[1].strip()).legal


def test_ctrl_c_before_the_search_is_exit_3(run):
    code, _, err = run("solve month.json", lambda *_, **__: signal.raise_signal(signal.SIGINT))
    assert (code, "Interrupted" in err) == (3, True)


def test_ctrl_c_after_the_search_does_not_lose_the_roster(run, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGINT))
    assert run("solve month.json --out new.json", returning(samples.result()))[0] == 0
    assert Path("new.json").exists()


def test_check_lists_broken_rules_with_users_text_as_it_is(run):
    Path("bad.json").write_text(json.dumps({"lines": [{"crew": "[/bold]", "pairings": []}]}))
    code, out, _ = run("check month.json bad.json")
    assert (code, "[/bold]: has a line" in out) == (1, True)


def test_a_name_cannot_steer_the_terminal(run):
    Path("month.json").write_text(json.dumps(samples.month() | {"name": "a\x1b[2J\nb"}))
    assert r"a\x1b[2J\nb: 3 pairings" in run("solve month.json", returning(samples.result()))[1]


def test_a_repair_may_replace_its_start(run):
    def solver(instance, start, lock, **_):
        assert colgen.check(instance, start).legal
        assert lock == ["C1", "P2", "pairing:P3"]
        return replace(samples.result(), changes=(Change("P1", "C2", "C1"),))

    assert run("solve month.json --start roster.json --lock C1,P2 --lock pairing:P3 --out roster.json", solver)[0] == 0
    assert json.loads(Path("roster.json").read_text())["changes"] == [{"pairing": "P1", "before": "C2", "after": "C1"}]


@pytest.mark.parametrize(("month", "roster"), [("month.xlsx", "roster.csv"), ("tables", "roster.xlsx")])
def test_a_month_in_tables_is_solved_checked_and_reported(run, month, roster):
    assert run(f"convert month.json {month}")[0] == 0
    assert run(f"solve {month} --out {roster} --report a.html --calendars ics", returning(samples.result()))[0] == 0
    code, out, err = run(f"check {month} {roster} --report b.html")
    assert (code, "legal and complete" in out, err) == (0, True, "")
    assert all("P3" in Path(name).read_text(encoding="utf-8") for name in ("a.html", "b.html", "ics/C1.ics"))


def test_a_roster_is_exported_by_solve_and_by_check(run):
    assert run("solve month.json --out a.json --export a.csv --export a.xlsx", returning(samples.result()))[0] == 0
    assert run("check month.json a.csv --export b.json")[0] == 0
    assert all(colgen.check("month.json", name).complete for name in ("a.csv", "a.xlsx", "b.json"))


@pytest.mark.parametrize("name", ["a.json", "a.csv", "a.xlsx"])
def test_a_roster_with_unknown_ids_is_exported_as_it_is(run, name):
    Path("bad.json").write_text(json.dumps({"lines": [{"crew": "X", "pairings": ["Y", "P1"]}], "uncovered": ["Z"]}))
    assert run(f"check month.json bad.json --export {name}")[0] == 1
    assert any(rule.startswith("X: ") for rule in colgen.check("month.json", name).broken)


def test_no_table_of_the_instance_is_overwritten(run):
    run("convert month.json --out tables")
    for command in ("solve tables --out tables/crew.csv", "convert tables tables/", "convert month.json a.csv"):
        assert run(command)[:2] == (2, "")


def test_an_option_settles_a_date_and_a_warning_is_one_line(run):
    run("convert month.json tables")
    Path("tables/vacations.csv").write_text("crew,first_day,last_day,why\nC2,08/01/2027,11/01/2027,ski\n")
    code, _, err = run("convert tables new.json")
    assert (code, "--date-order dmy" in err) == (2, True)
    code, _, err = run("convert tables new.json --date-order dmy")
    assert (code, err) == (0, f'warning: {Path("tables/vacations.csv")}: row 1: ignored the column "why"\n')
    assert colgen.read("new.json") == colgen.read("month.json")


def test_schema_prints_json(run):
    code, out, _ = run("schema")
    assert (code, json.loads(out)["required"]) == (0, ["horizon", "rules", "pairings", "crew"])


def test_generate_writes_an_instance(run):
    assert run("generate bidlines --pairings 30 --seed 4 --out new.json")[0] == 0
    assert colgen.read("new.json") == colgen.generate("bidlines", pairings=30, seed=4)


@pytest.mark.parametrize("command", ["solve", "solve none.json", "solve month.json --seed x", "check roster.json x"])
def test_bad_usage_is_exit_2(run, command):
    assert run(command)[:2] == (2, "")


@pytest.mark.parametrize("command", ["check month.json roster.json", "--version"])
def test_a_closed_pipe_changes_nothing(command):
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "colgen", *command.split()], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
