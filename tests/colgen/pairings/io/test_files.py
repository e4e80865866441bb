import json
import re
from pathlib import Path

import flights
import pytest
import samples
import spreadsheets
import workbooks

import colgen
from colgen.io.inputs import to_solution

pytestmark = pytest.mark.filterwarnings("error::colgen.InputWarning")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["out.json", "out.xlsx", "out"])
@pytest.mark.parametrize("document", [flights.full_schedule(), flights.schedule(duty_limits="easa")])
def test_a_schedule_loses_nothing(document, name):
    colgen.convert(document, name)
    assert colgen.read(name).model_dump(mode="json") == colgen.read(document).model_dump(mode="json")


@pytest.mark.parametrize("name", ["plan.json", "plan.xlsx", "plan.csv"])
def test_a_plan_keeps_its_pairings_and_gains_their_flights(name):
    instance = colgen.read(flights.full_schedule())
    plan = to_solution(flights.full_plan(), instance, colgen.Dialect())
    colgen.write(plan, name, instance=instance)
    again = to_solution(name, instance, colgen.Dialect())
    assert colgen.check(instance, again) == colgen.check(instance, plan)
    assert colgen.check(instance, again).legal
    assert [[flight.id for flight in each.flights] for each in again.pairings] == [list(p.legs) for p in plan.pairings]


def test_json_needs_no_name_of_its_problem():
    document = flights.schedule()
    assert colgen.read({key: document[key] for key in document if key != "problem"}) == colgen.read(document)


def test_the_commands(run):
    assert run("generate pairings --legs 40 --days 2 --out a.xlsx")[:2] == (
        0,
        "Wrote 40 legs, 3 bases, 2 days to a.xlsx\n",
    )
    assert run("convert a.xlsx b")[0] == 0
    assert colgen.read("b") == colgen.generate("pairings", legs=40, days=2)
    colgen.convert(flights.schedule(), "month")
    Path("plan.json").write_text(json.dumps(flights.plan("A B", "C D")))
    assert run("check month plan.json --export month/pairings.csv")[0] == 0
    code, out, errors = run("check month month/pairings.csv")
    assert (code, "cost 780" in out, "ignored" in errors) == (0, True, True)
    spreadsheets.replace(Path("month/pairings.csv"), "2,YUL,2,D", "1,YUL,2,D")
    assert run("check month month/pairings.csv")[0] == 1
    code, _, errors = run("check month plan.json --export month/legs.csv")
    assert (code, "this is the instance itself" in errors) == (2, True)


def test_the_schema_describes_the_file(run):
    schema = json.loads(run("schema pairings")[1])
    assert schema["required"] == ["bases", "rules", "costs"]
    assert set(schema["properties"]) == {*flights.full_schedule(), "version", "timetable", "horizon"}
    assert set(schema["$defs"]["Service"]["properties"]) == {*flights.service(), "arrival_day", "not_on"}


@pytest.mark.parametrize("suffix", [".json", ".xlsx"])
def test_a_schedule_and_a_plan_are_not_taken_for_each_other(suffix):
    instance = colgen.convert(flights.schedule(), f"month{suffix}")
    colgen.write(to_solution(flights.plan("A B"), instance, colgen.Dialect()), f"plan{suffix}", instance=instance)
    with pytest.raises(colgen.InputError, match="this is a plan, but a schedule is expected"):
        colgen.read(f"plan{suffix}")
    with pytest.raises(colgen.InputError, match="this is an instance, but a plan"):
        colgen.check(instance, f"month{suffix}")


def test_one_table_is_not_a_schedule():
    colgen.convert(flights.schedule(), "month")
    with pytest.raises(colgen.InputError, match="name the folder"):
        colgen.read("month/legs.csv")


def test_other_problems_may_have_a_table_of_legs():
    colgen.convert(spreadsheets.full_month(), "bidlines")
    workbooks.save_folder(workbooks.edited(), Path("routing"))
    for problem in ("bidlines", "routing"):
        Path(problem, "legs.csv").write_text("id,from,departure,to,arrival")
        with pytest.warns(colgen.InputWarning, match='ignored the CSV file "legs"'):
            assert colgen.read(problem).problem == problem


@pytest.mark.parametrize(
    ("plan", "name", "message"),
    [
        (flights.plan("A B"), "plan.txt", "is written as .json, .csv or .xlsx"),
        (flights.plan(""), "plan.csv", "pairing 1 has no legs"),
        ({"pairings": [flights.pairing("A B") | {"deadheads": ["C"]}]}, "plan.csv", "not one of its legs"),
        ({"pairings": [flights.pairing("A B") | {"id": "P"}] * 2}, "plan.xlsx", '2 pairings are called "P"'),
    ],
)
def test_a_format_that_would_change_the_plan_is_refused(plan, name, message):
    instance = colgen.read(flights.schedule())
    with pytest.raises(colgen.InputError, match=message):
        colgen.write(to_solution(plan, instance, colgen.Dialect()), name, instance=instance)
    assert not Path(name).exists()


def test_likely_slips_in_airports_get_a_warning():
    with pytest.warns(colgen.InputWarning, match='no leg touches "YZH", so what is stated for it has no effect'):
        colgen.read(flights.schedule() | {"airports": [{"id": "YZH", "min_connection_minutes": 50}]})
    with pytest.warns(colgen.InputWarning, match=r'\(id "B"\), from: "yhz" and "YHZ" count as different airports'):
        colgen.read(flights.schedule("A YUL 13T07:00 YHZ 13T09:30", "B yhz 13T10:30 YUL 13T12:00"))
    with pytest.warns(colgen.InputWarning, match='"EST" has no summer time; for that, give "America/New_York"'):
        colgen.read(flights.schedule() | {"airports": [{"id": name, "time_zone": "EST"} for name in ("YUL", "YHZ")]})


def test_the_documented_plan_is_legal_for_the_documented_schedule():
    page = (samples.ROOT / "docs" / "pairings.md").read_text(encoding="utf-8")
    verdict = colgen.check(*map(json.loads, re.findall(r"```json\n(.*?)```", page, re.DOTALL)))
    assert (verdict.broken, verdict.complete) == ((), True)


def test_a_rest_that_looks_like_hours_gets_a_warning(tmp_path):
    instance = colgen.generate("pairings", legs=10)
    colgen.write(
        instance.replace(rules=instance.rules.replace(min_rest_minutes=10, min_connection_minutes=5)),
        tmp_path / "a.json",
    )
    with pytest.warns(colgen.InputWarning, match="if hours were meant, give 600"):
        colgen.read(tmp_path / "a.json")
