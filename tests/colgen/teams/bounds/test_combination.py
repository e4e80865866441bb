import csv
from pathlib import Path

import pytest
from tiny_teams import brute_force, tiny_instance

import colgen
from colgen.core.control import Control
from colgen.teams.arrays.workload import to_workload
from colgen.teams.bounds.combination import lower_bound
from colgen.teams.model import Instance

DATA = Path(__file__).parents[5] / "shared" / "data" / "teams"


def job(name, duration, priority=1, need=1, cost=10, after=()):
    return {
        "id": name,
        "duration": duration,
        "priority": priority,
        "needs": [[need]],
        "cost": cost,
        "predecessors": after,
    }


def instance(jobs, technicians=1, budget=0, off=()):
    staff = [{"id": k, "levels": [1], "days_off": off} for k in range(technicians)]
    return Instance(domains=1, levels=1, budget=budget, technicians=staff, interventions=jobs)


CASES = {
    "no work": (instance([]), 0),
    "everything outsourced": (instance([job(1, 60)], budget=10), 0),
    "the last day is only begun": (instance([job(1, 120), job(2, 15)]), 29 * 135),
    "nobody is needed": (instance([job(1, 50, need=0), job(2, 70, need=0)], off=[1]), 29 * 70),
    "nobody is there": (instance([job(1, 50, need=0)], technicians=0), 29 * 50),
    "days off": (instance([job(1, 30)], off=[1, 2]), 29 * 270),
    "a chain does not cross the night": (instance([job(1, 70), job(2, 70, after=[1])], technicians=2), 29 * 190),
    "long jobs do not share a day": (instance([job(k, 70) for k in range(3)]), 29 * 310),
    "the urgent successor goes": (instance([job(1, 100, 4), job(2, 20, cost=1, after=[1])], budget=1), 100),
    "the successor must go too": (instance([job(1, 100, cost=1), job(2, 20, 4, after=[1])], budget=1), 28 * 100 + 120),
    "free outsourcing": (instance([job(1, 100, cost=0), job(2, 20, 3)]), 5 * 20),
    "a short priority goes first": (instance([job(1, 105), job(2, 15, 2)]), 29 * 120 + 14 * 15),
    "one budget for all priorities": (instance([job(1, 60), job(2, 60, 2)], technicians=2, budget=10), 15 * 60),
}


@pytest.mark.parametrize(("case", "optimum"), CASES.values(), ids=CASES)
def test_meets_the_optimum(case, optimum):
    assert lower_bound(to_workload(case), Control()) == optimum == brute_force(case)


def test_never_exceeds_brute_force():
    bounds = optima = 0
    for seed in range(60):
        work, optimum = to_workload(tiny := tiny_instance(seed)), brute_force(tiny)
        bound = lower_bound(work, Control())
        assert lower_bound(work, Control(0)) <= bound <= optimum, seed
        bounds, optima = bounds + bound, optima + optimum
    assert bounds > 0.85 * optima


def test_is_repeatable():
    work = to_workload(colgen.generate("teams", seed=3, technicians=8, interventions=60))
    assert lower_bound(work, Control()) == lower_bound(work, Control()) > 0


@pytest.mark.skipif(not DATA.is_dir(), reason="the ROADEF 2007 instances are not in ../shared")
def test_lies_between_the_published_bounds_and_plans():
    for line in csv.DictReader((DATA / "reference.csv").read_text().splitlines()):
        name = line["instance"]
        if name.startswith("A") or name in ("B1", "B8"):
            bound = lower_bound(to_workload(colgen.read(DATA / name)), Control())
            assert bound <= int(line["best_known"]), name
            assert name.startswith("B") or bound >= int(line["grasp_paper_bound"]), name
