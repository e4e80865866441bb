"""The rules of a line, and the arithmetic floors, against enumeration."""

import numpy as np
import pytest
import tiny

from colgen.bidlines.arrays.month import OPEN, line_totals, to_month
from colgen.bidlines.bounds.arithmetic import level_floors
from colgen.bidlines.heuristics.lines import is_legal, to_lines, trim


@pytest.mark.parametrize("seed", range(60))
def test_is_legal_agrees_with_enumeration(seed):
    instance = tiny.random_instance(seed, pairings=6, crew=2)
    month, generator = to_month(instance), np.random.default_rng(seed)
    ids = np.array([instance.pairings[p].id for p in month.position])
    legal = [{line.pairings for line in tiny.legal_lines(instance, member)} for member in instance.crew]
    for owner in generator.integers(OPEN, 2, size=(40, 6)):
        assert is_legal(month, owner) == all(tuple(ids[owner == crew]) in legal[crew] for crew in range(2))


@pytest.mark.parametrize("seed", range(30))
def test_trim_only_opens_pairings_and_keeps_the_totals(seed):
    month = to_month(tiny.random_instance(seed, pairings=14))
    owner = np.random.default_rng(seed).integers(3, size=14)
    kept = trim(month, owner)
    assert ((kept == owner) | (kept == OPEN)).all()
    assert (trim(month, kept) == kept).all()
    lines = to_lines(month, kept)
    assert np.array_equal((lines.credits, lines.days_off), line_totals(month, kept))


@pytest.mark.parametrize("seed", range(60))
def test_no_roster_is_under_the_floor_of_its_level(seed):
    instance = tiny.random_instance(seed, days=8)
    floors = level_floors(to_month(instance), np.zeros(8, dtype=np.int64))
    assert floors
    for roster in tiny.rosters(instance):
        credits, days_off = np.array([(line.credits, line.days_off) for line in roster]).T
        assert credits.var() / 120**2 + days_off.var() >= floors[round(days_off.mean())] - 1e-12
