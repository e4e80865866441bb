import pytest

from colgen.errors import InputError
from colgen.routing.bounds import screen
from colgen.routing.bounds.impossibility import impossible
from colgen.routing.check.verdict import check
from colgen.routing.generate import SIZES, generate, generate_with_plan

COUNTS = [(1, 1, 1), (1, 3, 1), (2, 6, 1), (9, 4, 3), (1, 200, 1), (3, 40, 5), (30, 600, 1)]


@pytest.mark.parametrize("row", range(1, 11))
def test_a_size_is_its_row_of_the_table(row):
    (instance, plan), size = generate_with_plan(row, size=row), SIZES[row - 1]
    shifts, free = [shift for _, shift in instance.shifts], [task for task in instance.tasks if not task.fixed]
    fixed, work = sum(t.duration for t in instance.tasks if t.fixed), sum(task.duration for task in free)
    assert (len(instance.tasks), len(shifts)) == (size.tasks, size.technicians)
    assert sum(shift.on_call_before for shift in shifts) == size.on_call
    assert fixed / sum(shift.end - shift.start for shift in shifts) == pytest.approx(size.fixed, abs=0.001)
    assert sum(t.duration for t in free if t.appointment) / work == pytest.approx(size.appointments, abs=0.03)
    assert check(instance, plan).broken == ()


@pytest.mark.parametrize(("technicians", "tasks", "days"), COUNTS)
def test_there_is_always_a_complete_plan(technicians, tasks, days):
    for seed in range(5):
        instance, plan = generate_with_plan(seed, technicians=technicians, tasks=tasks, days=days)
        assert (len(instance.shifts), len(instance.tasks)) == (technicians * days, tasks)
        assert check(instance, plan).broken == ()
        assert [*screen.faults(instance), *screen.likely_mistakes(instance), *impossible(instance)] == []


def test_a_small_instance_uses_every_rule():
    instance = generate(technicians=4, tasks=30, days=2)
    tasks, shifts = instance.tasks, [shift for _, shift in instance.shifts]
    for field in ("skills", "appointment", "waiting", "preferences", "penalty", "fixed"):
        assert any(getattr(task, field) for task in tasks), field
    for field in ("end_place", "on_call_before", "unavailabilities"):
        assert any(getattr(shift, field) for shift in shifts), field
    assert {task.fixed.start is None for task in tasks if task.fixed} == {True, False}
    assert {len(task.windows or ()) for task in tasks} == {0, 1, 2}
    assert {instance.rules.lunch_of(shift) is None for shift in shifts} == {True, False}
    assert instance.rules.max_appointment_share < 1
    assert all(weight > 0 for _, weight in instance.weights)


def test_the_seed_decides():
    assert generate(3) == generate(3)
    assert generate(3).tasks != generate(4).tasks


def test_counts_follow_from_those_given():
    assert len(generate(tasks=48, days=2).technicians) == 2
    assert len(generate(technicians=3).tasks) == 36


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seed": -1}, "seed must be"),
        ({"size": 11}, "size must be a whole number from 1 to 10, not 11"),
        ({"tasks": 0}, "tasks must be"),
        ({"days": True}, "days must be"),
        ({"technicians": 2.5}, "technicians must be"),
        ({"size": 1, "tasks": 5}, "give either"),
        ({"technicians": 2000, "days": 6}, "at most 10,000, not 12,000"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
