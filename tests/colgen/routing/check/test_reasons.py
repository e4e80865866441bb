import math
import random

import pytest
from tiny_routes import tiny_instance

from colgen.core.wording import amount
from colgen.routing.check.reasons.diagnosis import Cause, explain
from colgen.routing.check.tours import TravelTimes, lay_out
from colgen.routing.check.verdict import check
from colgen.routing.model import Instance
from colgen.routing.solution import Plan, Route, Visit

LONG = {"id": "T2", "place": "H", "duration": 150, "appointment": True}
SHARE = {"max_appointment_share": 0.3}


def window(start, end):
    return {"windows": [{"start": start, "end": end}]}


@pytest.mark.parametrize(
    ("task", "fields", "cause", "words"),
    [
        (window("09:00", "09:59"), {}, Cause.CLOSED, "takes 60 minutes, but is open 09:00 to 09:59"),
        ({"level": 3}, {}, Cause.SKILLS, "needs level 3; the highest on any shift is 2"),
        ({"skills": {"oil": 1}}, {}, Cause.SKILLS, "needs level 1 in oil"),
        ({"level": 2, "skills": {"gas": 1}}, {}, Cause.SKILLS, "nobody on a shift has them all"),
        (window("17:01", "20:00"), {}, Cause.HOURS, "it is open 17:01 to 20:00"),
        (window("08:00", "09:29"), {}, Cause.REACH, "no other task"),
        ({"appointment": True} | window("08:00", "12:59"), {}, Cause.ON_CALL, "no appointment before 12:00"),
        ({"appointment": True, "duration": 163}, {"rules": SHARE}, Cause.SHARE, "E1 may have 162"),
        ({"duration": 200} | window("13:00", "18:00"), {}, Cause.NO_ROOM, "Fits the shift of E1 alone"),
        ({"appointment": True}, {"rules": SHARE}, Cause.SHARE_USED, "150 of the 162 minutes"),
        ({"penalty": 59}, {}, Cause.COSTLY, "at 08:30, at a cost of 60, more than its penalty of 59"),
        ({"penalty": 60}, {"objective": "value"}, Cause.COSTLY, "as much as its value of 60"),
        ({"penalty": 61}, {}, Cause.FITS, "less than its penalty of 61"),
        ({}, {}, Cause.FITS, "Fits in the route of E1 at 08:30"),
    ],
)
def test_each_cause_is_named(task, fields, cause, words):
    shift = {"start": "08:00", "end": "18:00", "start_place": "H", "on_call_before": True}
    brief = {"start": "06:00", "end": "06:10", "start_place": "H"}
    document = {
        "places": [{"id": "H"}, {"id": "A"}],
        "travel": {"minutes": [[0, 30], [30, 0]]},
        "technicians": [
            {"id": "E1", "level": 2, "shifts": [shift]},
            {"id": "E2", "skills": {"gas": 1}, "shifts": [brief]},
        ],
        "tasks": [{"id": "T1", "place": "A", "duration": 60} | task, LONG],
    }
    plan = Plan(routes=(Route(technician="E1", visits=(Visit(task="T2", start=840),)),))
    (reason,) = explain(Instance.model_validate(document | fields), plan)
    assert (reason.task.id, reason.cause) == ("T1", cause)
    assert words in reason.text


def timings(instance, tour, order):
    """The earliest starts of these tasks and unavailabilities, for each leg that lunch could be on."""
    travel, shift, lunch = TravelTimes(instance), tour.shift, tour.lunch
    for pause in range(len(order) + 1) if lunch else [None]:
        place, time, visits = shift.start_place, shift.start, []
        for k, (stop, task) in enumerate(order):
            time += travel.minutes(place, place := (task or stop).place) or 0
            if k == pause:
                time = max(time, shift.midnight + lunch.earliest) + lunch.duration
            if task is None:
                time = stop.end
                continue
            noon = shift.midnight + instance.rules.noon if task.appointment and shift.on_call_before else 0
            time = max(time, shift.start, noon, task.fixed.start or 0 if task.fixed else 0)
            open_ = [max(time, w.start) for w in task.windows or () if max(time, w.start) + task.duration <= w.end]
            visits.append(Visit(task=task.id, start=(time := min(open_, default=time))))
            time += task.duration
        yield Route(technician=tour.technician.id, day=shift.day, visits=tuple(visits))


def cheapest(instance, tour, task=None):
    """By trial, with the checker as the judge: the cost and the route with this task put anywhere."""
    own = [(stop, stop.task) for stop in tour.stops]
    orders = [[*own[:k], (None, task), *own[k:]] for k in range(len(own) + 1)] if task else [own]
    best = math.inf, None
    for order in orders:
        for route in timings(instance, tour, order):
            plan = Plan(routes=(route,))
            laid = next(t for t in lay_out(instance, plan) if t.name == tour.name)
            verdict = check(instance, plan)
            legal = not any(text.startswith(f"{tour.name}:") for text in verdict.broken)
            if legal and [stop.task for stop in laid.stops] == [task for _, task in order]:
                best = min(best, (verdict.cost - verdict.undone_cost, route), key=lambda pair: pair[0])
    return best


def some_plan(instance, rng):
    routes = {}
    for task in rng.sample(instance.tasks, 4):
        for tour in lay_out(instance, Plan(routes=tuple(routes.values()))):
            if route := cheapest(instance, tour, task)[1]:
                routes[tour.name] = route
                break
    return Plan(routes=tuple(routes.values()))


@pytest.mark.parametrize("seed", range(60))
def test_the_reasons_agree_with_trying_every_insertion(seed):
    instance = tiny_instance(seed)
    plan = some_plan(instance, random.Random(seed))
    tours, bare, reasons = lay_out(instance, plan), lay_out(instance, Plan(routes=())), explain(instance, plan)
    assert tuple(reason.task.id for reason in reasons) == check(instance, plan).undone
    for task, cause, text in reasons:
        cost = min(cheapest(instance, tour, task)[0] - cheapest(instance, tour)[0] for tour in tours)
        if cost < math.inf:
            pays = task.compulsory or cost < instance.weights.undone * task.penalty - 1e-4
            assert cause == (Cause.FITS if pays else Cause.COSTLY)
            assert any(f"at a cost of {amount(cost + error)}" in text for error in (-1e-9, 1e-9))
        elif any(cheapest(instance, tour, task)[1] for tour in bare):
            assert cause in (Cause.NO_ROOM, Cause.SHARE_USED)
        else:
            assert cause < Cause.NO_ROOM or cause == Cause.SHARE_USED
