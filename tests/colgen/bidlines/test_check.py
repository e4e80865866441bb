import json
import random
import runpy

import pytest
import samples
import tiny

import colgen
from colgen.bidlines.check import Spread

REFERENCE = samples.SHARED / "tools" / "check_roster.py"


def random_lines(instance, rng):
    lines = [{"crew": member.id, "pairings": []} for member in instance.crew]
    for pairing in instance.pairings:
        rng.choice(lines)["pairings"].append(pairing.id)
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


def test_it_accepts_exactly_the_enumerated_lines():
    rng, outcomes = random.Random(0), set()
    for seed in range(100):
        instance = tiny.random_instance(seed, pairings=5)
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
    for seed in range(600):
        instance = tiny.random_instance(seed, pairings=6)
        solution = {"lines": random_lines(instance, rng)}
        ours, theirs = colgen.check(instance, solution), reference(json.loads(instance.model_dump_json()), solution)
        assert {rule.split(":")[0] for rule in ours.broken} == {rule.split(":")[0] for rule in theirs["errors"]}
        assert (ours.credits.sd, ours.days_off.mean) == pytest.approx((theirs["credits_sd"], theirs["days_off_mean"]))
