import signal
from itertools import permutations

import numpy as np
import pytest
from tiny_routes import brute_force, tiny_instance

import colgen
from colgen.routing import Instance
from colgen.routing.application import APPLICATION
from colgen.routing.arrays.workload import to_workload
from colgen.routing.bounds.knapsack import knapsack_bound
from colgen.routing.generate import generate
from colgen.routing.heuristics.evaluation import Evaluator
from colgen.routing.heuristics.routes import idle_tours
from colgen.routing.pricing.network import SINK, SOURCE, shift_network
from colgen.routing.solve import auto, threads


def checked(instance, **options):
    result = colgen.solve(instance, **{"threads": 1} | options)
    verdict = colgen.check(instance, result)
    assert verdict.legal, verdict.broken
    assert verdict.complete == (result.solution.status != "partial")
    return result, verdict


def assert_optimal(instance, result, verdict, seed):
    best = brute_force(instance)
    if best is None:
        assert result.solution.status == "partial" and result.impossible, seed
    else:
        assert verdict.cost == pytest.approx(best, abs=1e-4), seed
        assert result.solution.status == "optimal", seed


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_auto_equals_brute_force_and_proves_it(first):
    for seed in range(first, first + 40):
        instance = tiny_instance(seed)
        assert_optimal(instance, *checked(instance, iterations=1 if seed % 2 else 300), seed)


@pytest.mark.parametrize("method", ["cg", "mpdca", "mip"])
def test_the_exact_methods_equal_brute_force(method):
    for seed in range(200, 200 + 25):
        instance = tiny_instance(seed)
        assert_optimal(instance, *checked(instance, method=method), seed)


@pytest.mark.parametrize("method", ["annealing", "destroy-repair"])
def test_the_papers_heuristics_are_legal_and_mostly_optimal(method):
    optimal = 0
    for seed in range(60):
        instance = tiny_instance(seed)
        result, verdict = checked(instance, method=method, iterations=3000)
        best = brute_force(instance)
        assert not verdict.complete or verdict.cost >= best - 1e-6, seed
        assert not (result.impossible and best is not None), seed
        optimal += best is None or (verdict.complete and verdict.cost <= best + 1e-6)
    assert optimal >= 40


def test_the_knapsack_bound_is_true():
    for seed in range(200):
        instance = tiny_instance(seed)
        best = brute_force(instance)
        assert best is None or knapsack_bound(to_workload(instance)) <= best + 1e-6, seed


def network_routes(network):
    nodes, arcs, found = network.nodes, network.arcs, set()

    def walk(node, time, stops):
        if node == SINK:
            found.add(stops[:-1])
        for arc in np.flatnonzero(arcs.tail == node):
            head, start = arcs.head[arc], max(time + arcs.minutes[arc], nodes.opens[arcs.head[arc]])
            if start <= nodes.closes[head] and nodes.stop[head] not in stops and len(stops) <= 3:
                walk(head, start, (*stops, int(nodes.stop[head])))

    walk(SOURCE, nodes.opens[SOURCE], ())
    return found


def test_a_shifts_network_holds_just_its_legal_routes():
    for seed in range(80):
        work = to_workload(tiny_instance(seed))
        work.shifts.capacity[:] = 10**6  # The pricer adds that resource.
        evaluator = Evaluator(work)
        for shift, aways in enumerate(idle_tours(work)):
            stops = [*np.flatnonzero(work.able[:, shift]).tolist(), *aways]
            orders = (order for size in (1, 2, 3) for order in permutations(stops, size))
            whole = (order for order in orders if tuple(stop for stop in order if stop in aways) == aways)
            legal = {order for order in whole if evaluator.route(shift, order) < np.inf}
            assert network_routes(shift_network(work, shift, 100)) == legal, seed


@pytest.mark.parametrize("method", APPLICATION.methods)
def test_a_budget_repeats_its_plan(method):
    instance, budget = generate(1, technicians=3, tasks=24, days=2), {"mip": 1, "cg": 5, "mpdca": 5}.get(method, 200)
    instance = generate(1, technicians=2, tasks=8) if method == "mip" else instance
    options = {"method": method, "iterations": budget, "threads": 2, "settings": {"max_iterations": 5}}
    assert checked(instance, **options)[0].solution == checked(instance, **options)[0].solution


def test_a_tie_between_threads_does_not_go_to_the_quicker(monkeypatch):
    """Equal shifts and symmetric trips give many plans of one cost."""
    points = np.random.default_rng(0).uniform(45, 45.2, (15, 2)).tolist()
    instance = Instance(
        rules={"lunch": None},
        places=[{"id": f"P{k}", "latitude": north, "longitude": east} for k, (north, east) in enumerate(points)],
        technicians=[{"id": f"E{k}", "shifts": [{"start": 480, "end": 700, "start_place": "P0"}]} for k in range(3)],
        tasks=[{"id": f"T{k}", "place": f"P{k}", "duration": 20} for k in range(1, 15)],
    )
    options = {"iterations": 3000, "threads": 4, "settings": {"max_iterations": 1}}
    plans = []
    for step in (1, -1):
        monkeypatch.setattr(threads, "on_threads", lambda _, job, items, step=step: [*map(job, items[::step])][::step])
        plans.append(checked(instance, **options)[0].solution)
    assert plans[0] == plans[1]


def test_a_shift_that_no_plan_could_name_is_refused():
    shift = {"start": "day 62 24:00", "end": "day 62 24:00", "start_place": "H1"}
    document = generate(0, technicians=1, tasks=3).model_dump(mode="json")
    document["technicians"].append({"id": "E2", "shifts": [shift]})
    with pytest.raises(colgen.InputError, match="start: must be before the end of day 62"):
        colgen.read(document)


def test_regions_improve_a_large_plan_and_repeat(monkeypatch):
    monkeypatch.setattr(auto, "STAGES", auto.STAGES._replace(large=100))
    instance = generate(2, technicians=40, tasks=400)
    (result, verdict), (again, _) = (checked(instance, iterations=4000, threads=3) for _ in range(2))
    assert verdict.complete and result.solution == again.solution
    assert result.solution.bound < result.stages[-1].value < 0.97 * result.stages[0].value


@pytest.mark.parametrize("method", APPLICATION.methods)
def test_ctrl_c_and_the_time_limit_return_a_complete_plan(method):
    instance, sent = generate(3, size=2), []

    def interrupt(progress):
        if progress.stage not in ("compile", "insertion") and not sent:
            sent.append(signal.raise_signal(signal.SIGINT))

    for stopped, options in {"interrupted": {"progress": interrupt}, "time limit": {"time_limit": 0.3}}.items():
        result, verdict = checked(instance, method=method, threads=2, **options)
        assert result.stopped == stopped and verdict.complete


def test_a_small_budget_also_limits_the_proof():
    result, _ = checked(generate(0, technicians=4, tasks=40), iterations=3)
    assert result.stopped == "finished" and result.statistics.iterations < 300
