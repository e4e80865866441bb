"""Teams through the commands, with a plain plan in the solver's place."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import samples

import colgen
from colgen.teams import Plan
from colgen.teams.application import Teams

CHECKER = samples.SHARED / "tools" / "check_teams.py"


def one_a_day(application, instance, options, progress):
    """One team of everyone, once the days off are over."""
    first = 1 + max(day for each in instance.technicians for day in each.days_off)
    work = list(enumerate(instance.interventions, first))
    parts = {
        "days": [{"day": day, "teams": [[each.id for each in instance.technicians]]} for day, _ in work],
        "bookings": [{"id": each.id, "day": day, "start": 0, "team": 1} for day, each in work],
    }
    cost = colgen.check(instance, parts).cost
    return colgen.Result(Plan(status="feasible", objective={"value": cost}, **parts), options.method, 1, "finished", ())


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Teams, "solve", one_a_day)
    shutil.copytree(samples.ROOT / "instances" / "teams", "week")


@pytest.mark.parametrize("names", ["week/ --out plan/", "week --out plan"])
def test_a_plan_is_written_as_a_folder_and_as_json(run, names):
    assert run(f"solve {names} --export a.json")[0] == run(f"solve {names}")[0] == 0
    assert sorted(os.listdir("plan")) == ["interv_dates", "tech_teams"]
    assert run("check week plan --export b.json")[0] == run("check week a.json --export again")[0] == 0
    assert json.loads(Path("a.json").read_text())["bookings"] == json.loads(Path("b.json").read_text())["bookings"]
    assert Path("again/tech_teams").read_text() == Path("plan/tech_teams").read_text()


@pytest.mark.skipif(not CHECKER.is_file(), reason="needs ../shared/tools")
def test_the_folders_pass_an_independent_checker(run):
    assert run("solve week --out plan")[0] == 0
    found = json.loads(subprocess.check_output([sys.executable, CHECKER, "week", "plan"]))
    assert found == {"errors": [], "cost": colgen.check("week", "plan").cost}


def test_a_plan_may_lie_beside_its_instance(run):
    before = colgen.read("week")
    assert run("solve week --out week")[0] == run("check week week")[0] == run("solve week/")[0] == 0
    assert (colgen.read("week"), os.path.isfile("week.solution.json")) == (before, True)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve week/instance", "name their folder, week"),
        ("solve week/tech_list", "name their folder, week"),
        ("check week plan/tech_teams", "name their folder, plan"),
        ("solve week --out plan/interv_dates", "name their folder, plan"),
        ("solve week --out week/interv_list", "the instance itself"),
        ("solve week --export week/../week/instance", "the instance itself"),
        ("solve week.json --out week.json", "the instance itself"),
        ("solve week.json --out week/instance", "as .json, or as a folder"),
        ("convert week week/instance", "as .json, or as a folder"),
        ("convert week week/", "already reads"),
        ("convert week week.xlsx", "as .json, or as a folder"),
        ("solve week --out plan.csv", "as .json, or as a folder"),
        ("solve week --out no/such/", "there is no folder"),
        ("check week plan --export plan/", "already reads"),
        ("solve plan", "this is a plan"),
        ("solve plan.json", "this is a plan"),
        ("check week week", "this is an instance"),
        ("check week week.json", "this is an instance"),
        ("solve week --method cg", "local-search, grasp"),
        ("solve week --rules basic", "--rules does not apply to a teams"),
        ("solve week --start plan", "--start does not apply"),
        ("generate teams --tasks 4 --out a.json", "--tasks does not apply"),
    ],
)
def test_a_mistake_is_refused_with_advice(run, command, message):
    assert run("solve week --out plan --export plan.json")[0] == run("convert week week.json")[0] == 0
    code, out, err = run(command)
    assert (code, out) == (2, "")
    assert message in err
    assert colgen.read("week") == colgen.read("week.json")


def test_generate_convert_and_schema(run):
    assert run("generate teams --technicians 2 --interventions 9 --domains 2 --levels 3 --seed 3 --out a/")[0] == 0
    assert run("convert a a.json")[0] == run("convert a.json b")[0] == 0
    assert colgen.read("b") == colgen.generate("teams", technicians=2, interventions=9, domains=2, levels=3, seed=3)
    assert json.loads(run("schema teams")[1])["required"] == ["domains", "levels", "technicians", "interventions"]


def test_the_papers_methods_are_compared_by_default(run):
    assert run("compare week/ --report c.html")[0] == 0
    runs = json.loads(Path("comparison.json").read_text())["runs"]
    assert [(each["instance"], each["method"]) for each in runs] == [("week", "local-search"), ("week", "grasp")]
    assert list(runs[0]["figures"]) == ["t1", "t2", "t3", "t4", "outsourced", "spent"]
