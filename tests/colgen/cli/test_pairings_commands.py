import json
import shutil
from pathlib import Path

import pytest
import samples
from small_schedules import plan, schedule

import colgen

LEGS = "out A X 8 10", "back X A 11 13"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_example_goes_from_flights_to_a_complete_roster(run):
    for name in ("flights.json", "crew.csv"):
        shutil.copy(samples.ROOT / "instances" / name, name)
    assert run("solve flights.json --iterations 200 --out pairings.json")[0] == 0
    assert run("month flights.json pairings.json --crew crew.csv --out month.json")[0] == 0
    assert run("solve month.json --iterations 500 --workers 1 --out roster.json")[0] == 0
    pairings, roster = colgen.check("flights.json", "pairings.json"), colgen.check("month.json", "roster.json")
    assert roster.legal and roster.covered == pairings.pairings
    assert roster.credits.mean * roster.crew == pytest.approx(pairings.credits, abs=pairings.pairings / 2)


def test_a_leg_out_of_reach_is_explained_in_the_summary_and_the_report(run):
    colgen.write(schedule(*LEGS, "lost Z A 9 10"), "flights.json")
    code, out, _ = run("solve flights.json --out plan.json --report plan.html")
    assert code == 3 and "lost: no chain of legs" in out
    assert "No crew can reach it" in Path("plan.html").read_text(encoding="utf-8")
    assert run("check flights.json plan.json")[0] == 0


def test_last_month_s_plan_is_a_start(run):
    colgen.write(plan(schedule(*LEGS), "A out back"), "old.json")
    colgen.write(schedule("a A X 752 754", "b X A 755 757", "c A X 776 778", "d X A 779 781"), "flights.json")
    code, out, _ = run("solve flights.json --start old.json --out plan.json")
    assert code == 0 and "2 pairings taken from a plan of 1" in out


def test_a_comparison_shows_the_figures_of_pairings(run):
    colgen.write(schedule(*LEGS), "flights.json")
    code, out, _ = run("compare flights.json --out runs.json --report runs.html --full")
    assert code == 0 and "Deadheads" in out and "Days off" not in out
    figures = {"pairings_built": 1, "deadheads": 0, "layovers": 0, "credits": 240, "uncovered": 0}
    runs = json.loads(Path("runs.json").read_text())["runs"]
    assert [(each["method"], each["figures"]) for each in runs] == [(name, figures) for name in ("cg", "mpdca", "bdca")]
