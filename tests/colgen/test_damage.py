"""Every reader, on damaged files. What a reader accepts must also be fit to check, to write and to report."""

import json
import re
import shutil
from contextlib import suppress
from pathlib import Path

import damage
import flights
import pytest
import samples
import spreadsheets
import team_plans
import workbooks

import colgen
from colgen.comparison.archive import Archive
from colgen.comparison.report import write_report
from colgen.io.inputs import to_solution
from colgen.settings import to_settings

SETTINGS = """# Part of a study.
lp = "dual"
lambda = 0.5
smoothing = 0.25
last_phase = 3
root_only = true
max_iterations = 1_000
"""


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def month():
    return samples.full_month(), samples.roster() | samples.full_roster()


def tabled_month():
    return spreadsheets.full_month(), samples.roster()


def day():
    page = (samples.ROOT / "docs" / "routing.md").read_text(encoding="utf-8")
    return tuple(map(json.loads, re.findall(r"```json\n(.*?)```", page, re.DOTALL)))


def tabled_day():
    book = workbooks.edited(("Tasks", 3, {"FixedEmployee": "E1", "FixedStart": "9:30am"}))
    visits = [{"task": "T2", "start": 570}, {"task": "T1", "start": 1000}]
    plan = {"routes": [{"technician": "E1", "visits": visits, "lunch": 750}], "undone": ["T3"]}
    return workbooks.save_folder(book, Path("source")), plan


def teams():
    return team_plans.example(), team_plans.example_plan(status="feasible").model_dump(mode="json")


def schedule():
    timetable = {"timetable": [flights.service(not_on=["2027-01-12"])], "horizon": {"start": "2027-01-01", "days": 31}}
    return flights.full_schedule() | timetable, flights.full_plan()


def cases(*rows):
    return [pytest.param(make, name, id=f"{make.__name__}-{name}") for make, *names in rows for name in names]


def rounds(name):
    return 60 if name.endswith(".xlsx") else 200


@pytest.mark.parametrize(
    ("make", "name"),
    cases(
        (month, "in.json"),
        (tabled_month, "in.xlsx", "in/"),
        (day, "in.json"),
        (tabled_day, "in.xlsx", "in/"),
        (teams, "in.json", "in/"),
        (schedule, "in.json", "in.xlsx", "in/"),
    ),
)
def test_a_damaged_instance_is_read_or_refused(make, name):
    source, solution = make()
    colgen.convert(source, name)

    def use():
        instance = colgen.read(name)
        colgen.write(instance, "again.json")
        assert colgen.read("again.json") == instance
        with suppress(colgen.InputError):  # The solution may no longer fit.
            colgen.report(instance, solution, "report.html")

    assert 0 < damage.trial(Path(name), use, rounds(name)) < 1


@pytest.mark.parametrize(
    ("make", "name"),
    cases(
        (month, "out.json", "out.csv", "out.xlsx"),
        (day, "out.json", "out.csv"),
        (tabled_day, "out.txt"),
        (teams, "out.json", "out/"),
        (schedule, "out.json", "out.csv", "out.xlsx"),
    ),
)
def test_a_damaged_solution_is_checked_or_refused(make, name):
    source, document = make()
    instance = colgen.read(source)
    colgen.write(to_solution(document, instance, colgen.Dialect()), name, instance=instance)

    def use():
        solution = to_solution(name, instance, colgen.Dialect())
        colgen.report(instance, solution, "report.html")  # It checks the solution too.
        colgen.write(solution, "again.json", instance=instance)

    assert 0 < damage.trial(Path(name), use, rounds(name)) < 1


def test_a_damaged_timetable_is_read_or_refused():
    colgen.convert(flights.full_schedule(), "in/")
    Path("in/legs.csv").write_text("flight,date,from,departure,to,arrival\n7,2027-01-13,YUL,23:00,YHZ,01:30+1\n")
    with Path("in/timetable.csv").open("a") as file:
        file.write("1,YUL,0700,CDG,20:00,1.3.5..,2027-01-04,2027-01-17,0,2027-01-06; 2027-01-08\n")
        file.write("1,CDG,22:00,YUL,0:30,Mon-Fri,2027-01-04,2027-01-17\n")
    assert 0 < damage.trial(Path("in"), lambda: colgen.read("in"), 400) < 1


def test_damaged_settings_are_read_or_refused():
    (path := Path("settings.toml")).write_text(SETTINGS)
    assert 0 < damage.trial(path, lambda: to_settings(path), 500) < 1


def test_a_damaged_comparison_is_resumed_or_refused():
    path = Path(shutil.copy(Path(__file__).parent / "comparison" / "first_comparison.json", "study.runs.json"))

    def use():
        archive = Archive("study.csv")
        archive.save(records := list(archive.known.values()))
        with suppress(colgen.InputError):  # A run may now be of an unknown problem.
            write_report(records, "study.html")

    assert 0 < damage.trial(path, use, 200) < 1
