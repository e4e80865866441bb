from collections import Counter

import pytest
import samples

import colgen
from colgen.bidlines.bounds.screen import impossible
from colgen.bidlines.generate import generate, generate_with_roster


def test_every_size_has_a_complete_legal_roster():
    for pairings in [*range(1, 100), 500]:
        instance, roster = generate_with_roster(pairings, seed=pairings)
        verdict = colgen.check(instance, roster)
        assert (verdict.broken, verdict.covered, impossible(instance)) == ((), pairings, [])


def test_the_seed_decides_the_month():
    assert generate(40, 1) == generate(40, 1)
    assert generate(40, 1).pairings != generate(40, 2).pairings


def test_a_large_month_has_the_proportions_of_the_thesis():
    instance, roster = generate_with_roster(2924)
    vacations = Counter((v.last_day - v.first_day).days + 1 for member in instance.crew for v in member.vacations)
    assert (len(instance.crew), vacations) == (617, {3: 44, 7: 44, 14: 44})
    assert sum(member.carry_in is not None for member in instance.crew) == pytest.approx(617 / 4, rel=0.2)
    assert {(p.end.date() - p.start.date()).days + 1 for p in instance.pairings} == {1, 2, 3, 4, 5}
    assert colgen.check(instance, roster).credits.mean == pytest.approx(4500, abs=50)


@pytest.mark.parametrize(("pairings", "seed"), [(0, 0), (10**7, 0), (2.5, 0), (5, -1)])
def test_bad_arguments_are_refused(pairings, seed):
    with pytest.raises(colgen.InputError, match="must be a whole number"):
        generate(pairings, seed)


def test_the_example_is_what_the_generator_draws():
    assert colgen.read(samples.ROOT / "instances" / "bidlines.json") == generate(120, seed=1)
