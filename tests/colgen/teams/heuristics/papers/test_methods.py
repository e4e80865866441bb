import subprocess
import sys

import pytest
from tiny_teams import brute_force, tiny_instance

from colgen.core.control import Control
from colgen.teams.arrays.workload import cost_of, to_workload
from colgen.teams.check.verdict import check
from colgen.teams.generate import generate
from colgen.teams.heuristics.papers import descent, knapsack, polishing, search
from colgen.teams.heuristics.papers.grasp import grasp
from colgen.teams.heuristics.papers.local_search import local_search
from colgen.teams.heuristics.papers.search import Allowance
from colgen.teams.model import Instance, Intervention, Technician
from colgen.teams.solve.plans import to_plan
from colgen.teams.solve.warmup import warm_up

BUDGETS = {local_search: 60_000, grasp: 60}
each_method = pytest.mark.parametrize("method", BUDGETS)


def ignore(cost, detail):
    pass


def checked_cost(instance, method, control=None, watch=ignore):
    work = to_workload(instance)
    schedule = method(work, Allowance(control or Control(), BUDGETS[method]), 0, watch)
    verdict = check(instance, to_plan(instance, work, schedule, 0))
    assert verdict.broken == ()
    assert verdict.cost == cost_of(work, schedule)
    return verdict.cost


def job(name, need=1, priority=1, duration=60, cost=1, after=()):
    return Intervention(id=name, duration=duration, priority=priority, cost=cost, needs=[[need]], predecessors=after)


def instance_of(jobs, technicians=1, budget=0, days_off=()):
    staff = [Technician(id=k, levels=[1], days_off=days_off) for k in range(technicians)]
    return Instance(domains=1, levels=1, budget=budget, technicians=staff, interventions=jobs)


def test_tiny_instances_are_mostly_solved_to_optimality():
    optimal = dict.fromkeys(BUDGETS, 0)
    for seed in range(60):
        instance = tiny_instance(seed)
        least = brute_force(instance)
        for method in BUDGETS:
            cost = checked_cost(instance, method)
            assert cost >= least
            optimal[method] += cost == least
    assert optimal[local_search] >= 52
    assert optimal[grasp] >= 45  # It never revises what it has outsourced.


@each_method
@pytest.mark.parametrize("seed", range(4))
def test_search_improves_on_the_greedy(method, seed):
    instance, costs = generate(seed, interventions=80), []
    cost = checked_cost(instance, method, watch=lambda cost, _: costs.append(cost))
    assert costs == sorted(costs, reverse=True)
    assert cost == costs[-1] < checked_cost(instance, method, Control(0))


@each_method
@pytest.mark.parametrize(
    ("instance", "cost"),
    [
        (instance_of([]), 0),
        (instance_of([], technicians=0), 0),
        (instance_of([job(k, need=0) for k in range(9)], technicians=0), 29 * 60),
        (instance_of([job(1, cost=0), job(2, cost=0, after=[1])]), 0),
        (instance_of([job(1, priority=4), job(2, priority=4)]), 120),
        (instance_of([job(1, priority=4), job(2, after=[1]), job(3, priority=3)]), 28 * 120 + 5 * 180),
        (instance_of([job(1), job(2, need=0, priority=2)], days_off=range(1, 3001)), 29 * 360_060 + 14 * 60),
    ],
)
def test_odd_instances(method, instance, cost):
    assert checked_cost(instance, method) == cost


@each_method
@pytest.mark.parametrize("calls", [1, 5, 12, 20])
def test_an_interrupted_run_finishes_its_schedule_in_a_hurry(method, calls, monkeypatch):
    control, costs = Control(), []

    def watch(cost, _):
        costs.append(cost)
        if len(costs) == calls:
            monkeypatch.setattr(search, "GREEDY", search.GREEDY._replace(grace_seconds=-1.0))
            control.interrupt()

    assert checked_cost(generate(1, interventions=120), method, control, watch) <= costs[0]


@each_method
def test_a_hurried_greedy_is_legal(method, monkeypatch):
    monkeypatch.setattr(search, "GREEDY", search.GREEDY._replace(grace_seconds=-1.0))
    for instance in (generate(2, interventions=300), *map(tiny_instance, range(30))):
        assert checked_cost(instance, method, Control(0)) >= 0


@each_method
def test_a_seed_and_a_count_repeat(method):
    work, allowances = to_workload(generate(3, interventions=80)), [Allowance(Control(), BUDGETS[method]) for _ in "ab"]
    first, second = (method(work, allowance, 7, ignore) for allowance in allowances)
    assert all((one == other).all() for one, other in zip(first, second, strict=True))
    assert 0 < allowances[0].used == allowances[1].used <= BUDGETS[method]


@each_method
def test_a_time_limit_alone_ends_a_run(method):
    instance = generate(3, interventions=40)
    work = to_workload(instance)
    assert check(instance, to_plan(instance, work, method(work, Allowance(Control(0.1)), 0, ignore), 0)).legal


@pytest.mark.parametrize("name", ["local-search", "grasp"])
def test_warm_up_calls_every_kernel_of_a_method(name):
    code = f"""from colgen.teams.heuristics.papers import descent, greedy, knapsack, polishing
from colgen.teams.solve.warmup import warm_up
warm_up({name!r}, None)
own = {{"grasp": (knapsack.count_members, polishing.polish), "local-search": (descent.descend, greedy.trim_all)}}
assert [len(kernel.signatures) for kernel in own[{name!r}]] == [1, 1]"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_no_kernel_is_compiled_for_two_signatures():
    for method in BUDGETS:
        warm_up(method.__name__.replace("_", "-"), None)
        checked_cost(generate(0, interventions=20), method)
    kernels = knapsack.count_members, polishing.polish, descent.descend, descent.mark_all
    assert [len(kernel.signatures) for kernel in kernels] == [1, 1, 1, 1]
