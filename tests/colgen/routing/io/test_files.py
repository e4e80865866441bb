import csv
import json
import re
import subprocess
import sys

import pytest
import samples
import workbooks
from workbooks import load

from colgen import Dialect
from colgen.errors import InputError, InputWarning
from colgen.routing.check.verdict import check
from colgen.routing.generate import generate_with_plan
from colgen.routing.io import files
from colgen.routing.solution import Plan

DATA = samples.SHARED / "data" / "routing"
EXAMPLE = samples.ROOT / "instances" / "routing.json"
PLAN = Plan.model_validate(
    {
        "routes": [
            {"technician": "E1", "visits": [{"task": "T2", "start": 540}, {"task": "T1", "start": 1000}], "lunch": 750}
        ],
        "undone": ["T3"],
    }
)
TEXT = "taskId;performed;employeeName;startTime;\nT1;1;E1;1000;\nT2;1;E1;540;\nT3;0;;;\n"
LUNCHES = "\nemployeeName;lunchBreakStartTime;\nE1;750;\n"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="needs the DecisionBrain files in ../shared")


@pytest.fixture
def day(tmp_path):
    return load(workbooks.save_folder(workbooks.sheets(), tmp_path / "day"))


@pytest.fixture
def read(tmp_path, day):
    def read(text, name="plan.txt", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return files.read_solution(tmp_path / name, day, Dialect())

    return read


def visits(plan):
    return {(route.technician, route.day): route.visits for route in plan.routes if route.visits}


def test_the_text_layout(tmp_path, day):
    files.write_solution(PLAN, tmp_path / "plan.txt", day)
    assert (tmp_path / "plan.txt").read_text(encoding="utf-8") == TEXT + LUNCHES + "Équipe 2;720;\n"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (";\n", "\n"),
        ("0;\n", "0.0;\n"),
        ("0;\n", "0,0;\n"),
        (";1;", ";1.0;"),
        (";1;", ";True;"),
        ("\nT", "\n"),
        ("1000", "999.9999999"),
        ("1000", "1,000"),
        ("1000", "4:40pm"),
        (";employeeName;startTime", ",employeeName,startTime"),
        (";lunch", ",lunch"),
        (";", ","),
        (";", "\t"),
        (";", " ; "),
        ("taskId;performed;employeeName;startTime;\n", ""),
        ("taskId", "A title\n\ntaskId"),
        ("750;\n", "750;\nÉquipe 2;0;\nÉquipe 2;None\n"),
    ],
)
def test_text_plans_in_the_wild(read, old, new):
    assert read((TEXT + LUNCHES).replace(old, new)) == PLAN


def test_a_text_plan_of_any_name_or_encoding(read):
    assert read(TEXT + LUNCHES, "plan.sol") == read(TEXT + LUNCHES, "plan.csv", "utf-16") == PLAN


def test_a_fraction_of_a_minute_is_cut_with_a_warning(read):
    with pytest.warns(InputWarning, match="row 3: .* rounded down"):
        assert read(TEXT.replace("540", "540.6") + LUNCHES) == PLAN


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (TEXT.replace("1;E1;540", "2;E1;540"), "row 3, performed: must be 1 or 0"),
        (TEXT.replace("540", ""), "row 3, startTime: is empty"),
        (TEXT.replace("540", "-5"), "row 3, startTime: must be from 0"),
        (TEXT.replace("540;", "540;7;8"), "row 3: has more cells"),
        (TEXT.replace("540;", "540;7"), "row 3: has more cells"),
        (TEXT.replace("startTime", "end"), "row 1: the header must have"),
        ('{"features": []}', "GeoJSON is for maps"),
        ('{"tasks": []}', "this is an instance"),
    ],
)
def test_a_bad_plan_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_unknown_names_are_left_to_the_checker(read, day):
    assert len(check(day, read(TEXT.replace("T1", "T9").replace("E1;540", "E9;540"))).broken) == 2


@pytest.mark.parametrize("suffix", ["json", "txt", "csv"])
def test_a_plan_of_several_days_reads_back(tmp_path, suffix):
    instance, plan = generate_with_plan(2, technicians=5, tasks=300, days=4)
    files.write_solution(plan, path := tmp_path / f"plan.{suffix}", instance)
    back = files.read_solution(path, instance, Dialect())
    assert (visits(back), back.undone) == (visits(plan), plan.undone)
    assert check(instance, back).broken == ()


@pytest.mark.parametrize("suffix", ["txt", "csv"])
@pytest.mark.parametrize("name", ["a;b", '"a"', " a", "=1", "007", "#N/A", "'+"])
def test_odd_ids_and_a_night_shift_read_back(tmp_path, suffix, name):
    shifts = [{"start": f"day {d} 22:00", "end": f"day {d + 1} 06:00", "start_place": "P"} for d in (1, 2)]
    instance = load(
        {
            "places": [{"id": "P", "latitude": 1, "longitude": 1}],
            "technicians": [{"id": name, "shifts": shifts}],
            "tasks": [{"id": name, "place": "P", "duration": 5}],
        }
    )
    plan = Plan(routes=[{"technician": name, "day": 2, "visits": [{"task": name, "start": "day 3 01:00"}]}])
    files.write_solution(plan, path := tmp_path / f"plan.{suffix}", instance)
    assert files.read_solution(path, instance, Dialect()) == plan


def test_a_json_plan_states_its_worth(tmp_path, day):
    files.write_solution(PLAN, tmp_path / "plan.json", day)
    document = json.loads((tmp_path / "plan.json").read_text())
    assert (document["status"], document["bound"]) == ("feasible", None)
    assert document["objective"] == {"name": "value", "value": 1000 - check(day, PLAN).travel}


def test_the_exports_show_every_stop(tmp_path, day):
    files.write_solution(PLAN, tmp_path / "plan.csv", day)
    files.write_solution(PLAN, tmp_path / "plan.geojson", day)
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text().splitlines()))
    assert [row["kind"] for row in rows] == ["start", "task", "lunch", "unavailability", "task", "end", "undone"]
    assert sum(int(row["travel_minutes"] or 0) for row in rows) == check(day, PLAN).travel
    assert (rows[0]["start"], rows[2]["start"], rows[5]["start"]) == ("08:28", "12:30", "17:52")
    line, *points = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert line["geometry"]["coordinates"] == [point["geometry"]["coordinates"] for point in points[:-1]]
    assert points[0]["geometry"]["coordinates"] == [-0.8, 45.1]


@pytest.mark.parametrize("name", ["day.json", "day.xlsx", "day/"])
def test_an_instance_reads_back(tmp_path, name):
    task = {"FixedEmployee": "E1", "FixedStart": "8:30am", "Latitude": "45.056549383420084"}
    instance = load(workbooks.save_folder(workbooks.edited(("Tasks", 2, task)), tmp_path / "day"))
    (tmp_path / "out").mkdir()
    files.write_instance(instance, path := f"{tmp_path}/out/{name}")
    assert load(path) == instance


def test_a_workbook_must_lose_nothing(tmp_path):
    with pytest.raises(InputError, match=r"would lose the travel times, the weights, .* the preferences; write it"):
        files.write_instance(load(EXAMPLE), tmp_path / "day.xlsx")


def test_bad_names_and_options_are_refused(tmp_path):
    for call in (files.solution_format, files.instance_format):
        with pytest.raises(InputError, match="is written as"):
            call("plan.html")
    with pytest.raises(InputError, match="--rules applies to a workbook"):
        load(EXAMPLE, "basic")
    (tmp_path / "Tasks.csv").write_text("TaskId")
    with pytest.raises(InputError, match="unknown rules 'simple'; choose from basic, extended"):
        load(tmp_path, "simple")


def test_the_documented_plan_is_legal_for_the_documented_instance():
    page = (samples.ROOT / "docs" / "routing.md").read_text(encoding="utf-8")
    document, plan = map(json.loads, re.findall(r"```json\n(.*?)```", page, re.DOTALL))
    instance = load(document)
    assert check(instance, files.read_solution(plan, instance, Dialect())).broken == ()


@needs_data
def test_the_published_plans_are_legal_and_have_their_values(tmp_path):
    for row in csv.DictReader((DATA / "reference.csv").read_text().splitlines()):
        instance = load(DATA / f"Instance{row['instance']}.xlsx", row["rules"])
        plan = files.read_solution(DATA / "solutions" / f"{row['instance']}.txt", instance, Dialect())
        verdict = check(instance, plan)
        assert (verdict.broken, verdict.travel) == ((), int(row["published_travel"]))
        assert verdict.value == int(row["published_travel" if row["rules"] == "basic" else "published_value"])


@needs_data
def test_the_independent_checker_reads_our_workbook_and_plan(tmp_path):
    instance = load(DATA / "InstanceSpainV2.xlsx")
    files.write_instance(instance, tmp_path / "day.xlsx")
    files.write_solution(
        files.read_solution(DATA / "solutions" / "SpainV2.txt", instance, Dialect()), tmp_path / "p.txt", instance
    )
    command = [sys.executable, samples.SHARED / "tools" / "check_routes.py", "day.xlsx", "p.txt", "extended"]
    report = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)
    assert (report["errors"], report["value"]) == ([], 10164)
