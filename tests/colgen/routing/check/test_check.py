import csv
import random
import runpy
import subprocess
import sys

import pytest
import samples

import colgen
from colgen import Dialect
from colgen.routing.check.tours import lay_out
from colgen.routing.check.verdict import check
from colgen.routing.io.files import read_solution
from colgen.routing.model import Instance
from colgen.routing.report import summary
from colgen.routing.solution import Plan

DATA = samples.SHARED / "data" / "routing"
MINUTES = [[0, 10, 20], [15, 0, 5], [25, None, 0]]


def instance(task=None, shift=None, others=(), **fields):
    own = {"start": "08:00", "end": "18:00", "start_place": "H"} | (shift or {})
    later = {"start": "day 2 08:00", "end": "day 2 18:00", "start_place": "H"}
    return Instance.model_validate(
        {
            "places": [{"id": name} for name in "HAB"],
            "travel": {"minutes": MINUTES},
            "technicians": [{"id": "E1", "skills": {"gas": 2}, "shifts": [own]}, {"id": "E2", "shifts": [later]}],
            "tasks": [{"id": "T1", "place": "A", "duration": 60} | (task or {}), *others],
        }
        | fields
    )


def route(*visits, technician="E1", **fields):
    return {"technician": technician, "visits": [{"task": task, "start": at} for task, at in visits]} | fields


def plan(start="09:00", **fields):
    return Plan.model_validate({"routes": [route(("T1", start))]} | fields)


def away(start, end, place="B"):
    return {"unavailabilities": [{"start": start, "end": end, "place": place}]}


@pytest.mark.parametrize(
    ("task", "shift", "legal", "illegal", "words"),
    [
        ({}, {}, "08:10", "08:09", "cannot be at T1 by 08:09: leaves the place H no earlier than 08:00"),
        ({}, {}, "16:45", "16:46", "cannot be at the place H by 18:00: leaves T1 no earlier than 17:46"),
        ({"windows": [{"start": 540, "end": 600}, {"start": 600, "end": 700}]}, {}, "09:00", "09:01", "it is open"),
        ({"duration": 120}, {}, "11:00", "11:01", "no time for a lunch of 60 minutes that starts from 12:00 to 13:00"),
        ({"duration": 120}, {}, "13:00", "12:59", "no time for a lunch"),
        ({"appointment": True}, {"on_call_before": True}, "12:00", "11:59", "before 12:00 after a night on call"),
        ({"fixed": {"technician": "E1", "start": "09:00"}}, {}, "09:00", "09:01", "but it is fixed at 09:00"),
        ({}, away("06:00", "07:00", "A"), "08:00", "07:59", "but works from 08:00 to 18:00"),
        ({}, away("19:00", "20:00"), "17:00", "17:01", "but works from 08:00 to 18:00"),
        ({}, away("10:05", "11:00"), "09:00", "09:01", "cannot be at the unavailability at B by 10:05"),
        ({}, away("10:05", "11:00"), "09:00", "15:00", "from the unavailability at B to T1, which is a forbidden"),
    ],
)
def test_a_rule_binds_to_the_minute(task, shift, legal, illegal, words):
    assert check(instance(task, shift), plan(legal)).broken == ()
    (broken,) = check(instance(task, shift), plan(illegal)).broken
    assert broken.startswith("E1: ")
    assert words in broken


@pytest.mark.parametrize(
    ("task", "sentence"),
    [
        ({"level": 2}, "has level 1, but T1 needs level 2"),
        ({"skills": {"gas": 3}}, "has level 2 in gas, but T1 needs level 3"),
        ({"skills": {"gas": 2, "oil": 0, "water": 1}}, "has level 0 in water, but T1 needs level 1"),
        ({"windows": []}, "does T1 from 09:00 to 10:00, but it is never open"),
        ({"fixed": {"technician": "E2"}}, "does T1, which is fixed to E2"),
    ],
)
def test_who_may_do_a_task(task, sentence):
    assert check(instance(task), plan()).broken == (f"E1: {sentence}",)


def test_a_fixed_day_is_kept():
    shifts = [{"start": 480 + day, "end": 1080 + day, "start_place": "H"} for day in (0, 1440)]
    week = instance({"fixed": {"technician": "E1", "day": 2}}, technicians=[{"id": "E1", "shifts": shifts}])
    assert check(week, plan()).broken == ("E1 on day 1: does T1, which is fixed to day 2",)
    assert check(week, plan(routes=[route(("T1", "day 2 09:00"), day=2)])).legal


@pytest.mark.parametrize(("minutes", "legal"), [(100, True), (101, False)])
def test_the_share_is_of_the_time_that_is_free(minutes, legal):
    fixed = {"id": "T2", "place": "A", "duration": 110, "appointment": True, "fixed": {"technician": "E1"}}
    task, rules = {"appointment": True, "duration": minutes}, {"max_appointment_share": 0.25}
    day = instance(task, away("17:30", "19:00"), [fixed], rules=rules)  # 600 - 60 - 30 - 110 minutes are free.
    assert check(day, plan(routes=[route(("T1", "09:00"), ("T2", "14:00"))])).legal is legal


@pytest.mark.parametrize(("stated", "shown"), [(None, 720), (750, 750), (600, 720), (781, 720)])
def test_a_stated_lunch_is_shown_where_it_fits(stated, shown):
    own = plan(routes=[route(("T1", "09:00"), lunch=stated)])
    assert check(instance(), own).legal
    assert lay_out(instance(), own)[0].lunch_break()[1] == shown


def test_only_a_shift_with_a_stop_is_driven():
    nothing, weights = Plan(routes=()), {"technician": 1}
    assert check(instance({"penalty": 0}, {"end_place": "B"}, weights=weights), nothing).cost == 0
    verdict = check(instance({"penalty": 0}, away("08:00", "11:00"), weights=weights), nothing)
    assert (verdict.legal, verdict.cost, verdict.shifts_used) == (True, 45, 0)
    assert not check(instance({"penalty": 0}, away("09:00", "10:00") | {"end_place": "A"}), nothing).legal


def test_the_five_terms_are_weighted():
    task = {"waiting": [{"time": 480, "cost": 10}, {"time": 720, "cost": 50}], "preferences": {"E1": 4, "E2": 9}}
    weights = {"waiting": 2, "preference": 3, "travel": 5, "technician": 0.5, "undone": 7}
    day = instance(task, others=[{"id": "T2", "place": "B", "duration": 5, "penalty": 11}], weights=weights)
    verdict = check(day, plan(bound=477))
    assert (verdict.legal, verdict.complete, verdict.done, verdict.undone) == (True, True, 1, ("T2",))
    assert dict(summary.rows(day, plan(bound=477), verdict)) == {
        "Tasks done": "1 of 2, 60 minutes of work",
        "Shifts used": "1 of 2",
        "Travel": "25 minutes",
        "Objective": "cost 530 = travel 125 + waiting 40 + technicians 300 - preferences 12 + undone 77",
        "Bound": "at least 477, gap 53 (10.00%)",
        "Undone": "1 optional task: T2",
    }
    assert summary.size(day) == "2 tasks, 2 technicians, 2 shifts on 2 days"
    assert check(day, plan("15:00")).waiting_cost == 100


def test_a_value_is_summarised_as_gains_less_costs():
    day, own = instance({"penalty": 125}, objective="value"), plan(bound=110)
    rows = dict(summary.rows(day, own, check(day, own)))
    assert (rows["Objective"], rows["Bound"]) == (
        "value 100 = tasks done 125 - travel 25",
        "at most 110, gap 10 (10.00%)",
    )


@pytest.mark.parametrize("task", [{}, {"penalty": 50, "fixed": {"technician": "E1"}}])
def test_an_undone_compulsory_task_earns_nothing_and_must_be_declared(task):
    day = instance(task, objective="value")
    verdict = check(day, Plan(routes=(), status="partial", bound=-25))
    assert (verdict.legal, verdict.complete, verdict.value) == (True, False, 0)
    for status in (None, "feasible", "optimal"):
        assert check(day, Plan(routes=(), status=status)).broken == ("task T1 is compulsory, but is not done",)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"routes": [route(("T1", 540), ("T9", 900))]}, "task T9 (E1 at 15:00) is not in the instance"),
        ({"routes": [route(("T1", 540), ("T1", 900))]}, "task T1 appears 2 times: E1 at 09:00, E1 at 15:00"),
        ({"routes": [route(("T1", 540)), route()]}, "E1: has 2 routes on day 1"),
        ({"routes": [route(("T1", 540)), route(technician="E2")]}, "E2: has a route on day 1, but no shift"),
        ({"routes": [route(("T1", 540)), route(technician="E9")]}, "E9: has a route, but is not one of"),
        ({"undone": ["T1"]}, "E1 at 09:00, listed as undone"),
        ({"undone": ["T9"]}, "task T9 (listed as undone) is not in the instance"),
        ({"status": "partial"}, "but every compulsory task is done"),
        ({"objective": {"value": 25.01}}, "the stated cost is 25.01, but the routes give 25"),
        ({"bound": 26}, "the stated bound, 26, is above the plan's own cost, 25"),
        ({"bound": 24, "status": "optimal"}, "the bound, 24, is below the cost, 25"),
    ],
)
def test_what_a_plan_states_must_hold(fields, words):
    (broken,) = check(instance(), plan(**fields)).broken
    assert words in broken


def test_a_bound_on_a_value_lies_above_it():
    day = instance({"penalty": 125}, objective="value")
    assert [check(day, plan(bound=bound)).legal for bound in (99, 100, 101)] == [False, True, True]


def test_the_checker_loads_none_of_the_solvers():
    solvers = {"numba", "colgen.routing.arrays.workload"}
    code = f"import sys, colgen.routing.report.summary; print({solvers} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def published():
    if not DATA.is_dir():
        return [pytest.param(None, marks=pytest.mark.skip(reason="../shared is absent"))]
    rows = csv.DictReader((DATA / "reference.csv").read_text(encoding="utf-8").splitlines())
    return [pytest.param(row, id=row["instance"]) for row in rows]


def mutated(visits, day, rng):
    visits, task = dict(visits), rng.choice(sorted(visits))
    (name, start), other = visits.pop(task), rng.choice(day.tasks).id
    for dropped in rng.sample(sorted(visits), rng.choice([0, 0, len(visits) // 2, len(visits)])):
        del visits[dropped]
    moves = [{}, {task: (name, start + rng.choice([-60, -9, -1, 1, 9, 60]))}, {other: (name, start)}]
    return visits | rng.choice([*moves, {task: (rng.choice(day.technicians).id, rng.randint(450, 1080))}])


@pytest.mark.parametrize("row", published())
def test_a_published_plan_is_legal_and_its_mutations_are_judged_as_by_another_checker(row):
    book, rng = DATA / f"Instance{row['instance']}.xlsx", random.Random(1)
    day = colgen.read(book, rules=row["rules"])
    best = read_solution(DATA / "solutions" / f"{row['instance']}.txt", day, Dialect())
    verdict, figure = check(day, best), "published_travel" if row["rules"] == "basic" else "published_value"
    assert (verdict.broken, verdict.travel, verdict.value) == ((), int(row["published_travel"]), int(row[figure]))
    other = runpy.run_path(str(samples.SHARED / "tools" / "check_routes.py"))
    sheets = other["read_sheets"](book)
    for _ in range(25):
        visits = mutated({v.task: (r.technician, v.start) for r in best.routes for v in r.visits}, day, rng)
        text = "\n".join(f"{task};1;{name};{start};" for task, (name, start) in visits.items())
        theirs = other["check"](sheets, text, row["rules"] == "extended")
        own = [
            route(*((t, at) for t, (n, at) in visits.items() if n == e.id), technician=e.id) for e in day.technicians
        ]
        ours = check(day, plan(routes=own))
        assert (ours.legal, ours.work, ours.done) == (not theirs["errors"], theirs["work"], theirs["tasks"])
        assert not ours.legal or ours.travel == theirs["travel"]
