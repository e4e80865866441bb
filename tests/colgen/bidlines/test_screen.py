import random

import pytest
import samples
import tiny

import colgen
from colgen.bidlines.model import Instance
from colgen.bidlines.month import to_month
from colgen.bidlines.screen import impossible
from colgen.bidlines.unflyable import unflyable


def month(days_flown, crew, **rules):
    """Ten days, with a pairing of 100 credits on each day listed."""
    loose = {"min_credits": 0, "max_credits": 9999, "min_days_off": 0, "max_consecutive_work_days": 10}
    pairings = [
        {"id": f"P{k}", "start": f"2027-01-{day:02}T08:00", "end": f"2027-01-{day:02}T18:00", "credits": 100}
        for k, day in enumerate(days_flown)
    ]
    return Instance(
        horizon={"start": "2027-01-01", "days": 10},
        rules=loose | {"min_rest_minutes": 600} | rules,
        pairings=pairings,
        crew=[{"id": f"C{k}"} | personal for k, personal in enumerate(crew)],
    )


def tightened(instance, rng):
    """The rules closed round one roster, so that a proof that is wrong by one would show."""
    roster = rng.choice(list(tiny.rosters(instance)))
    credits = [line.credits for line in roster]
    limits = {"min_credits": min(credits), "max_credits": max(credits)}
    limits["min_days_off"] = min(line.days_off for line in roster)
    for run in range(1, instance.rules.max_consecutive_work_days + 1):
        rules = instance.rules.model_copy(update=limits | {"max_consecutive_work_days": run})
        yield instance.model_copy(update={"rules": rules})


AWAY = {"vacations": [{"first_day": "2027-01-01", "last_day": "2027-01-09"}]}
TIRED = {"carry_in": {"end": "2027-01-02T10:00", "credits": 0, "worked_days_before": 9}}


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (month([1, 2, 3], [{}], max_credits=299), "total 300 credits, but 1 crew can hold at most 299"),
        (month([1, 2, 3], [{}, {}], min_credits=151), "2 crew need 302"),
        (month([1, 2, 3], [{}, {}], min_credits=150), "need 4 pairings"),
        (month([1, 2, 3], [{}, {}], max_credits=150), "at most 2 pairings"),
        (month([3, 3, 10], [{}, AWAY]), "2027-01-03 08:00, 2 simultaneous pairings"),
        (month([3, 4, 4], [{}, {}], min_rest_minutes=841), "3 simultaneous pairings"),
        (month([1, 3, 5], [{}], min_days_off=8), "at least 3 days of work, but 1 crew can work at most 2"),
        (month([4, 5, 6], [{}], max_consecutive_work_days=2), "2027-01-04 to 2027-01-06 needs at least 3"),
        (month([5], [{}, TIRED]), "crew member C1 has no legal line: the carry-in makes 11 consecutive"),
        (month([5], [{}, AWAY], max_credits=1000), "C1 has no legal line: carry-in and vacations give 1,350"),
        (month([5], [{}, AWAY], min_days_off=5), "C1 has no legal line: carry-in and vacations leave 4 days off"),
        (month([5, 6], [{}, AWAY], min_credits=100, vacation_credits_per_day=0), "C1 has no legal line: at most 0"),
        (month([5], [AWAY]), "no line can hold pairing P0: every crew member is barred from it by a vacation"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_proof_gives_its_reason(instance, reason):
    assert any(reason in found for found in impossible(instance))
    assert next(tiny.rosters(instance), None) is None


@pytest.mark.parametrize(("pairings", "crew", "days"), [(7, 3, 8), (5, 2, 6), (3, 1, 7), (4, 4, 2), (2, 2, 1)])
def test_it_never_calls_a_feasible_month_impossible(pairings, crew, days):
    rng, proofs = random.Random(0), 0
    for seed in range(120):
        instance = tiny.random_instance(seed, pairings, crew, days)
        feasible = next(tiny.rosters(instance), None) is not None
        for variant in (instance, *(tightened(instance, rng) if feasible else ())):
            if reasons := impossible(variant):
                proofs += 1
                assert next(tiny.rosters(variant), None) is None, (seed, reasons)
    assert proofs


def test_an_unflyable_pairing_is_in_no_legal_line():
    found = 0
    for seed in range(300):
        instance = tiny.random_instance(seed, pairings=5, crew=1 + seed % 2, days=6)
        barred = {instance.pairings[index].id for index, _ in unflyable(to_month(instance))}
        assert not any(barred & set(line.pairings) for m in instance.crew for line in tiny.legal_lines(instance, m))
        found += len(barred)
    assert found


@pytest.mark.skipif(not samples.SHARED.exists(), reason="the benchmark data in ../shared is absent")
def test_of_the_benchmark_months_only_the_short_one_is_impossible():
    paths = [path for path in (samples.SHARED / "data" / "bidlines").glob("*.json") if "bids" not in path.name]
    assert [path.stem for path in paths if impossible(colgen.read(path))] == ["gerad-7-base3-short"]
