from collections import Counter, defaultdict

import pytest
from small_schedules import plan, random_schedule, schedule

import colgen
from colgen.pairings.check.legality import assess
from colgen.pairings.check.reasons import Cause, explain
from colgen.pairings.solution import Pairing


def reasons(instance, *pairings):
    made = plan(instance, *pairings)
    return {reason.leg: reason for reason in explain(instance, made, colgen.check(instance, made))}


def round_trips(instance):
    """Every chain of legs from a base back to it, legal or not."""
    legs = dict(zip(instance.legs, instance.times, strict=True))
    chains = [(leg,) for leg in legs if leg.origin in "AB"]
    while chains:
        chain = chains.pop()
        stop, landed = chain[-1].destination, legs[chain[-1]][1]
        if stop == chain[0].origin:
            yield stop, tuple(leg.id for leg in chain)
        chains += [(*chain, leg) for leg in legs if leg.origin == stop and legs[leg][0] >= landed]


def causes_by_enumeration(instance):
    """None stands for any cause that rules a leg out for good."""
    caps, options = {base.id: base.max_credits or 1e9 for base in instance.bases}, defaultdict(list)
    for base, legs in round_trips(instance):
        for name in legs:
            found = assess(instance, Pairing(base=base, legs=legs, deadheads=[each for each in legs if each != name]))
            if not found.broken:
                options[name].append((found.credits <= caps[base], found.cost < instance.costs.uncovered))
    best = {name: max(own) for name, own in options.items()}
    causes = {(True, True): Cause.COVERABLE, (True, False): Cause.TOO_DEAR}
    return {leg.id: causes.get(best[leg.id], Cause.CAPPED) if leg.id in best else None for leg in instance.legs}


def test_the_causes_agree_with_enumeration():
    seen = Counter()
    for seed in range(300):
        instance = random_schedule(seed)
        causes = {name: reason.cause for name, reason in reasons(instance).items()}
        stated = {name: None if cause.unflyable else cause for name, cause in causes.items()}
        assert stated == causes_by_enumeration(instance), seed
        seen.update(causes.values())
    assert min(seen[cause] for cause in Cause) > 20


OUT_AND_BACK = "out A X 8 10", "it X A 11 13"
LATE = [{"from": "00:00", "max_minutes": [700]}, {"from": "10:30", "max_minutes": [700], "max_flight_minutes": 90}]


@pytest.mark.parametrize(
    ("legs", "options", "cause", "text"),
    [
        (["it A X 0 9", "back X A 30 31"], {}, Cause.TOO_LONG, "has 540 minutes of work; max_duty_work_minutes is 480"),
        (["it A X 0 8"], {"report_minutes": 300}, Cause.TOO_LONG, "lasts 780 minutes; max_duty_minutes is 720"),
        (["out A X 8 10", "it X A 35 37"], {"duty_limits": LATE}, Cause.TOO_LONG, "reports at 11:00 and flies for 120"),
        (OUT_AND_BACK, {"duty_limits": LATE}, Cause.COVERABLE, "a crew of A can ride out, fly it"),
        (["it X A 8 10", "late A X 11 12"], {}, Cause.NO_WAY_OUT, "no chain of legs that a crew may ride leads from"),
        (OUT_AND_BACK, {"min_connection_minutes": 61}, Cause.NO_WAY_OUT, "to X in time for it"),
        (OUT_AND_BACK, {"max_duty_legs": 1}, Cause.NO_WAY_OUT, "every chain of legs from a base to X"),
        (["it A X 8 10"], {}, Cause.NO_WAY_HOME, "leads from X to a base after it"),
        (["it A X 8 10", "back X A 90 92"], {}, Cause.NO_WAY_HOME, "every chain of legs from X to a base"),
        (["it A B 8 10"], {"bases": "AB"}, Cause.NO_ROUND_TRIP, "crews of A can reach it, and only those of B get"),
        (
            ["out A X 8 10", "it X Y 32 34", "back Y A 56 58"],
            {"max_duties": 2},
            Cause.NO_ROUND_TRIP,
            "the quickest from A, with 2 deadheads: has 3 duties; max_duties is 2",
        ),
        (OUT_AND_BACK, {"caps": {"A": 239}}, Cause.CAPPED, "for 240 credits, but A has 239 left"),
        (OUT_AND_BACK, {"uncovered": 340}, Cause.TOO_DEAR, "less than leaving it, 340"),
        (OUT_AND_BACK, {"caps": {"A": 240}}, Cause.COVERABLE, "at a cost of 340; leaving it costs 9,000"),
    ],
)
def test_each_cause_is_put_in_words(legs, options, cause, text):
    reason = reasons(schedule(*legs, **options))["it"]
    assert reason.cause == cause and text in reason.text


def test_the_plan_s_own_pairings_use_up_a_cap():
    instance = schedule(*OUT_AND_BACK, "c A X 32 34", "d X A 35 37", caps={"A": 400})
    assert {reason.cause for reason in reasons(instance).values()} == {Cause.COVERABLE}
    found = reasons(instance, "A c d")
    assert list(found) == ["out", "it"] and found["it"].cause == Cause.CAPPED and "A has 160 left" in found["it"].text


def test_a_crew_that_rides_the_leg_may_fly_it_within_a_full_cap():
    (reason,) = reasons(schedule(*OUT_AND_BACK, caps={"A": 240}), "A out (it)").values()
    assert reason == ("it", Cause.COVERABLE, "pairing P1 rides it, and can fly it instead")
    tired = reasons(schedule(*OUT_AND_BACK, caps={"A": 240}, max_duty_work_minutes=200), "A out (it)")
    assert tired["it"].cause == Cause.CAPPED


def test_every_leg_of_a_generated_schedule_is_coverable():
    found = reasons(colgen.generate("pairings", legs=1500, days=5, seed=2))
    assert len(found) == 1500 and {reason.cause for reason in found.values()} == {Cause.COVERABLE}
