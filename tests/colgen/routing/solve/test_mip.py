import math
from itertools import product

import pytest
from tiny_routes import brute_force, tiny_instance

from colgen.core.control import Control
from colgen.errors import InputError
from colgen.routing.arrays.workload import to_workload
from colgen.routing.check.verdict import check
from colgen.routing.generate import generate
from colgen.routing.model import Instance
from colgen.routing.solution import Plan, Route, Visit
from colgen.routing.solve.mip.solving import solve_mip


def solve(instance, start=None, nodes=None, control=None, report=lambda cost, bound: None):
    return solve_mip(to_workload(instance), control or Control(), start, 0, nodes, report)


def timetables(instance, work, k, stops):
    """The earliest starts for each leg that lunch might take."""
    technician, shift = instance.shifts[k]
    shifts, tasks = work.shifts, len(instance.tasks)
    for lunch_leg in range(len(stops) + 1 if shifts.lunch[k] else 1):
        place, time, visits = shifts.origin[k], shift.start, []
        for leg, stop in enumerate(stops):
            time += work.travel[place, place := work.stops.place[stop]]
            if leg == lunch_leg:
                time = max(time, shifts.lunch_earliest[k]) + shifts.lunch[k]
            if stop < tasks:
                time = max(time, shift.start, shifts.appointments_from[k] * instance.tasks[stop].appointment)
            windows = range(*work.stops.first_window[stop : stop + 2])
            time = work.stops.opens[windows[0]] if stop >= tasks else time
            time = next((max(time, work.stops.opens[w]) for w in windows if time <= work.stops.closes[w]), time)
            visits += [Visit(task=instance.tasks[stop].id, start=int(time))] if stop < tasks else []
            time += work.stops.duration[stop]
        yield Route(technician=technician.id, day=shift.day, visits=tuple(visits))


def cost_of(instance, routes):
    """By the checker, at the best legal times."""
    work = to_workload(instance)
    for k, stops in enumerate(routes):
        assert [s for s in stops if s >= len(instance.tasks)] == list(range(*work.shifts.first_away[k : k + 2]))
    choices = (set(timetables(instance, work, k, stops)) for k, stops in enumerate(routes))
    verdicts = (check(instance, Plan(routes=own)) for own in product(*choices))
    return min(verdict.cost for verdict in verdicts if verdict.legal)


def line(minutes, tasks, *shifts, **more):
    """Places are named A, B and so on. Shifts are from 08:00 to 18:00 at A."""
    shifts = [{"start": 480, "end": 1080, "start_place": "A"} | shift for shift in shifts]
    return Instance(
        places=[{"id": chr(65 + k)} for k in range(len(minutes))],
        travel={"minutes": minutes},
        technicians=[{"id": f"E{k + 1}", "shifts": [shift]} for k, shift in enumerate(shifts)],
        tasks=[{"id": f"T{k + 1}", "place": "A"} | task for k, task in enumerate(tasks)],
        **more,
    )


def crowded():
    """Too large to be solved in this process."""
    return generate(1, technicians=3, tasks=30, days=1)


@pytest.mark.parametrize("seed", range(100))
def test_equals_brute_force(seed):
    instance, reports = tiny_instance(seed), []
    best = brute_force(instance)
    routes, bound = solve(instance, report=lambda *news: reports.append(news))
    if best is None:
        assert (routes, bound) == (None, math.inf)
    else:
        assert (cost_of(instance, routes), bound, reports[-1][0]) == pytest.approx([best] * 3, abs=1e-4)
        assert all(low <= best + 1e-4 and best - 1e-4 <= cost for cost, low in reports)


@pytest.mark.parametrize("seed", [seed for seed in range(20) if brute_force(tiny_instance(seed)) is not None])
def test_a_start_is_the_first_plan(seed):
    instance, reports = tiny_instance(seed), []
    start, _ = solve(instance.model_copy(update={"weights": instance.weights.model_copy(update={"travel": 9})}))
    routes, bound = solve(instance, start, report=lambda *news: reports.append(news))
    assert reports[0][0] == pytest.approx(cost_of(instance, start), abs=1e-4)
    assert (cost_of(instance, routes), bound) == pytest.approx([brute_force(instance)] * 2, abs=1e-4)


def test_an_expired_control_returns_the_start_if_it_is_complete():
    instance, control = line([[0]], [{"duration": 30}], {}), Control()
    control.interrupt()
    assert solve(instance, [(0,)], control=control) == ([(0,)], -math.inf)
    assert solve(instance, [()], control=control) == (None, -math.inf)
    assert solve(instance, [()]) == ([(0,)], pytest.approx(0, abs=1e-9))


def test_lunch_is_compulsory_and_may_come_before_the_first_stop():
    assert solve(line([[0]], [{"duration": 310}], {})) == (None, math.inf)
    late = {"duration": 300, "windows": [{"start": 780, "end": 1080}]}
    assert solve(line([[0]], [late], {})) == ([(0,)], pytest.approx(0, abs=1e-9))


def test_several_stops_may_come_before_lunch():
    tasks = [{"duration": 60, "windows": [{"start": start, "end": start + 60}]} for start in (600, 480, 540)]
    assert solve(line([[0]], tasks, {})) == ([(1, 2, 0)], pytest.approx(0, abs=1e-9))


def test_a_detour_mends_a_shift_that_is_illegal_when_idle():
    minutes = [[0, None, 5], [7, 0, None], [None, 6, 0]]
    shift = {"unavailabilities": [{"start": 600, "end": 630, "place": "B"}]}
    assert solve(line(minutes, [{"duration": 10, "place": "C", "penalty": 0}], shift)) == ([(0, 1)], pytest.approx(18))
    assert solve(line(minutes, [], shift)) == (None, math.inf)


def test_nothing_to_plan():
    assert solve(line([[0]], [])) == ([], pytest.approx(0, abs=1e-9))
    assert solve(line([[0]], [], {})) == ([()], pytest.approx(0, abs=1e-9))
    assert solve(line([[0]], [{"duration": 5, "penalty": 7}])) == ([], pytest.approx(7))
    assert solve(line([[0]], [{"duration": 5}])) == (None, math.inf)


def test_an_interrupt_keeps_the_best_plan_so_far():
    instance, control, costs = crowded(), Control(), []

    def stop_at_a_plan(cost, bound):
        if cost < math.inf:
            costs.append(cost)
            control.interrupt()

    routes, bound = solve(instance, control=control, report=stop_at_a_plan)
    assert bound <= cost_of(instance, routes) <= costs[-1] + 1e-4


def test_a_model_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr("colgen.routing.solve.mip.arcs.MAX_ARCS", 100)
    with pytest.raises(InputError, match=r"30 tasks and 3 shifts.*use the method auto"):
        solve(crowded())
