import json
import random
import runpy
from collections import Counter, defaultdict

import flights
import pytest
import samples

import colgen
from colgen.pairings.check.legality import assess
from colgen.pairings.check.verdict import make_plan
from colgen.pairings.solution import Pairing


def broken(document, text):
    return [breach.rule for breach in assess(colgen.read(document), Pairing(**flights.pairing(text))).broken]


def shared(path):
    if not (samples.SHARED / path).exists():
        pytest.skip(f"../shared/{path} is absent")
    return samples.SHARED / path


def test_the_cost_by_part():
    verdict = colgen.check(flights.schedule(), flights.plan("A B", "C (D)", uncovered=["D"]))
    assert (verdict.legal, verdict.complete, verdict.credits, verdict.cost) == (True, False, 720, 9880)
    assert tuple(verdict.parts) == (390, 45, 285, 0, 100, 60, 9000)
    assert (verdict.pairings, verdict.duties, verdict.deadheads, verdict.layovers) == (2, 3, 1, 1)


def test_time_away_is_paid_from_report_to_release():
    legs = "A YUL 13T07:00 YHZ 13T08:00", "B YHZ 15T07:00 YUL 15T08:00"
    verdict = colgen.check(flights.schedule(*legs, report_minutes=45, release_minutes=15), flights.plan("A B"))
    assert (verdict.credits, verdict.parts.away) == (3000 / 4, 3000 / 4 - 480)


@pytest.mark.parametrize(
    ("text", "rule", "tightest", "step", "others"),
    [
        ("A B", "min_connection_minutes", 60, 1, {}),
        ("A B", "max_duty_minutes", 300, -1, {}),
        ("A B", "max_duty_minutes", 360, -1, {"report_minutes": 45, "release_minutes": 15}),
        ("A (B)", "max_duty_legs", 2, -1, {}),
        ("A (B)", "max_duty_work_minutes", 195, -1, {}),
        ("C D", "max_duties", 2, -1, {}),
        ("C D", "max_pairing_minutes", 930, -1, {}),
        ("C D", "max_pairing_minutes", 990, -1, {"report_minutes": 45, "release_minutes": 15}),
    ],
)
def test_a_limit_may_be_met_but_not_passed(text, rule, tightest, step, others):
    assert broken(flights.schedule(**{rule: tightest}, **others), text) == []
    assert broken(flights.schedule(**{rule: tightest + step}, **others), text) == [rule]


def test_rest_runs_from_release_to_report():
    briefings = {"report_minutes": 45, "release_minutes": 15}
    assert broken(flights.schedule(min_rest_minutes=630, **briefings), "C D") == []
    assert broken(flights.schedule(min_rest_minutes=631, **briefings), "C D") == ["max_duty_minutes"]


def test_an_airport_has_its_own_connection_time():
    for airport, rules in (("YHZ", ["min_connection_minutes"]), ("YUL", [])):
        document = flights.schedule() | {"airports": [{"id": airport, "min_connection_minutes": 61}]}
        assert broken(document, "A B") == rules


@pytest.mark.parametrize(
    ("text", "row", "legal"),
    [
        ("A B", {"max_minutes": [999, 360]}, True),
        ("A B", {"max_minutes": [999, 359]}, False),
        ("A B", {"max_minutes": [999, 0]}, False),
        ("A (B)", {"max_minutes": [150, 0]}, True),  # The period ends with the last flown leg.
        ("(A) B", {"max_minutes": [359]}, False),  # It includes a ride before that.
        ("A B", {"max_minutes": [999], "max_flight_minutes": 240}, True),
        ("A B", {"max_minutes": [999], "max_flight_minutes": 239}, False),
        ("(A) B", {"max_minutes": [999], "max_flight_minutes": 150}, True),
    ],
)
def test_duty_limits_go_by_the_local_report_time_and_the_flown_legs(text, row, legal):
    table = [{"from": "06:00", **row}, {"from": "06:01", "max_minutes": [0]}]
    document = flights.schedule(zoned=True, report_minutes=60, release_minutes=30, duty_limits=table)
    assert broken(document, text) == ([] if legal else ["duty_limits"])


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        (flights.plan("A"), "pairing 1: its last leg, A, lands at YHZ, not at its base YUL"),
        (flights.plan("B"), "pairing 1: its first leg, B, leaves from YHZ"),
        (flights.plan("A C D"), "A lands at YHZ, but C leaves from YUL"),
        (flights.plan("C B"), "B leaves 600 minutes before C lands"),
        (flights.plan("A X"), "leg X is not in the schedule"),
        (flights.plan("(A) (B)"), "flies no leg"),
        (flights.plan(""), "has no legs"),
        (flights.plan("A B", "A D"), "leg A is flown 2 times, by the pairings 1, 2"),
        ({"pairings": [flights.pairing("B C", "YHZ")]}, "YHZ is not one of the schedule's bases"),
        ({"pairings": [flights.pairing("A B") | {"deadheads": ["C"]}]}, "the deadhead C is not one of its legs"),
        (flights.plan("A B"), "flown by nobody, but not listed as uncovered: C, D"),
        (flights.plan("A B", "C D", uncovered=["A"]), "listed as uncovered, but flown: A"),
        (flights.plan("A B", "C D", status="partial"), "but every leg is flown"),
        (flights.plan("A B", "C D", objective={"value": 700}), "the stated cost is 700, but the pairings give 780"),
        (flights.plan("A B", "C D", bound=800), "the stated bound, 800, is above"),
        (flights.plan("A B", "C D", bound=700, status="optimal"), 'the status is "optimal", but the bound'),
    ],
)
def test_a_fault_is_named(plan, message):
    assert message in "\n".join(colgen.check(flights.schedule(), plan).broken)


def test_there_is_no_layover_at_the_own_base():
    assert broken(flights.schedule(min_rest_minutes=360), "A B C D") == ["layover"]


def test_a_base_keeps_its_cap():
    for cap, faults in ((720, ()), (719, ("base YUL: its pairings have 720 credits; max_credits is 719",))):
        document = flights.schedule() | {"bases": [{"id": "YUL", "max_credits": cap}]}
        assert colgen.check(document, flights.plan("A B", "C D")).broken == faults


def test_a_plan_is_made_with_true_values():
    instance, pairings = colgen.read(flights.schedule()), [Pairing(**flights.pairing(t)) for t in ("C D", "A B")]
    plan = make_plan(instance, pairings, bound=781)
    assert (plan.status, plan.objective.value, plan.bound) == ("feasible", 780, 780)
    assert [(each.id, each.flights[0].id) for each in plan.pairings] == [("P1", "A"), ("P2", "C")]
    partial = make_plan(instance, pairings[:1], bound=float("-inf"))
    assert (partial.status, partial.uncovered, partial.bound) == ("partial", ("A", "B"), None)
    assert colgen.check(instance, plan).legal and colgen.check(instance, partial).legal


def test_random_chains_are_judged_as_by_the_independent_checker():
    other, rng, seen = runpy.run_path(shared("tools/check_pairings.py")), random.Random(0), Counter()
    instance = colgen.generate("pairings", legs=300, days=6)
    limits = {"max_duty_minutes": 600, "max_duty_legs": 3, "max_duty_work_minutes": 250, "max_duties": 2}
    instance = instance.replace(rules=flights.RULES | limits | {"max_pairing_minutes": 2500})
    data, leaving = instance.model_dump(mode="json", by_alias=True), defaultdict(list)
    for leg in instance.legs:
        leaving[leg.origin].append(leg)
    legs = other["legs_of"](data)
    for _ in range(3000):
        chain = [rng.choice(leaving[base := rng.choice(instance.bases).id])]
        while chain[-1].destination != base or rng.random() < 0.4:
            if not (later := [leg for leg in leaving[chain[-1].destination] if leg.departure >= chain[-1].arrival]):
                break
            chain.append(rng.choice(later[:4] if rng.random() < 0.95 else later[:1] + leaving[base][-1:]))
        names = list(dict.fromkeys(leg.id for leg in chain))
        pairing = {"base": base, "legs": names, "deadheads": [name for name in names if rng.random() < 0.2]}
        (cost, credits, faults), found = other["judge"](data, legs, pairing), assess(instance, Pairing(**pairing))
        assert (found.cost, found.credits, bool(found.broken)) == (cost, credits, bool(faults)), pairing
        rules = {breach.rule for breach in found.broken}
        assert {rule for rule in rules if rule.startswith("max_")} == {f.split(":")[0] for f in faults if ":" in f}
        seen.update(rules or ["legal"])
    assert seen["legal"] > 300
    assert len(seen) == 11  # every rule that the other checker knows


@pytest.mark.parametrize("name", ["gerad-1", "gerad-2", "gerad-3"])
def test_a_published_plan_is_judged_as_by_the_independent_checker(name):
    paths = [shared(f"data/pairings/{name}{kind}.json") for kind in ("", ".published")]
    verdict = colgen.check(*paths)
    other = runpy.run_path(shared("tools/check_pairings.py"))["check"](*(json.loads(p.read_text()) for p in paths))
    assert (list(verdict.broken), verdict.cost) == (other["errors"], other["cost"])
    assert (verdict.base_credits, len(verdict.uncovered)) == (other["credits"], other["uncovered"])
