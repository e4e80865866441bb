"""Annealing for points, and repair, against enumeration."""

import csv
from collections import Counter

import numpy as np
import pytest
import samples
import tiny

from colgen.bidlines.arrays.month import OPEN, to_month
from colgen.bidlines.arrays.objective import bid_points, inequity, points_objective, to_points
from colgen.bidlines.heuristics.anneal import Segment
from colgen.bidlines.heuristics.anneal_bids import anneal_bids
from colgen.bidlines.heuristics.bid_scores import to_bid_scores
from colgen.bidlines.heuristics.energy import Energy
from colgen.bidlines.heuristics.lines import is_legal, trim
from colgen.bidlines.heuristics.local_search import Effort, improve
from colgen.bidlines.heuristics.params import BidSettings
from colgen.bidlines.heuristics.repairing import repair
from colgen.bidlines.heuristics.tabu_search import tabu
from colgen.bidlines.model import Instance
from colgen.core.control import Control
from colgen.kernels.rng import new_rng

DATA = samples.SHARED / "data" / "bidlines"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the benchmark data is absent")


def spread(roster):
    return np.var([line.credits for line in roster]) / 120**2 + np.var([line.days_off for line in roster])


def flown(instance, month, owner):
    ids = np.array([instance.pairings[p].id for p in month.position])
    return [set(ids[owner == crew]) for crew in range(len(instance.crew))]


def old_points(instance, month, start):
    earned = [dict.fromkeys(line, 1) for line in flown(instance, month, start)]
    return to_points(instance, month, earned, np.zeros((len(earned), month.days), np.int64))


def loose(seed, **size):
    instance = tiny.random_instance(seed, extras=True, **size)
    month = tiny.with_limits(to_month(instance), min_credits=0, min_days_off=0, max_run=6)
    return month, bid_points(instance, month)


@pytest.mark.parametrize("seed", range(60))
def test_bids_reach_the_best_roster(seed):
    instance = tiny.random_instance(seed, pairings=6, extras=True)
    month = to_month(instance)
    points, start = bid_points(instance, month), np.full(len(month.start), OPEN)
    objective = points_objective(month, start, points)
    owner = improve(month, start, Effort(Control(), seed, threads=1, moves=60_000), objective=objective)
    ranks = [
        (tiny.open_credits(instance, roster), -sum(line.points for line in roster), spread(roster))
        for roster in tiny.partial_rosters(instance)
    ]
    assert is_legal(month, owner) == bool(ranks)
    if ranks:
        reached = month.credits[owner == OPEN].sum(), -points.by_line(month, owner).sum(), inequity(month, owner)
        assert reached == pytest.approx(min(ranks))


@pytest.mark.parametrize("lines", [4, 8])
@pytest.mark.parametrize("seed", range(15))
def test_moves_keep_the_rules_the_pins_and_the_score(seed, lines):
    month, points = loose(seed, pairings=60, crew=8, days=62 if seed % 2 else 25)
    generator = np.random.default_rng(seed)
    start = trim(month, generator.integers(8, size=len(month.start)))
    month = month._replace(pinned=np.where(generator.random(len(start)) < 0.2, start, OPEN))
    energy = Energy(np.zeros((1, 1)), 0.0, 0.0, 0.0, 0.0, 0.0, 1.0)
    settings = BidSettings(open_weight=0.5, insertions=0.2, chains=0.4, from_bids=0.4, reach=31)
    segment = Segment(energy, np.arange(lines), False, 50.0, 1.0, 5000, 2, settings)
    last, best, score = anneal_bids(month, to_bid_scores(month, points), start, segment, new_rng(generator))
    assert not np.array_equal(last, start)
    assert np.array_equal(trim(month, last), last)
    assert lines == 8 or {*last[last != start], *start[last != start]} <= set(range(lines))
    expected = month.credits[best == OPEN].sum(), -points.by_line(month, best).mean(), inequity(month, best)
    assert score[1:] == pytest.approx(expected)


def test_a_budget_of_moves_gives_one_roster_on_any_threads():
    month, points = loose(1, pairings=300, crew=120, days=30)
    start = tabu(month, Control(), 0, 0).owner
    objective = points_objective(month, start, points)
    rosters = [
        improve(month, start, Effort(Control(), 5, threads=n, moves=40_000), objective=objective) for n in (1, 2, 3)
    ]
    assert all(np.array_equal(rosters[0], other) for other in rosters)
    assert objective.value(month, rosters[0]) < objective.value(month, start)


def test_a_start_at_the_floor_is_kept():
    month, points = loose(1, pairings=30, crew=12, days=30)
    start = tabu(month, Control(), 0, 0).owner
    objective = points_objective(month, start, points)
    floor = objective.value(month, start)
    assert np.array_equal(improve(month, start, Effort(Control(), 0), objective=objective, floor=floor), start)


@pytest.mark.parametrize("seed", range(50))
def test_repair_changes_the_least(seed):
    instance = tiny.random_instance(seed, pairings=6, extras=True)
    month = to_month(instance)
    start = np.random.default_rng(seed).integers(OPEN, 3, size=len(month.start))
    start[1:][(np.diff(month.position) == 0) & (np.diff(start) == 0)] = OPEN  # Nobody held two seats of a pairing.
    old = flown(instance, month, start)

    def changes(lines):
        pairs = list(zip(old, map(set, lines), strict=True))
        return sum(len(before - after) for before, after in pairs), sum(before != after for before, after in pairs)

    ranks = [
        (tiny.open_credits(instance, roster), *changes(line.pairings for line in roster), spread(roster))
        for roster in tiny.partial_rosters(instance)
    ]
    owner = repair(month, start, old_points(instance, month, start), Effort(Control(), seed, threads=1, moves=250_000))
    assert is_legal(month, owner) == bool(ranks)
    if ranks:
        reached = month.credits[owner == OPEN].sum(), *changes(flown(instance, month, owner)), inequity(month, owner)
        assert reached == pytest.approx(min(ranks))


def test_repair_keeps_a_legal_complete_roster():
    instance = tiny.random_instance(3, pairings=30, crew=12, days=30)
    month = tiny.with_limits(to_month(instance), min_credits=0, max_credits=10**6, min_days_off=0)
    start = tabu(month, Control(), 0, 0).owner
    assert OPEN not in start
    assert np.array_equal(repair(month, start, old_points(instance, month, start), Effort(Control(), 0)), start)


@needs_data
def test_a_new_vacation_touches_few_lines():
    instance = Instance.model_validate_json((DATA / "gerad-7-base1-personal.json").read_text())
    start = tabu(to_month(instance), Control(), 0).owner
    data = instance.model_dump(mode="json")
    member = next(c for c, _ in Counter(start.tolist()).most_common() if not instance.crew[c].vacations)
    data["crew"][member]["vacations"] = [{"first_day": "2000-01-12", "last_day": "2000-01-18"}]
    changed = Instance(**data)
    month = to_month(changed)
    owner = repair(month, start, old_points(changed, month, start), Effort(Control(), 0))
    assert is_legal(month, owner)
    assert OPEN not in owner
    assert 1 <= len({*owner[owner != start], *start[owner != start]} - {member}) <= 4


@needs_data
def test_beats_the_reference_on_bids():
    instance = Instance.model_validate_json((DATA / "gerad-7-base2-bids.json").read_text())
    reference = {row["instance"]: row for row in csv.DictReader((DATA / "reference.csv").read_text().splitlines())}
    month = to_month(instance)
    start = tabu(month, Control(), 0, 0).owner
    objective = points_objective(month, start, bid_points(instance, month))
    owner = improve(month, start, Effort(Control(), 0, moves=2_000_000), objective=objective)
    assert is_legal(month, owner)
    assert OPEN not in owner
    assert -objective.value(month, owner) > int(reference["gerad-7-base2-bids"]["points"])
