from small_schedules import pairing, plan, schedule

import colgen
from colgen.pairings import Plan
from colgen.pairings.report import summary

LEGS = "out A X 8 10", "back X A 32 37", "lost Z A 9 10"


def rows(instance, made, result=None):
    return list(summary.rows(instance, made, colgen.check(instance, made), result))


def test_the_rows_add_up_the_cost_and_explain_what_is_uncovered():
    instance = schedule(*LEGS, caps={"A": 1000})
    made = plan(instance, "A out back", bound=9120)
    assert summary.size(instance) == "3 legs, 1 base, 2 days"
    assert rows(instance, made, colgen.Result(made, "auto", 1.0, "finished", taken=(1, 4))) == [
        ("Coverage", "2 of 3 legs"),
        ("Pairings", "1, with 2 duties, 1 layover and 0 deadheads"),
        ("Credits", "540 = flying 420 + guarantee 120"),
        ("Objective", "cost 9,600 = credits 540 + layovers 60 + uncovered 9,000"),
        ("Bound", "at least 9,120, gap 480 (5.00%)"),
        ("Start", "1 pairing taken from a plan of 4"),
        ("Bases", "A: 540 of at most 1,000 credits"),
        ("Uncovered", "lost: no chain of legs that a crew may ride leads from a base to Z in time for it"),
    ]


def test_a_long_list_of_uncovered_legs_is_cut():
    instance = schedule(*(f"L{k} A X {k} {k + 1}" for k in range(8)))
    texts = [text for _, text in rows(instance, plan(instance))]
    assert texts[-2].startswith("L4: ") and texts[-1] == "and 3 more; --report explains them all"


def test_the_headline_tells_complete_partial_and_illegal_plans_apart():
    instance = schedule(*LEGS[:2])
    plans = plan(instance, "A out back"), plan(instance, "A out (back)"), Plan(pairings=[pairing("A back out")])
    headlines = [summary.headline(colgen.check(instance, each)) for each in plans]
    assert headlines[:2] == ["legal and complete", "legal, but 1 leg uncovered"]
    assert headlines[2].startswith("not legal: ")
