import random

import pytest
import samples
import tiny

import colgen
from colgen.bidlines.bounds.screen import impossible
from colgen.bidlines.bounds.unflyable import unflyable
from colgen.bidlines.model import Instance


def month(days_flown, crew, each=None, **rules):
    """Ten days, with a pairing of 100 credits on each day listed. `each` has more fields for all of them."""
    loose = {"min_credits": 0, "max_credits": 9999, "min_days_off": 0, "max_consecutive_work_days": 10}
    pairings = [
        {"id": f"P{k}", "start": f"2027-01-{day:02}T08:00", "end": f"2027-01-{day:02}T18:00", "credits": 100}
        for k, day in enumerate(days_flown)
    ]
    return Instance(
        horizon={"start": "2027-01-01", "days": 10},
        rules=loose | {"min_rest_minutes": 600} | rules,
        pairings=[pairing | (each or {}) for pairing in pairings],
        crew=[{"id": f"C{k}"} | personal for k, personal in enumerate(crew)],
    )


def busiest(line, starts, days):
    flown = [starts[name] for name in line.pairings]
    return max((sum(c for day, c in flown if first <= day < first + days) for first, _ in flown), default=0)


def rolling(days, credits):
    return {"rolling_credit_limits": [{"days": days, "max_credits": credits}]}


def tightened(instance, rng):
    """The rules closed round one roster, so that a proof that is wrong by one would show."""
    roster = rng.choice(list(tiny.rosters(instance)))
    credits = [line.credits for line in roster]
    limits = {"min_credits": min(credits), "max_credits": max(credits)}
    limits["min_days_off"] = min(line.days_off for line in roster)
    starts = {p.id: (p.start.day, p.credits) for p in instance.pairings}
    limits["rolling_credit_limits"] = tuple(
        limit.model_copy(update={"max_credits": max(busiest(line, starts, limit.days) for line in roster)})
        for limit in instance.rules.rolling_credit_limits
    )
    for run in range(1, instance.rules.max_consecutive_work_days + 1):
        rules = instance.rules.model_copy(update=limits | {"max_consecutive_work_days": run})
        yield instance.model_copy(update={"rules": rules})


AWAY = {"vacations": [{"first_day": "2027-01-01", "last_day": "2027-01-09"}]}
A, B = {"qualifications": ["A"]}, {"qualifications": ["B"]}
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
        (month([3, 3], [{}, {}, {}], {"crew_required": 2}), "4 simultaneous seats"),
        (month([3], [A, {}], {"crew_required": 2, "requires": ["A"]}), "P0 has 2 seats, but only 1 crew may fly it"),
        (month([3, 3], [A, B], {"requires": ["A"]}), "among the pairings and crew with A: the pairings total 200"),
        (month([3, 5], [A, B], {"requires": ["A"]}, min_credits=100), "C1 has no legal line: at most 0"),
        (month([3, 3], [{"base": "X"}, {"base": "Y"}], {"base": "X"}), "base X: at the peak"),
        (month([3, 5], [{"base": "X"}, {"base": "Y"}], {"base": "X"}, min_credits=9), "base Y: the pairings total 0"),
        (month([3, 5], [{}, AWAY], **rolling(3, 199)), "from 2027-01-03 to 2027-01-05 total 200 credits"),
        (month([3], [{}], **rolling(3, 99)), "it has 100 credits, and the rolling limit for 3 days is 99"),
        (month([3], [{"base": "X"}], {"base": "x"}), 'no crew member has its base, "x"; their bases include "X"'),
        (month([3], [{"base": "X"}]), "it has no base, but every crew member has one"),
        (month([3], [A], {"requires": ["A", "C"]}), 'no crew member holds the qualification "C"'),
        (month([3], [A, B], {"requires": ["A", "B"]}), 'no crew member holds all of "A", "B"'),
        (month([3], [A | AWAY, B], {"requires": ["A"]}), "who may fly it is barred from it by a vacation"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_proof_gives_its_reason(instance, reason):
    assert any(reason in found for found in impossible(instance))
    assert next(tiny.rosters(instance), None) is None


@pytest.mark.parametrize(("pairings", "crew", "days"), [(7, 3, 8), (5, 2, 6), (3, 1, 7), (4, 4, 2), (2, 2, 1)])
@pytest.mark.parametrize("extras", [False, True])
def test_it_never_calls_a_feasible_month_impossible(pairings, crew, days, extras):
    rng, proofs = random.Random(0), 0
    for seed in range(80 if extras else 120):
        instance = tiny.random_instance(seed, pairings, crew, days, extras)
        feasible = next(tiny.rosters(instance), None) is not None
        for variant in (instance, *(tightened(instance, rng) if feasible else ())):
            if reasons := impossible(variant):
                proofs += 1
                assert next(tiny.rosters(variant), None) is None, (seed, reasons)
    assert proofs


def test_an_unflyable_pairing_is_in_no_legal_line():
    found = 0
    for seed in range(300):
        instance = tiny.random_instance(seed, pairings=5, crew=1 + seed % 2, days=6, extras=seed % 3 > 0)
        barred = {instance.pairings[index].id for index, _ in unflyable(instance)}
        assert not any(barred & set(line.pairings) for m in instance.crew for line in tiny.legal_lines(instance, m))
        found += len(barred)
    assert found


@pytest.mark.skipif(not samples.SHARED.exists(), reason="the benchmark data in ../shared is absent")
def test_of_the_benchmark_months_only_the_short_one_is_impossible():
    paths = (samples.SHARED / "data" / "bidlines").glob("*.json")
    assert [path.stem for path in paths if impossible(colgen.read(path))] == ["gerad-7-base3-short"]
