import csv
import random
import runpy
from pathlib import Path

import pytest
from team_plans import example, example_plan, random_plan
from tiny_teams import brute_force, tiny_instance

from colgen.teams.check.verdict import check
from colgen.teams.model import Instance
from colgen.teams.report import summary
from colgen.teams.solution import Plan

SHARED = Path(__file__).parents[5] / "shared"


@pytest.fixture(scope="module")
def reference():
    if not SHARED.is_dir():
        pytest.skip("../shared is absent")
    return runpy.run_path(str(SHARED / "tools" / "check_teams.py"))


def read(rows, folder, solution):
    domains, levels, _, _, budget = map(int, (folder / "instance").read_text().split()[-5:])
    technicians = [{"id": row[0], "levels": row[1:-1], "days_off": row[-1]} for row in rows(folder / "tech_list")]
    interventions = [
        dict(zip(("id", "duration", "predecessors", "priority", "cost"), row, strict=False))
        | {"needs": [row[5 + k * levels :][:levels] for k in range(domains)]}
        for row in rows(folder / "interv_list")
    ]
    instance = Instance(
        domains=domains, levels=levels, budget=budget, technicians=technicians, interventions=interventions
    )
    days = [{"day": row[0], "idle": row[1], "teams": row[2:]} for row in rows(solution / "tech_teams")]
    bookings = [dict(zip(("id", "day", "start", "team"), row, strict=True)) for row in rows(solution / "interv_dates")]
    return instance, Plan(days=days, bookings=bookings)


def write(folder, instance, plan):
    def line(*cells):
        return " ".join(str(c) if isinstance(c, int) else f"[ {line(*c)} ]" for c in cells)

    files = {
        "instance": [line(instance.domains, instance.levels, 0, 0, instance.budget)],
        "tech_list": [line(t.id, *t.levels, t.days_off) for t in instance.technicians],
        "interv_list": [
            line(i.id, i.duration, i.predecessors, i.priority, i.cost, *sum(i.needs, ()))
            for i in instance.interventions
        ],
        "tech_teams": [line(day.day, day.idle, *day.teams) for day in plan.days],
        "interv_dates": [line(b.id, b.day, b.start, b.team) for b in plan.bookings],
    }
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines))


def mutated(plan, rng):
    document = plan.model_dump(mode="json")
    bookings, kind = document["bookings"], rng.randrange(8)
    if not bookings:
        return plan
    booking, day = rng.choice(bookings), rng.choice(document["days"])
    groups = [day["idle"], *day["teams"]]
    source = rng.choice([group for group in groups if group])
    if kind < 3:
        booking[("day", "team", "start")[kind]] += rng.choice([-1, 1] if kind < 2 else [-30, -1, 1, 30])
    elif kind == 3:
        bookings.remove(booking)
    elif kind == 4:
        bookings.append(booking | {"start": 0})
    elif kind == 5:
        rng.choice(groups).append(source.pop())
    elif kind == 6:
        rng.choice(groups).append(source[0])
    else:
        source.pop()
    return Plan.model_validate(document)


def test_the_published_verdicts(reference):
    data = SHARED / "data" / "teams"
    rows = list(csv.DictReader((data / "solutions" / "verdicts.csv").read_text().splitlines()))
    verdicts = [check(*read(reference["rows"], data / r["instance"], data / "solutions" / r["solution"])) for r in rows]
    assert [(v.legal, v.cost) for v in verdicts] == [(row["legal"] == "yes", int(row["cost"])) for row in rows]


def test_mutations_get_the_reference_verdict(reference, tmp_path):
    legal = []
    for seed in range(150):
        instance, rng = tiny_instance(seed), random.Random(seed)
        start = random_plan(instance, rng)
        for plan in (start, *(mutated(start, rng) for _ in range(6))):
            write(tmp_path, instance, plan)
            theirs, ours = reference["check"](tmp_path, tmp_path), check(instance, plan)
            assert (ours.legal, ours.cost) == (not theirs["errors"], theirs["cost"]), (seed, plan)
            legal.append(ours.legal)
    assert 0.2 < sum(legal) / len(legal) < 0.8


def test_the_figures_of_a_legal_plan():
    verdict = check(example(), example_plan())
    assert (verdict.legal, verdict.complete, verdict.broken) == (True, True, ())
    assert (verdict.ends, verdict.cost, verdict.outsourced, verdict.spent) == ((60, 120, 0, 150), 3510, (5,), 7)


def booked(name, **fields):
    own = [b.model_dump() | (fields if b.id == name else {}) for b in example_plan().bookings]
    return {"bookings": own}


def first_day(idle, *teams):
    return {"days": [{"day": 1, "idle": idle, "teams": teams}, example_plan().days[1]]}


@pytest.mark.parametrize(
    ("fields", "sentence"),
    [
        (booked(2, start=59), "day 1, team 1: interventions 1 (0 to 60) and 2 (59 to 119) overlap"),
        (booked(2, start=59), "day 1, team 1: intervention 2 starts at 59, but its predecessor 1 ends on day 1 at 60"),
        (booked(2, start=61), "day 1, team 1: intervention 2 runs from 61 to 121, but a day runs from 0 to 120"),
        (booked(3, start=-1), "day 1, team 2: intervention 3 runs from -1 to 44, but a day runs from 0 to 120"),
        (booked(3, day=0), "day 0, team 2: intervention 3 is before day 1"),
        (booked(3, day=10**9), "day 1000000000, team 2: intervention 3 has no team: the plan forms none on that day"),
        (booked(3, team=0), "day 1, team 0: intervention 3 has no team: team 0 holds those who do not work"),
        (booked(3, team=-1), "day 1, team -1: intervention 3 has no team: the day has 2 teams"),
        (booked(3, team=3), "day 1, team 3: intervention 3 has no team: the day has 2 teams"),
        (booked(3, id=9), "intervention 9 (day 1 at 0 with team 2) is not in the instance"),
        (booked(1, id=5), "day 1, team 1: intervention 2 must be outsourced, as its predecessor 1 is"),
        (booked(3, id=9), "outsourcing costs 12, but the budget is 10"),
        ({"outsourced": [3]}, "intervention 3 appears 2 times: day 1 at 0 with team 2, listed as outsourced"),
        ({"outsourced": [9]}, "intervention 9 (listed as outsourced) is not in the instance"),
        (
            first_day([2, 4], [1], [3]),
            "day 1, team 1: intervention 1 needs 2 technicians of level 1 or more in domain 1, but the team has 1",
        ),
        (first_day([], [1, 2], [3, 4]), "day 1, team 2: technician 4 has the day off"),
        (first_day([4], [1, 2, 9], [3]), "day 1, team 1: technician 9 is not in the instance"),
        (first_day([4], [1, 2], [3, 1]), "day 1: technician 1 appears 2 times, in teams 1, 2"),
        (first_day([], [1, 2], [3]), "day 1: technician 4 is in no team; those who do not work belong in team 0"),
        ({"days": example_plan().days * 2}, "day 2: its teams are given 2 times"),
        ({"days": [{"day": 0, "teams": []}]}, "day 0: has teams, but days start at 1"),
        ({"objective": {"value": 3509}}, "the stated cost is 3509, but the bookings give 3510"),
        ({"bound": 3510.2}, "the stated bound, 3510.2, is above the plan's own cost, 3510"),
        ({"bound": 3509, "status": "optimal"}, 'the status is "optimal", but the bound, 3509, is below the cost, 3510'),
        (
            {"status": "partial"},
            'the status is "partial", but a plan of teams never is: what it does not schedule is outsourced',
        ),
    ],
)
def test_a_broken_rule_is_named(fields, sentence):
    assert sentence in check(example(), example_plan(**fields)).broken


def test_the_summary():
    instance, plan = example(), example_plan(bound=3159)
    verdict = check(instance, plan)
    assert (summary.size(instance), summary.headline(verdict)) == (
        "5 interventions, 4 technicians",
        "legal and complete",
    )
    assert dict(summary.rows(instance, plan, verdict)) == {
        "Scheduled": "4 of 5 interventions",
        "Outsourced": "1 intervention (5) for 7 of a budget of 10",
        "Priority 1 ends": "day 1 at 60 (t1 = 60)",
        "Priority 2 ends": "day 1 at 120 (t2 = 120)",
        "Priority 3 ends": "none scheduled (t3 = 0)",
        "All work ends": "day 2 at 30 (t4 = 150)",
        "Objective": "cost 3,510 = 28 x 60 + 14 x 120 + 4 x 0 + 1 x 150",
        "Bound": "at least 3,159, gap 351 (10.00%)",
    }


def test_an_illegal_plan_has_no_gap():
    plan = example_plan(bound=3159, outsourced=[9])
    verdict = check(example(), plan)
    assert summary.headline(verdict) == "not legal: 1 broken rule"
    assert dict(summary.rows(example(), plan, verdict))["Bound"] == "at least 3,159 for a legal, complete plan"


@pytest.mark.parametrize("seed", range(12))
def test_enumeration_finds_the_best_of_many_random_plans(seed):
    instance, rng = tiny_instance(seed), random.Random(seed)
    instance = instance.model_copy(update={"interventions": tuple(_first(instance, 3))})
    verdicts = [check(instance, random_plan(instance, rng)) for _ in range(400)]
    assert all(verdict.legal for verdict in verdicts)
    assert min(verdict.cost for verdict in verdicts) == brute_force(instance)


def _first(instance, size):
    kept = {}
    while len(kept) < size:
        ready = next(i for i in instance.interventions if i.id not in kept and kept.keys() >= set(i.predecessors))
        kept[ready.id] = ready
    return kept.values()
