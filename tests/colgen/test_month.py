"""The hand-over from pairings to rosters."""

import json
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest
import samples
from small_schedules import pairing, plan, schedule

import colgen
from colgen.pairings import Plan

pytestmark = pytest.mark.filterwarnings("ignore:.*assumed the rules")

LEGS = "a1 A X 8 10", "a2 X A 32 37", "b1 B X 56 58", "b2 X B 59 61"
FLIGHTS = schedule(*LEGS, bases="AB")
PLAN = plan(FLIGHTS, "A a1 a2", "B b1 b2")
CREW = [{"id": "Ann", "base": "A"}, {"id": "Bo", "base": "B"}]
RULES = {"min_credits": 1, "max_credits": 900, "min_days_off": 0, "max_consecutive_work_days": 2, "min_rest_minutes": 9}


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    colgen.write(FLIGHTS, "flights.json")
    colgen.write(PLAN, "plan.json")
    Path("crew.csv").write_text("id,base\nAnn,A\nBo,B\n")


def test_pairings_run_from_report_to_release_on_the_clock_of_their_base():
    zones = {"A": "America/Toronto", "X": "Europe/Paris"}
    options = {"report_minutes": 45, "release_minutes": 15, "away_minutes_per_credit": 2.21}
    flights = schedule("out A X 0.5 13.5", "back X A 40 41", zones=zones, **options)
    month = colgen.month(flights, plan(flights, "A out back"), {"crew": [{"id": "Ann"}]})
    (trip,) = month.pairings
    assert (trip.id, trip.start, trip.end) == ("P1", datetime(2027, 2, 28, 23, 45), datetime(2027, 3, 2, 17, 15))
    assert trip.credits == 1127  # 2,490 minutes away earn 1,126.7.
    assert (month.horizon.start, month.horizon.days) == (date(2027, 2, 28), 3)
    assert trip.base == month.crew[0].base == "A"


def test_stated_rules_stay_and_the_others_are_assumed_aloud():
    with pytest.warns(colgen.InputWarning, match="state: min_credits 0, max_credits 5100, min_days_off 0, min_rest"):
        month = colgen.month(FLIGHTS, PLAN, {"crew": CREW, "rules": {"max_consecutive_work_days": 3}})
    assert month.rules.max_consecutive_work_days == 3
    months = [colgen.month(FLIGHTS, PLAN, {"crew": CREW, "horizon": {"days": days}}) for days in (28, 31, 62)]
    assert [(each.rules.max_credits, each.rules.min_days_off) for each in months] == [
        (5100, 9),
        (5100, 10),
        (10200, 20),
    ]


@pytest.mark.filterwarnings("error")
def test_a_full_crew_list_needs_no_warning_and_gives_a_roster():
    month = colgen.month(FLIGHTS, PLAN, {"name": "March", "crew": CREW, "rules": RULES})
    assert month.name == "March" and month.rules.model_dump(exclude_defaults=True) == RULES
    assert colgen.check(
        month, {"lines": [{"crew": "Ann", "pairings": ["P1"]}, {"crew": "Bo", "pairings": ["P2"]}]}
    ).legal


@pytest.mark.parametrize("name", ["old.json", "old.xlsx", "old/"])
def test_a_whole_month_serves_as_a_crew_list_in_every_format(files, name):
    own = {"vacations": [{"first_day": "2027-03-01", "last_day": "2027-03-01"}], "bids": {"pairings": {"P2": 5}}}
    month = colgen.month(FLIGHTS, PLAN, {"crew": [CREW[0], CREW[1] | own], "rules": RULES})
    colgen.write(month.replace(pairings=month.pairings[1:]), name)
    with pytest.warns(colgen.InputWarning, match="ignored .*pairings"):
        assert colgen.month(FLIGHTS, PLAN, name) == month


def test_a_table_or_a_list_by_itself_is_the_crew(files):
    Path("pilots.csv").write_text("Employee ID;Domicile\nAnn;A\nBo;B\n")
    Path("pilots.json").write_text(json.dumps(CREW))
    book = openpyxl.Workbook()
    for row in [("id", "base"), ("Ann", "A"), ("Bo", "B")]:
        book.active.append(row)
    book.save("pilots.xlsx")
    for name in ("pilots.csv", "pilots.json", "pilots.xlsx"):
        assert colgen.month(FLIGHTS, PLAN, name) == colgen.month(FLIGHTS, PLAN, {"crew": CREW})


def test_what_the_month_leaves_out_gets_a_warning():
    with pytest.warns(colgen.InputWarning, match="left out 1 pairing starting outside the horizon, 2 days from"):
        month = colgen.month(FLIGHTS, PLAN, {"crew": CREW, "horizon": {"start": "2027-03-02"}})
    assert [trip.id for trip in month.pairings] == ["P2"]
    with pytest.warns(colgen.InputWarning, match="leaves 2 legs uncovered: b1, b2"):
        colgen.month(FLIGHTS, plan(FLIGHTS, "A a1 a2"), {"crew": CREW})


def test_a_base_with_too_few_crew_gets_a_warning():
    flights = schedule(*LEGS[:2], "a3 A X 56 58", "a4 X A 59 61")
    with pytest.warns(colgen.InputWarning, match='base "A" has 780 credits, too many for 1 crew with max_credits 779'):
        colgen.month(flights, plan(flights, "A a1 a2", "A a3 a4"), {"crew": CREW[:1], "rules": {"max_credits": 779}})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"schedule": samples.month()}, "schedule: this is a bidlines problem"),
        ({"schedule": schedule(*LEGS, "c A X 2000 2001", bases="AB"), "plan": None}, "flights span 84 days from 2027"),
        ({"plan": Plan(pairings=[pairing("A a1 b2")])}, "plan: the plan is not legal: pairing 1: its last leg, b2"),
        ({"plan": plan(FLIGHTS)}, "plan: the plan has no pairings"),
        ({"plan": Plan(pairings=[p.model_copy(update={"id": "P"}) for p in PLAN.pairings])}, 'both named "P"'),
        ({"crew": 7}, "crew must be a path or a dictionary"),
        ({"crew": {}}, 'crew list: the field "crew" is missing'),
        ({"crew": {"crew": []}}, "crew: is empty"),
        ({"crew": {"crew": CREW[:1]}}, 'nobody has the base "B", which has pairings in plan'),
        ({"crew": {"crew": [*CREW, {"id": "Cy"}]}}, r'\(id "Cy"\), base: is missing; the schedule\'s bases are A, B'),
        ({"crew": {"crew": CREW * 2}}, "duplicate id"),
        ({"crew": {"crew": CREW, "rule": {}}}, 'did you mean "rules"'),
        ({"crew": {"crew": CREW, "rules": []}}, "rules: must be an object"),
        ({"crew": {"crew": CREW, "rules": {"min_rest": 5}}}, 'rules: unknown field "min_rest"'),
        ({"crew": {"crew": CREW, "rules": {"max_credits": 500}}}, "plan: pairing P1: no line can hold it: .*540"),
        ({"crew": {"crew": CREW, "horizon": {"days": 0}}}, "horizon.days: must be"),
        ({"crew": {"crew": CREW, "horizon": {"start": "2027-04-01"}}}, "no pairing starts within the horizon"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*uncovered")
def test_bad_input_is_refused_with_its_place_and_cause(changes, message):
    arguments = {"schedule": FLIGHTS, "plan": PLAN, "crew": {"crew": CREW}} | changes
    arguments["plan"] = arguments["plan"] or plan(arguments["schedule"], "A a1 a2")
    with pytest.raises(colgen.InputError, match=message):
        colgen.month(**arguments)


def test_the_command_writes_the_month_and_sums_it_up(files, run):
    code, out, _ = run("month flights.json plan.json --crew crew.csv --out month.json")
    assert code == 0 and "3 days from 2027-03-01" in out and "A: 1 pairing for 1 crew, with 540 credits each" in out
    assert colgen.read("month.json") == colgen.month(FLIGHTS, PLAN, {"crew": CREW})


def test_the_command_names_the_row_of_an_unknown_base(files, run):
    Path("crew.csv").write_text("id,base\nAnn,A\nBo,Q\n")
    code, _, errors = run("month flights.json plan.json --crew crew.csv --out month.json")
    assert code == 2 and 'crew.csv: row 3, base: "Q" is unknown' in errors and not Path("month.json").exists()


@pytest.mark.parametrize("out", ["flights.json", "plan.json", "./"])
def test_the_command_replaces_none_of_its_inputs(files, run, out):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    code, _, errors = run(f"month flights.json plan.json --crew crew.csv --out {out}")
    assert code == 2 and "already reads" in errors
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
