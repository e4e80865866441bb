import itertools
import signal

import numpy as np
import pytest
from tiny_teams import brute_force, tiny_instance

import colgen
from colgen.core.control import Control
from colgen.teams.application import APPLICATION
from colgen.teams.arrays.workload import Schedule, last_ends, to_workload
from colgen.teams.generate import generate
from colgen.teams.heuristics.packing.attempts import Attempts, Knapsack
from colgen.teams.heuristics.packing.board import WAITING
from colgen.teams.heuristics.packing.packer import Packer
from colgen.teams.heuristics.packing.params import ATTEMPT
from colgen.teams.heuristics.packing.state import worth_of
from colgen.teams.heuristics.packing.whole_day import with_day_rebuilt
from colgen.teams.model import Instance
from colgen.teams.solve.plans import to_plan


def checked(instance, **options):
    result = colgen.solve(instance, **{"threads": 1} | options)
    verdict = colgen.check(instance, result)
    assert verdict.legal, verdict.broken
    assert result.solution.bound <= verdict.cost == result.solution.objective.value
    return result, verdict.cost


def test_auto_is_legal_and_reaches_the_optimum():
    for seed in range(30):
        instance = tiny_instance(seed)
        (result, cost), best = checked(instance, iterations=16), brute_force(instance)
        assert result.solution.bound <= best <= cost, seed
        assert cost == best or any(checked(instance, iterations=more)[1] == best for more in (100, 300)), seed


@pytest.mark.parametrize("method", APPLICATION.methods)
def test_a_budget_repeats_its_plan(method):
    instance, options = generate(1, technicians=12, interventions=60), {"method": method, "threads": 2}
    first, second = (checked(instance, iterations=20_000 if method == "local-search" else 8, **options) for _ in "ab")
    assert first[0].solution == second[0].solution


@pytest.mark.parametrize("method", APPLICATION.methods)
def test_ctrl_c_and_the_time_limit_return_a_plan(method):
    instance, sent = generate(2, technicians=30, interventions=300), []

    def interrupt(progress):
        if progress.stage != "compile" and not sent:
            sent.append(signal.raise_signal(signal.SIGINT))

    assert checked(instance, method=method, threads=2, progress=interrupt)[0].stopped == "interrupted"
    assert checked(instance, method=method, threads=2, time_limit=1e-6)[0].stopped == "time limit"


@pytest.mark.parametrize("method", APPLICATION.methods)
def test_the_stages_add_up_to_no_more_than_the_run(method):
    result, cost = checked(generate(1, technicians=12, interventions=60), method=method, iterations=1)
    assert [(stage.name, stage.value) for stage in result.stages] == [("bound", None), (method, cost)]
    assert sum(stage.seconds for stage in result.stages) <= result.seconds


def test_a_plan_is_what_its_file_reads_back_as():
    plan = checked(generate(1, technicians=12, interventions=60), iterations=1)[0].solution
    assert type(plan).model_validate_json(plan.model_dump_json()) == plan


def job(number, needs, **fields):
    return {"id": number, "duration": 120, "priority": 1, "cost": 5, "needs": [[needs]]} | fields


@pytest.mark.parametrize("method", APPLICATION.methods)
@pytest.mark.parametrize(
    ("technicians", "jobs", "budget", "cost"),
    [
        ([], [], 0, 0),
        ([], [job(1, 0), job(2, 0)], 0, 29 * 120),
        ([], [job(1, 1)], 5, 0),
        ([{"id": 1, "levels": [1], "days_off": list(range(1, 300))}], [job(1, 1)], 0, 29 * 300 * 120),
        ([{"id": 1, "levels": [1]}], [job(1, 1, priority=4), job(2, 1, predecessors=[1])], 0, 29 * 240),
        ([{"id": 1, "levels": [1]}], [job(1, 1, cost=0), job(2, 1, cost=0)], 0, 0),
    ],
)
def test_edge_cases(method, technicians, jobs, budget, cost):
    instance = Instance(domains=1, levels=1, budget=budget, technicians=technicians, interventions=jobs)
    assert checked(instance, method=method, iterations=3000 if method == "local-search" else 3)[1] == cost


def test_work_that_nobody_can_do_or_buy_is_refused():
    with pytest.raises(colgen.InputError, match="budget"):
        colgen.solve(Instance(domains=1, levels=1, technicians=[], interventions=[job(1, 1)]))


def test_a_rebuilt_day_leads_to_a_legal_plan():
    for seed in range(4):
        instance, generator = generate(seed, technicians=8, interventions=40), np.random.default_rng(seed)
        work = to_workload(instance)
        worth = worth_of(work)
        packer = Packer(work, worth, generator, Control(), rebuilds=False)
        whole = Attempts(packer, Knapsack(work)).fresh((0, 1, 2, 3), 1)
        deadlines = [end + 240 for end in last_ends(work, whole.start)]
        start = np.where((whole.start >= 0) & (generator.random(len(whole.start)) < 0.3), WAITING, whole.start)
        rebuilt = with_day_rebuilt(work, Schedule(start, *whole[1:]), deadlines, worth.base, Control(0.3), seed)
        assert worth.base[rebuilt.start == WAITING].sum() <= worth.base[start == WAITING].sum() + 1e-9
        met = packer.meet_deadlines(rebuilt, deadlines, 10_000)
        assert colgen.check(instance, to_plan(instance, work, met, 0)).legal


def test_rebuilds_begin_by_themselves_and_keep_within_their_credit(monkeypatch):
    work, control, allowed = to_workload(generate(0, technicians=8, interventions=40)), Control(), []

    def rebuilt(work, schedule, deadlines, weight, control, seed):
        allowed.append(control.remaining)
        return schedule

    monkeypatch.setattr("colgen.teams.heuristics.packing.packer.with_day_rebuilt", rebuilt)
    for rebuilds in (False, True):
        packer = Packer(work, worth_of(work), np.random.default_rng(0), control, rebuilds)
        Attempts(packer, Knapsack(work)).fresh((0, 1, 2, 3), 300)
        assert bool(allowed) == rebuilds
    assert max(allowed) <= ATTEMPT.rebuild_time * control.elapsed


def test_progress_never_loses_the_best_value():
    events = []
    colgen.solve(generate(1, technicians=8, interventions=40), iterations=3, threads=1, progress=events.append)
    values = list(itertools.dropwhile(lambda value: value is None, (event.value for event in events)))
    assert values and None not in values and values == sorted(values, reverse=True)
