"""Instances and solutions that are changed in memory."""

import numpy as np
import pytest
import samples
import team_plans

import colgen
from colgen import InputError


@pytest.fixture
def day():
    day = colgen.generate("routing", technicians=2, tasks=6, seed=1)
    return day.replace(travel={"minutes": 7 * (1 - np.eye(len(day.places), dtype=int))})


def with_first(instance, field, **changes):
    first, *others = getattr(instance, field)
    return instance.model_copy(update={field: (first.model_copy(update=changes), *others)})


def uses(instance, folder):
    yield lambda: colgen.solve(instance, iterations=1)
    yield lambda: colgen.solve_many([instance], iterations=1)
    yield lambda: colgen.compare([instance], iterations=1)
    yield lambda: colgen.check(instance, {})
    yield lambda: colgen.report(instance, {}, folder / "a.html")
    yield lambda: colgen.write(instance, folder / "a.json")
    yield lambda: colgen.convert(instance, folder / "a.json")
    yield lambda: colgen.read(dict(instance))


def test_an_unchecked_copy_is_refused_by_every_function(day, tmp_path):
    month, teams = colgen.read(samples.month()), team_plans.example()
    for instance, message in [
        (day.model_copy(update={"places": (*day.places, day.places[0].replace(id="new"))}), "travel.minutes: has"),
        (with_first(day, "tasks", duration=0.5), r"tasks\[0\] \(id .*duration: must be a whole number"),
        (with_first(day, "tasks", penalti=5), 'did you mean "penalty"'),
        (with_first(month, "pairings", credits=-1), r'\(id "P1"\), credits'),
        (month.model_copy(update={"rules": None}), "rules: must be an object"),
        (with_first(colgen.generate("pairings", legs=9), "legs", arrival="2026-01-01T08:00"), "lands before"),
        (teams.model_copy(update={"domains": teams.domains + 1}), "levels"),
        (with_first(teams, "interventions", predecessors=(999,)), "999"),
    ]:
        for use in uses(instance, tmp_path):
            with pytest.raises(InputError, match=message):
                use()


def test_a_dictionary_that_is_edited_in_place_is_seen(day):
    colgen.check(day, {"routes": []})
    day.tasks[0].preferences["nobody"] = 1.0
    with pytest.raises(InputError, match='there is no technician "nobody"'):
        colgen.check(day, {"routes": []})


def test_a_valid_copy_is_solved_as_it_stands(day):
    copy = day.model_copy(update={"tasks": list(day.tasks[:2]), "weights": {"travel": 2}})
    verdict = colgen.check(copy, colgen.solve(copy, method="destroy-repair", iterations=10))
    assert (verdict.done + len(verdict.undone), verdict.travel_cost) == (2, 2 * verdict.travel)


def test_an_edited_solution_is_checked():
    solution = samples.result().solution
    with pytest.raises(InputError, match=r"solution: lines\[0\]"):
        colgen.check(samples.month(), with_first(solution, "lines", pairings=None))


@pytest.mark.parametrize("odd", [{"settings": 1}, {"settings": "a\0b"}, {"progress": 3}, {"dialect": 3}, {"lock": 3}])
def test_an_argument_of_the_wrong_kind_is_named(odd):
    with pytest.raises(InputError):
        colgen.solve(samples.month(), start=samples.roster(), **odd)


def test_replace_validates_and_leaves_the_original():
    month = colgen.read(samples.month())
    later = month.pairings[0].replace(start="2027-01-03T09:00")
    changed = month.replace(pairings=[later, *month.pairings[1:]], rules=month.rules.replace(min_days_off=6))
    assert (changed.pairings[0].start.hour, changed.rules.min_days_off, month.rules.min_days_off) == (9, 6, 5)
    with pytest.raises(InputError, match="duplicate id"):
        month.replace(pairings=[later, *month.pairings])
    with pytest.raises(InputError, match='did you mean "crew"'):
        month.replace(crews=[])
