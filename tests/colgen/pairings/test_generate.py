from collections import Counter, defaultdict

import pytest

import colgen
from colgen.pairings.check.verdict import check, make_plan
from colgen.pairings.solution import Pairing


def loops(instance):
    """The aircraft's loops as pairings: from a base, the next flight number follows until the base is reached."""
    waiting, found = defaultdict(list), []
    for leg in sorted(instance.legs, key=lambda leg: (int(leg.id.partition("/")[0]), leg.departure)):
        queue = waiting[number := int(leg.id.partition("/")[0])]
        chain = [*(queue.pop(0) if queue else ()), leg]
        (found if leg.destination == chain[0].origin else waiting[number + 1]).append(chain)
    return [Pairing(base=chain[0].origin, legs=[leg.id for leg in chain]) for chain in found]


@pytest.mark.parametrize(
    ("legs", "days", "bases"), [(2, 1, 1), (3, 1, 1), (7, 9, 3), (41, 1, 2), (200, 3, 100), (90, 400, 1), (900, 7, 4)]
)
def test_the_sizes_are_met_and_a_complete_plan_exists(legs, days, bases):
    for seed in range(4):
        instance = colgen.generate("pairings", seed=seed, legs=legs, days=days, bases=bases)
        assert (len(instance.legs), len(instance.bases)) == (legs, bases)
        assert (max(leg.arrival for leg in instance.legs).date() - instance.legs[0].departure.date()).days < days
        verdict = check(instance, make_plan(instance, loops(instance)))
        assert (verdict.broken, verdict.uncovered) == ((), ())


def test_a_seed_gives_one_schedule():
    first, again, other = (colgen.generate("pairings", seed=seed, legs=100) for seed in (1, 1, 2))
    assert first == again
    assert first.legs != other.legs


def test_a_month_looks_like_an_airline():
    instance = colgen.generate("pairings", legs=5000)
    hubs, daily = {base.id for base in instance.bases}, Counter(leg.departure.date() for leg in instance.legs)
    assert len(daily) == 31
    assert min(daily.values()) > 0.6 * max(daily.values())
    assert 30 <= len({leg.origin for leg in instance.legs}) <= 60
    assert 0.9 < sum(not hubs.isdisjoint((leg.origin, leg.destination)) for leg in instance.legs) / 5000 < 1
    assert all(35 <= arrival - departure <= 240 for departure, arrival in instance.times)
    assert check(instance, make_plan(instance, loops(instance))).layovers > 200


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ({"legs": 1}, "legs must be at least 2"),
        ({"legs": 5, "bases": 3}, "at least 6"),
        ({"legs": 200_001}, "legs"),
        ({"days": 0}, "days"),
        ({"tasks": 3}, "--tasks does not apply"),
    ],
)
def test_a_bad_size_is_refused(sizes, message):
    with pytest.raises(colgen.InputError, match=message):
        colgen.generate("pairings", **sizes)
