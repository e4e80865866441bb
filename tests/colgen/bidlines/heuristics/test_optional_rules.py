"""Seats, qualifications, rolling limits and pinned pairings in every search, against enumeration."""

import numpy as np
import pytest
import tiny

from colgen.bidlines.arrays.month import OPEN, line_totals, to_month
from colgen.bidlines.heuristics.lines import is_legal, trim
from colgen.bidlines.heuristics.local_search import Effort, improve
from colgen.bidlines.heuristics.tabu_search import tabu
from colgen.core.control import Control


def lines_of(instance, month, owner):
    ids = np.array([instance.pairings[p].id for p in month.position])
    return [tuple(ids[owner == crew]) for crew in range(len(instance.crew))]


@pytest.mark.parametrize("seed", range(60))
def test_is_legal_agrees_with_enumeration(seed):
    instance = tiny.random_instance(seed, pairings=6, crew=2, extras=True)
    month, generator = to_month(instance), np.random.default_rng(seed)
    legal = [{line.pairings for line in tiny.legal_lines(instance, member)} for member in instance.crew]
    for owner in generator.integers(OPEN, 2, size=(40, len(month.start))):
        expected = all(line in own for line, own in zip(lines_of(instance, month, owner), legal, strict=True))
        assert is_legal(month, owner) == expected


@pytest.mark.parametrize("seed", range(60))
def test_tabu_finds_a_complete_roster_exactly_when_one_exists(seed):
    instance = tiny.random_instance(seed, pairings=6, extras=True)
    month = to_month(instance)
    result = tabu(month, Control(), seed)
    assert result.legal == is_legal(month, result.owner)
    assert (result.legal and OPEN not in result.owner) == (next(tiny.rosters(instance), None) is not None)


@pytest.mark.parametrize("seed", range(40))
def test_improve_leaves_the_fewest_credits_open(seed):
    instance = tiny.random_instance(seed, pairings=6, extras=True)
    month = to_month(instance)
    least = min((tiny.open_credits(instance, roster) for roster in tiny.partial_rosters(instance)), default=None)
    owner = improve(month, np.full(len(month.start), OPEN), Effort(Control(), seed, threads=1, moves=40_000))
    assert is_legal(month, owner) == (least is not None)
    assert least is None or month.credits[owner == OPEN].sum() == least


@pytest.mark.parametrize("seed", range(12))
def test_pinned_pairings_stay(seed):
    month = to_month(tiny.random_instance(seed, pairings=30, crew=6, days=20, extras=True))
    month = tiny.with_limits(month, min_credits=0)
    generator, nothing = np.random.default_rng(seed), np.full(len(month.start), OPEN)
    pinned = trim(month, generator.integers(6, size=len(nothing)))
    pinned[generator.random(len(nothing)) < 0.5] = OPEN
    month, held = month._replace(pinned=pinned), pinned != OPEN
    assert not is_legal(month, nothing)
    for owner in (
        trim(month, generator.integers(OPEN, 6, size=len(nothing))),
        tabu(month, Control(), seed, 2000).owner,
        improve(month, nothing, Effort(Control(), seed, threads=1, moves=20_000)),
    ):
        assert np.array_equal(owner[held], pinned[held])
        assert np.array_equal(trim(month, owner), owner)


@pytest.mark.parametrize("rate", [15.0, 2000.0])
@pytest.mark.parametrize("seed", [seed for seed in range(25) if next(tiny.rosters(tiny.random_instance(seed)), None)])
def test_credits_are_weighed_at_the_rate_of_the_month(seed, rate):
    instance = tiny.random_instance(seed)
    month = to_month(instance)._replace(credits_per_day_off=rate)
    totals = np.array([[(line.credits, line.days_off) for line in roster] for roster in tiny.rosters(instance)])
    owner = improve(month, tabu(month, Control(), seed).owner, Effort(Control(), seed, threads=1, moves=100_000))
    credits, days_off = line_totals(month, owner)
    assert credits.var() / rate**2 + days_off.var() == pytest.approx((totals.var(axis=1) @ [rate**-2, 1]).min())
