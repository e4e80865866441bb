"""Routing through the commands. The first tests put a fixed plan in the solver's place; the last ones solve."""

import csv
import json
import signal
from pathlib import Path

import pytest
import samples
from openpyxl import Workbook

import colgen
from colgen.core.results import Stage
from colgen.routing import Plan
from colgen.routing.application import Routing

SHEETS = {
    "Employees": [
        ("EmployeeName", "Latitude", "Longitude", "Skill", "Level", "WorkingStartTime", "WorkingEndTime"),
        ("E1", 45, 4, "S", 1, "8:00am", "6:00pm"),
    ],
    "Employees Unavailabilities": [("EmployeeName", "Latitude", "Longitude", "Start", "End")],
    "Tasks": [
        ("TaskId", "Latitude", "Longitude", "TaskDuration", "Skill", "Level", "OpeningTime", "ClosingTime"),
        ("T1", 45.1, 4, 60, "S", 1, "8:00am", "6:00pm"),
        ("T2", 45.2, 4, 30, "S", 1, "8:00am", "6:00pm"),
    ],
    "Tasks Unavailabilities": [("TaskId", "Start", "End")],
}
TRAVEL = 14 + 14 + 27
VALUE = 10 * 90 - TRAVEL
ROUTE = {"technician": "E1", "visits": [{"task": "T1", "start": 500}, {"task": "T2", "start": 600}], "lunch": 720}
PLAN = {"status": "feasible", "objective": {"value": VALUE}, "bound": 900, "routes": [ROUTE]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    book = Workbook()
    book.remove(book.active)
    for name, rows in SHEETS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("day.xlsx")
    Path("plan.json").write_text(json.dumps(PLAN))
    Path("month.json").write_text(json.dumps(samples.month()))


@pytest.fixture
def solver(monkeypatch):
    """Makes the solver return this plan."""

    def solver(document, **fields):
        plan = None if document is None else Plan.model_validate(document)
        result = colgen.Result(plan, "auto", 0.5, "finished", (Stage("search", 0.5, value=VALUE),), **fields)
        monkeypatch.setattr(Routing, "solve", lambda *_: result)

    return solver


def stored(name):
    return json.loads(Path(name).read_text())


def test_a_plan_is_written_in_every_format_and_checked(run, solver):
    solver(PLAN)
    code, out, _ = run("solve day.xlsx --out a.txt --export a.json --export a.csv --export a.geojson --report a.html")
    assert code == 0
    assert all(text in out for text in ("2 tasks", f"value {VALUE}", "at most 900", f"best {VALUE}", "a.geojson"))
    assert stored("a.geojson")["type"] == "FeatureCollection"
    assert all("T2" in Path(name).read_text(encoding="utf-8") for name in ("a.csv", "a.html"))
    assert run("check day.xlsx a.txt --rules extended --export b.json")[0] == 0
    assert stored("b.json")["routes"] == stored("a.json")["routes"]


def test_a_broken_rule_is_exit_1(run):
    Path("bad.json").write_text(json.dumps({"routes": [ROUTE | {"visits": [{"task": "T1", "start": 480}]}]}))
    code, out, _ = run("check day.xlsx bad.json")
    assert (code, "not legal" in out) == (1, True)


def test_without_a_complete_plan_the_exit_is_3(run, solver):
    solver({"status": "partial", "routes": [], "undone": ["T1", "T2"]})
    code, out, err = run("solve day.xlsx --rules basic --out a.json")
    assert (code, "compulsory tasks are undone" in out, "No complete plan" in err) == (3, True, True)
    assert stored("a.json")["status"] == "partial"
    solver(None, impossible=("too far",))
    code, out, err = run("solve day.xlsx --out b.json")
    assert (code, "no plan" in out, "plan is proven impossible:\n  - too far" in err) == (3, True, True)


def test_ctrl_c_before_the_search_speaks_of_a_plan(run, monkeypatch):
    monkeypatch.setattr(Routing, "solve", lambda *_: signal.raise_signal(signal.SIGINT))
    assert run("solve day.xlsx") == (3, "", "Interrupted before a plan was found. Nothing was written.\n")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("solve day.xlsx --start plan.json", "--start does not apply to a routing"),
        ("solve day.xlsx --lock T1", "--lock does not apply"),
        ("solve day.xlsx --objective step", "--objective does not apply"),
        ("solve day.xlsx --calendars ics", "--calendars does not apply"),
        ("check day.xlsx plan.json --calendars ics", "--calendars does not apply"),
        ("compare day.xlsx --objective step", "--objective does not apply"),
        ("solve day.xlsx --method tabu", "destroy-repair"),
        ("compare day.xlsx --methods cg,tabu", "unknown method 'tabu'"),
        ("compare day.xlsx month.json --methods tabu", "routing has no method tabu"),
        ("solve day.xlsx --rules strict", "basic, extended"),
        ("solve day.xlsx --out a.xlsx", "a.xlsx"),
        ("check day.xlsx plan.json --export plan.json", "already reads"),
        ("solve month.json --rules basic", "month.json: --rules does not apply to a bidlines"),
        ("compare month.json --rules basic", "--rules does not apply"),
        ("check month.json plan.json", "plan.json"),
        ("solve plan.json", "instance"),
        ("generate routing --pairings 5 --out a.json", "--pairings does not apply"),
        ("generate bidlines --tasks 5 --out a.json", "--tasks does not apply"),
        ("generate bidlines --out a.json", "needs --pairings"),
        ("schema chess", "not supported"),
    ],
)
def test_what_does_not_apply_is_refused(run, command, message):
    code, out, err = run(command)
    assert (code, out) == (2, "")
    assert message in err


def test_a_converted_workbook_keeps_its_rules(run):
    assert run("convert day.xlsx day.json --rules basic")[:2] == (0, "Wrote 2 tasks, 1 technician to day.json\n")
    assert colgen.read("day.json") == colgen.read("day.xlsx", rules="basic") != colgen.read("day.xlsx")
    code, _, err = run("solve day.json --rules basic")
    assert (code, "states its own rules" in err) == (2, True)


def test_no_table_of_the_instance_is_overwritten(run):
    assert run("convert day.xlsx tables")[0] == 0
    code, _, err = run("check tables plan.json --export tables/Tasks.csv")
    assert (code, "the instance itself" in err) == (2, True)


def test_geojson_without_coordinates_is_refused_before_solving(run, monkeypatch):
    monkeypatch.setattr(Routing, "solve", lambda *_: pytest.fail("the solver was called"))
    technician = {"id": "E1", "shifts": [{"start": 480, "end": 600, "start_place": "A"}]}
    parts = {"technicians": [technician], "tasks": [{"id": "T1", "place": "A", "duration": 5}]}
    Path("a.json").write_text(json.dumps({"places": [{"id": "A"}], "travel": {"minutes": [[0]]}} | parts))
    code, _, err = run("solve a.json --export a.geojson")
    assert (code, "no coordinates" in err) == (2, True)


def test_generate_and_schema(run):
    assert run("generate routing --technicians 2 --tasks 9 --days 2 --seed 3 --out a.json")[0] == 0
    assert colgen.read("a.json") == colgen.generate("routing", technicians=2, tasks=9, days=2, seed=3)
    assert json.loads(run("schema routing")[1])["required"] == ["places", "technicians", "tasks"]


def test_problems_are_compared_side_by_side_and_resumed(run, solver):
    solver(PLAN)
    command = "compare day.xlsx month.json --methods annealing,tabu --rules extended --out c.csv --report c.html --full"
    code, out, err = run(command)
    assert (code, "routing has no method tabu" in err) == (0, True)
    assert all(text in out for text in ("Quality: routing", "Quality: bidlines", "higher is better", "6.51%"))
    day, month = csv.DictReader(Path("c.csv").read_text().splitlines())
    assert (day["travel_minutes"], day["credits_sd"], month["travel_minutes"]) == (str(TRAVEL), "", "")
    record = stored("c.runs.json")["runs"][0]
    assert [record[key] for key in ("credits_sd", "days_off_sd", "value", "maximised")] == [None, None, VALUE, True]
    assert "best plan" in Path("c.html").read_text(encoding="utf-8")
    assert run(command)[1] == out
    assert "tabu" not in run("compare day.xlsx")[1].lower()


@pytest.mark.parametrize(("rules", "value"), [("basic", TRAVEL), ("extended", VALUE)])
def test_the_solver_plans_a_workbook(run, rules, value):
    assert run(f"solve day.xlsx --rules {rules} --iterations 200 --out a.txt --export a.json")[0] == 0
    assert stored("a.json")["objective"]["value"] == value
    assert run(f"check day.xlsx a.txt --rules {rules}")[0] == 0


def test_the_solver_is_compared_with_every_method(run):
    assert run(f"compare day.xlsx --methods {','.join(Routing.methods)} --iterations 200")[0] == 0
    assert [record["value"] for record in stored("comparison.json")["runs"]] == [VALUE] * len(Routing.methods)
