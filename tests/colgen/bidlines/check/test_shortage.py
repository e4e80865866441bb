import re

import pytest
import samples
import tiny

from colgen.bidlines.check import shortage
from colgen.bidlines.check.shortage import explain
from colgen.bidlines.generate import generate
from colgen.bidlines.model import Instance
from colgen.bidlines.solution import Roster


def trip(name, day, **more):
    return {"id": name, "start": f"2027-01-{day:02}T08:00", "end": f"2027-01-{day:02}T18:00", "credits": 100} | more


def explained(day, needs=None, **rules):
    """C flies A on the 3rd, and B is open on the given day. D, who may fly anything, is on vacation."""
    loose = {"min_credits": 0, "max_credits": 9999, "min_days_off": 0, "max_consecutive_work_days": 10}
    away = {"id": "D", "qualifications": ["Q"], "vacations": [{"first_day": "2027-01-01", "last_day": "2027-01-10"}]}
    instance = Instance(
        horizon={"start": "2027-01-01", "days": 10},
        rules=loose | {"min_rest_minutes": 600, "vacation_credits_per_day": 0} | rules,
        pairings=[trip("A", 3), trip("B", day, **needs or {})],
        crew=[{"id": "C"}, away],
    )
    return "\n".join(explain(instance, Roster(lines=[{"crew": "C", "pairings": ["A"]}])))


@pytest.mark.parametrize(
    ("text", "state", "remedy"),
    [
        (explained(3), "1 flying", "Easing one limit would fit none"),
        (explained(5, needs={"requires": ["Q"]}), "1 not qualified", "Easing one limit would fit none"),
        (
            explained(4, min_rest_minutes=900),
            "1 short of rest",
            "min_rest_minutes alone; if it were 840, C could fly B",
        ),
        (explained(5, max_credits=150), "1 at max_credits", "max_credits alone; if it were 200,"),
        (explained(5, min_days_off=9), "1 out of days off", "min_days_off alone; if it were 8,"),
        (explained(4, max_consecutive_work_days=1), "1 at the limit of consecutive", "work_days alone; if it were 2,"),
        (
            explained(5, rolling_credit_limits=[{"days": 3, "max_credits": 150}]),
            "1 at the 3-day rolling limit",
            "rolling limit alone; if it were 200,",
        ),
        (explained(5, max_credits=150, min_days_off=9), "1 at max_credits", "Easing one limit would fit none"),
        (explained(5), "1 free", "have room for 1 open pairing: C could fly B"),
    ],
    ids=lambda value: value if len(value) < 35 else "",
)
def test_each_obstacle_is_named_with_its_remedy(text, state, remedy):
    assert all(part in text for part in (state, "1 on vacation", remedy, "Short days: 2027-01-0")), text


def test_only_short_bases_are_explained_and_seats_are_counted():
    instance = Instance.model_validate(samples.full_month())
    assert explain(instance, Roster.model_validate(samples.full_roster())) == []
    sentences = explain(instance, Roster.model_validate(samples.full_roster(C3=[], C4=[])))
    assert sentences[0] == "Base YYZ: Short days: 2027-01-06 to 2027-01-07, with 2 open seats a day."
    assert all(sentence.startswith("Base YYZ: ") for sentence in sentences)


def test_a_great_shortage_is_sampled_and_stays_a_few_sentences(monkeypatch):
    monkeypatch.setattr(shortage, "MAX_TRIALS", 500)
    sentences = explain(generate(120, 1), Roster(lines=()))
    assert len(sentences) < 10
    assert all(part in " ".join(sentences) for part in ("more lines at max_credits", "Worst: ", "20 of the 120 open"))


def test_a_remedy_is_true():
    tried = 0
    for seed in range(150):
        instance = tiny.random_instance(seed, pairings=5, extras=True)
        if (roster := next(tiny.partial_rosters(instance), None)) is None:
            continue
        lines = {member.id: line.pairings for member, line in zip(instance.crew, roster, strict=True)}
        text = "\n".join(explain(instance, Roster(lines=[{"crew": c, "pairings": p} for c, p in lines.items()])))
        for rule, value, crew, pairing in re.findall(
            r"by (\w+) alone; if it were ([\d,]+), (\w+) could fly (\w+)", text
        ):
            rules = instance.rules.model_copy(update={rule: int(value.replace(",", ""))})
            member = next(member for member in instance.crew if member.id == crew)
            legal = tiny.legal_lines(instance.model_copy(update={"rules": rules}), member)
            assert {*lines[crew], pairing} in [set(line.pairings) for line in legal]
            tried += 1
    assert tried > 20
