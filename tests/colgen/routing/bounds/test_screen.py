import random

import pytest
from tiny_routes import route_costs, tiny_instance
from workbooks import load

from colgen.errors import InputError, InputWarning
from colgen.routing.bounds import screen
from colgen.routing.bounds.impossibility import impossible
from colgen.routing.model import Fixed, Instance


def document(tasks, minutes=((0, 10), (10, 0)), **shift):
    return {
        "travel": {"minutes": minutes},
        "places": [{"id": name} for name in "ABC"[: len(minutes)]],
        "technicians": [{"id": "E1", "shifts": [{"start": "08:00", "end": "17:00", "start_place": "A"} | shift]}],
        "tasks": [{"id": f"T{k}", "place": "B", "duration": 60} | task for k, task in enumerate(tasks, 1)],
    }


def fixed(start=None, **fields):
    return {"fixed": {"technician": "E1", "start": start}, **fields}


def with_fixed(seed):
    """One shift of a tiny instance, and the tasks that are fixed to it, as bits."""
    instance, rng = tiny_instance(seed), random.Random(seed)
    technician, shift = rng.choice(instance.shifts)
    chosen = rng.sample(range(len(instance.tasks)), rng.randint(1, 3))
    order = Fixed(technician=technician.id, day=shift.day)
    tasks = [
        task.model_copy(update={"fixed": order if k in chosen else None, "level": 0, "skills": {}})
        for k, task in enumerate(instance.tasks)
    ]
    return instance.model_copy(update={"tasks": tuple(tasks)}), technician, shift, sum(1 << k for k in chosen)


def test_refusals_agree_with_enumeration():
    refusals = 0
    for seed in range(200):
        instance, technician, shift, chosen = with_fixed(seed)
        can_be_kept = any(done & chosen == chosen for done in route_costs(instance, technician, shift))
        refused = any(screen.faults(instance))
        assert not (refused and can_be_kept), seed
        assert refused or can_be_kept or instance.travel.minutes is not None, seed
        refusals += refused
    assert 40 < refusals < 160


def test_a_task_is_called_impossible_only_if_no_route_holds_it():
    reasons = 0
    for seed in range(100):
        instance = tiny_instance(seed)
        routes = [done for technician, shift in instance.shifts for done in route_costs(instance, technician, shift)]
        tasks = tuple(task.model_copy(update={"penalty": None}) for task in instance.tasks)
        found = impossible(instance.model_copy(update={"tasks": tasks}))
        for k, task in enumerate(tasks):
            if any(reason.startswith(f"task {task.id} ") for reason in found):
                reasons += 1
                assert not any(done >> k & 1 for done in routes), seed
    assert reasons > 20


def test_a_detour_through_another_task_counts():
    minutes = [[0, None, 5], [5, 0, 5], [5, 5, 0]]
    assert load(document([fixed("09:10"), {"place": "C"}], minutes))
    with pytest.raises(InputError, match="or needs a forbidden trip"):
        load(document([fixed("09:09"), {"place": "C"}], minutes))


def test_a_window_inside_another_does_not_close_the_task_early():
    windows = [{"start": "08:00", "end": "17:00"}, {"start": "09:00", "end": "10:00"}]
    assert load(document([fixed("08:10", duration=180), fixed(duration=30, windows=windows)]))


def test_a_search_that_is_cut_short_refuses_nothing(monkeypatch):
    tasks = [fixed(duration=30)] * 13 + [fixed("08:10", duration=5), fixed("16:49", duration=2)]
    monkeypatch.setattr(screen, "PROOFS", screen.PROOFS._replace(screening_steps=0))
    assert load(document(tasks))
    assert load(document([fixed(duration=1)] * 400))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (document([fixed("09:00", appointment=True)], on_call_before=True), "before 12:00 after a night on call"),
        (document([fixed(skills={"gas": 1})]), 'needs level 1 in "gas", and "E1" has level 0'),
        (document([fixed("16:30")]), '"E1" works from 08:00 to 17:00'),
        (document([fixed("08:05")]), r'tasks\[0\] \(id "T1"\), fixed: .* cannot be kept: .* no room for the trips$'),
        (document([fixed()] * 30), "cannot be kept together with"),
        (
            document([{}], [[0, 5], [None, 0]], unavailabilities=[{"start": 600, "end": 660, "place": "B"}]),
            r'unavailabilities\[0\]: the trip from it to "A" is forbidden',
        ),
        (document([]), "nothing to plan"),
    ],
)
def test_what_cannot_be_kept_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        load(given)


def test_an_unavailability_on_another_day_gets_a_warning():
    away = {"start": "10:00", "end": "11:00", "place": "A"}
    with pytest.warns(InputWarning, match="is on another day than its shift"):
        load(document([{}], start="day 2 08:00", end="day 2 17:00", unavailabilities=[away]))


@pytest.mark.parametrize(
    ("tasks", "reason"),
    [
        ([{"level": 2}], "task T1 needs level 2, which no working technician has"),
        ([{"windows": [{"start": 600, "end": 630}]}], "task T1 lasts 60 minutes, but is open 10:00 to 10:30"),
        ([{"windows": [{"start": 0, "end": 500}]}], "no technician who can do it works that long then"),
        ([{"windows": [{"start": 0, "end": 545}]}], "task T1 fits in no shift"),
        ([{}] * 9, "the compulsory tasks take 540 minutes, but the technicians have only 480"),
    ],
)
def test_reasons_for_a_partial_plan(tasks, reason):
    (found,) = impossible(load(document(tasks)))
    assert reason in found
    assert impossible(Instance(**document([task | {"penalty": 1} for task in tasks]))) == []
