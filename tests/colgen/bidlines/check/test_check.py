import json
import random
import runpy
from itertools import islice

import pytest
import samples
import tiny

import colgen
from colgen.bidlines.check.verdict import Spread
from colgen.bidlines.model import Instance

REFERENCE = samples.SHARED / "tools" / "check_roster.py"


def random_lines(instance, rng):
    lines = [{"crew": member.id, "pairings": []} for member in instance.crew]
    for pairing in instance.pairings:
        for line in rng.sample(lines, pairing.crew_required):
            line["pairings"].append(pairing.id)
    return lines


def test_the_figures_of_a_legal_roster():
    verdict = colgen.check(samples.month(), samples.roster())
    assert (verdict.legal, verdict.complete, verdict.inequity) == (True, True, 1.25)
    assert (verdict.credits, verdict.days_off) == (Spread(1048, 1288, 1168, 120), Spread(9, 10, 9.5, 0.5))


def test_a_partial_roster_is_legal_if_it_lists_what_is_uncovered():
    lines = [{"crew": "C1", "pairings": ["P1"]}, {"crew": "C2", "pairings": ["P2"]}]
    verdict = colgen.check(samples.month(), {"lines": lines, "uncovered": ["P3"], "tool": "another"})
    assert (verdict.legal, verdict.covered, verdict.uncovered_credits) == (True, 2, 404)
    assert "P3 is in no line" in colgen.check(samples.month(), {"lines": lines}).broken[0]
    claimed = {"lines": lines, "uncovered": ["P3"], "status": "feasible"}
    assert "not every pairing" in colgen.check(samples.month(), claimed).broken[0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ({"C1": ["P1", "P2", "P3"], "C2": []}, "C1: P2 overlaps P1"),
        ({"C1": ["P2", "P3"], "C2": ["P1"]}, "C2: 5 consecutive work days from 2027-01-01"),
        ({"C1": [], "C2": ["P2"]}, "C1: 0 credits; min_credits is 500"),
        ({"C1": ["P1", "P3"], "C2": ["P2", "P3"]}, "P3 appears 2 times: C1, C2"),
        ({"C1": ["P1", "P3", "P9"], "C2": ["P2"]}, "P9 (C1) is not in the instance"),
        ({"C1": ["P1", "P3"]}, "C2: has 0 lines"),
        ({"C9": []}, "C9: has a line, but"),
    ],
)
def test_a_broken_rule_is_named(lines, message):
    verdict = colgen.check(samples.month(), {"lines": [{"crew": c, "pairings": p} for c, p in lines.items()]})
    assert any(message in rule for rule in verdict.broken)


@pytest.mark.parametrize(
    ("claim", "message"),
    [
        ({"status": "partial"}, "every pairing is covered"),
        ({"status": "optimal"}, "the bound, 1, is below"),
        ({"bound": 1.3}, "is above the stated value"),
        ({"objective": samples.roster()["objective"] | {"value": 1.2}}, "the lines give 1.25"),
        ({"objective": samples.roster()["objective"] | {"name": "truncated"}}, "the lines give 0.625"),
    ],
)
def test_a_false_claim_is_named(claim, message):
    (rule,) = colgen.check(samples.month(), samples.roster() | claim).broken
    assert message in rule


def test_the_figures_count_seats_bids_and_bases():
    verdict = colgen.check(samples.full_month(), samples.full_roster())
    assert (verdict.broken, verdict.covered, verdict.pairings) == ((), 5, 5)
    assert (verdict.points, verdict.bids_granted, verdict.bids) == (32, 3, 6)
    bases = {name: (base.crew, base.covered, base.inequity, base.points) for name, base in verdict.bases.items()}
    assert bases == {"YUL": (2, 3, 1.25, 32), "YYZ": (2, 2, 0, 0)}


def test_each_empty_seat_is_listed_and_counted():
    month, roster = samples.full_month(), samples.full_roster(C3=[], C4=[])
    month["rules"]["min_credits"] = 0
    verdict = colgen.check(month, roster | {"uncovered": ["P4", "P4"], "uncovered_bound": 1200})
    assert (verdict.broken, verdict.covered, verdict.uncovered_credits) == ((), 3, 1200)
    assert [base.complete for base in verdict.bases.values()] == [True, False]
    assert colgen.check(month, roster | {"uncovered": ["P4"], "uncovered_bound": 1201}).broken == (
        "pairing P4 has 2 seats, but appears once: uncovered",
        "the stated uncovered_bound, 1201, is above the 1200 credits uncovered",
    )


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ({"C3": ["P4", "P4"], "C4": []}, "C3: has P4 more than once"),
        ({"C1": ["P1"], "C4": ["P4", "P3"]}, "C4: P3 has base YUL, but the crew member has base YYZ"),
        ({"C1": ["P2", "P3"], "C2": ["P1"]}, "C2: lacks the qualification ETOPS for P1"),
        ({"C1": ["P1", "P4"]}, "C1: 1,484 credits start in the 7 days from 2027-01-03; the 7-day rolling limit is"),
    ],
)
def test_a_broken_optional_rule_is_named(lines, message):
    assert any(message in rule for rule in colgen.check(samples.full_month(), samples.full_roster(**lines)).broken)


BASES = {"YUL": {"credits": 1168, "days_off": 10}, "YYZ": {"credits": 600, "days_off": 10}}


@pytest.mark.parametrize(
    ("objective", "faults"),
    [
        ({"name": "bids", "value": -32}, ()),
        ({"name": "bids", "value": 32}, ("the stated bids value is 32, but the lines give -32",)),
        ({"name": "quadratic", "value": (4 + 5 + 4 + 4) / 4, "bases": BASES}, ()),
        ({"name": "truncated", "value": 1, "bases": BASES}, ("the stated truncated value is 1, but the lines give 3",)),
        (
            {"name": "quadratic", "value": 1, "bases": {"YUL": BASES["YUL"]}},
            ('the stated objective has no targets for the base "YYZ"',),
        ),
    ],
)
def test_stated_values_follow_the_bids_the_bases_and_the_weight(objective, faults):
    assert colgen.check(samples.full_month(), samples.full_roster() | {"objective": objective}).broken == faults


def test_enumerated_rosters_are_legal_with_the_same_points_and_open_credits():
    checked = 0
    for seed in range(60):
        instance = tiny.random_instance(seed, pairings=5, extras=True)
        for roster in islice(tiny.partial_rosters(instance), 0, 200, 20):
            lines = [{"crew": m.id, "pairings": line.pairings} for m, line in zip(instance.crew, roster, strict=True)]
            taken = [name for line in roster for name in line.pairings]
            uncovered = [p.id for p in instance.pairings for _ in range(p.crew_required - taken.count(p.id))]
            verdict = colgen.check(instance, {"lines": lines, "uncovered": uncovered})
            assert (verdict.broken, verdict.points) == ((), sum(line.points for line in roster))
            assert verdict.uncovered_credits == tiny.open_credits(instance, roster)
            checked += 1
    assert checked > 50


@pytest.mark.parametrize("extras", [False, True])
def test_it_accepts_exactly_the_enumerated_lines(extras):
    rng, outcomes = random.Random(0), set()
    for seed in range(100):
        instance = tiny.random_instance(seed, pairings=5, extras=extras)
        legal = [{frozenset(line.pairings) for line in tiny.legal_lines(instance, m)} for m in instance.crew]
        for _ in range(10):
            lines = random_lines(instance, rng)
            expected = all(frozenset(line["pairings"]) in own for line, own in zip(lines, legal, strict=True))
            assert colgen.check(instance, {"lines": lines}).legal == expected
            outcomes.add(expected)
    assert outcomes == {True, False}


@pytest.mark.skipif(not REFERENCE.exists(), reason="the reference checker in ../shared is absent")
def test_it_agrees_with_the_reference_checker():
    reference, rng = runpy.run_path(str(REFERENCE))["check"], random.Random(0)
    for seed in range(900):
        month = json.loads(tiny.random_instance(seed, 6, extras=seed % 3 > 0).model_dump_json(exclude_none=True))
        for entry in (*month["pairings"], *month["crew"]) if seed % 3 == 2 else ():
            entry |= rng.choice([{}, {"base": "B"}, *[{"base": "A"}] * 8])
        solution = {"lines": random_lines(Instance.model_validate(month), rng)}
        ours, theirs = colgen.check(month, solution), reference(month, solution)
        assert ours.points == theirs["points"]
        assert {rule.split(":")[0] for rule in ours.broken} == {rule.split(":")[0] for rule in theirs["errors"]}
        assert (ours.credits.sd, ours.days_off.mean) == pytest.approx((theirs["credits_sd"], theirs["days_off_mean"]))
