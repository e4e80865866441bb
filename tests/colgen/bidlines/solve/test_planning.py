"""Whole solves with the optional fields, open time and repair, against enumeration."""

from datetime import timedelta
from functools import cache

import numpy as np
import pytest
import tiny

import colgen
from colgen.bidlines.model import Equity
from colgen.bidlines.rules.vacations import Vacation

QUICK = {"iterations": 400, "threads": 1}


@cache
def months(complete):
    found = [(i := tiny.random_instance(seed, pairings=6, extras=True), list(tiny.rosters(i))) for seed in range(120)]
    return [(instance, rosters) for instance, rosters in found if bool(rosters) == complete][:16]


def lines_of(result):
    return {line.crew: set(line.pairings) for line in result.solution.lines}


@pytest.mark.parametrize("method", ["auto", "cg", "mpdca"])
def test_bids_are_granted_as_well_as_they_can_be_under_a_true_bound(method):
    optimal = 0
    for seed, (instance, rosters) in enumerate(months(True)):
        result = colgen.solve(instance, method=method, objective="bids", seed=seed, **QUICK)
        verdict, best = colgen.check(instance, result), max(sum(line.points for line in roster) for roster in rosters)
        assert verdict.legal and verdict.complete, seed
        assert result.solution.bound <= -best <= result.solution.objective.value == -verdict.points
        assert result.solution.status == "feasible" or verdict.points == best
        optimal += verdict.points == best
    assert optimal >= 14


def test_bids_are_the_default_objective_when_there_are_any():
    instance = next(i for i, _ in months(True) if any(member.bids and member.bids.pairings for member in i.crew))
    assert colgen.solve(instance, method="tabu").solution.objective.name == "bids"


@pytest.mark.parametrize("method", ["auto", "mpdca"])
def test_equity_follows_the_file_s_weight_and_target(method):
    for instance, rosters in months(True)[:10]:
        instance = instance.model_copy(update={"equity": Equity(credits_per_day_off=30, days_off_target=6.5)})
        solution = colgen.solve(instance, method=method, objective="quadratic", **QUICK).solution
        mean = solution.objective.targets.credits
        best = min(np.mean([((x.credits - mean) / 30) ** 2 + (x.days_off - 6.5) ** 2 for x in r]) for r in rosters)
        assert colgen.check(instance, solution).legal
        assert solution.objective.targets.days_off == 6.5
        assert solution.bound - 1e-6 <= best <= solution.objective.value + 1e-6


def test_open_time_is_the_least_possible_and_its_bound_is_true():
    least_reached = proven = 0
    for seed, (instance, _) in enumerate(months(False)):
        result = colgen.solve(instance, seed=seed, **QUICK)
        credits = {pairing.id: pairing.credits for pairing in instance.pairings}
        flown = [sum(credits[p] for line in r for p in line.pairings) for r in tiny.partial_rosters(instance)]
        if not flown:
            assert result.solution is None
            continue
        least = sum(pairing.credits * pairing.crew_required for pairing in instance.pairings) - max(flown)
        verdict = colgen.check(instance, result)
        assert verdict.legal and result.solution.status == "partial"
        assert result.solution.uncovered_bound <= least <= verdict.uncovered_credits
        least_reached += verdict.uncovered_credits == least
        proven += result.solution.uncovered_bound >= 0.9 * least
    assert min(least_reached, proven) >= 8


def test_bases_are_solved_apart_and_added_up():
    parts = {base: colgen.generate("bidlines", pairings=size, seed=size) for base, size in (("A", 30), ("B", 55))}
    entries = {
        field: tuple(
            e.model_copy(update={"id": base + e.id, "base": base})
            for base in parts
            for e in getattr(parts[base], field)
        )
        for field in ("pairings", "crew")
    }
    instance = parts["A"].model_copy(update=entries)
    whole = colgen.solve(instance, method="tabu", **QUICK).solution
    apart = {base: colgen.solve(part, method="tabu", **QUICK).solution for base, part in parts.items()}
    assert colgen.check(instance, whole).legal
    assert whole.objective.bases == {base: solution.objective.targets for base, solution in apart.items()}
    total = sum(len(solution.lines) * solution.objective.value for solution in apart.values())
    assert whole.objective.value == pytest.approx(total / len(instance.crew))
    assert colgen.check(instance, colgen.solve(instance, **QUICK)).complete
    assert colgen.compare([instance], methods=["tabu", "mpdca"], objectives=["step"]).runs[1].status != "partial"


def test_a_repair_changes_as_few_assignments_as_it_can():
    repaired = 0
    for seed, (instance, rosters) in enumerate(months(True)):
        rng = np.random.default_rng(seed)
        old = {member.id: set() for member in instance.crew}
        for pairing in instance.pairings:
            for member in rng.choice(list(old), pairing.crew_required, replace=False):
                old[member].add(pairing.id)
        start = {"lines": [{"crew": crew, "pairings": sorted(own)} for crew, own in old.items()]}
        result = colgen.solve(instance, start=start, **QUICK)
        fewest = min(
            sum(len(own - set(line.pairings)) for own, line in zip(old.values(), r, strict=True)) for r in rosters
        )
        assert colgen.check(instance, result).legal and colgen.check(instance, result).complete, seed
        assert {(c.pairing, c.before) for c in result.changes} == {
            (p, c) for c in old for p in old[c] - lines_of(result)[c]
        }
        assert len(result.changes) == fewest, seed
        repaired += fewest > 0
    assert repaired > 8


@pytest.fixture(scope="module")
def planned():
    """A month, its roster, and the month after the first free crew member has taken three days off work."""
    instance = colgen.generate("bidlines", pairings=100, seed=5)
    result = colgen.solve(instance, **QUICK)
    k = next(k for k, member in enumerate(instance.crew) if not member.vacations and member.carry_in is None)
    day = next(p.start.date() for p in instance.pairings if p.id == result.solution.lines[k].pairings[1])
    away = instance.crew[k].model_copy(update={"vacations": (Vacation(first_day=day, last_day=day + timedelta(2)),)})
    return (
        instance,
        result,
        instance.model_copy(update={"crew": (*instance.crew[:k], away, *instance.crew[k + 1 :])}),
        away.id,
    )


def test_a_legal_roster_comes_back_unchanged(planned):
    instance, result, _, _ = planned
    again = colgen.solve(instance, start=result)
    assert (again.changes, lines_of(again)) == ((), lines_of(result))


def test_locked_lines_and_assignments_are_kept(planned):
    _, result, changed, away = planned
    free = colgen.solve(changed, start=result, **QUICK)
    taker = next(change.after for change in free.changes if change.after not in (away, None))
    pairing = min(next(own for crew, own in lines_of(result).items() if crew not in (away, taker)))
    locked = colgen.solve(changed, start=result, lock=[taker, f"pairing:{pairing}"], **QUICK)
    assert colgen.check(changed, locked).legal
    assert lines_of(locked)[taker] == lines_of(result)[taker]
    assert pairing not in {change.pairing for change in locked.changes}


def test_a_lock_that_cannot_hold_is_refused_by_name(planned):
    _, result, changed, away = planned
    with pytest.raises(colgen.InputError, match=f"with .{away}.*breaks a rule"):
        colgen.solve(changed, start=result, lock=[away])
    with pytest.raises(colgen.InputError, match=r"cannot lock .nobody"):
        colgen.solve(changed, start=result, lock=["nobody"])
    with pytest.raises(colgen.InputError, match="--start"):
        colgen.solve(changed, lock=[away])


def test_repairing_a_month_that_is_short_of_crew_does_not_reshuffle_it():
    full = colgen.generate("bidlines", pairings=100, seed=6)
    short = full.model_copy(update={"crew": full.crew[:-5]})
    result = colgen.solve(short, **QUICK)
    assert result.impossible
    assert all(change.before is None for change in colgen.solve(short, start=result, **QUICK).changes)
    hired = colgen.solve(more := full.model_copy(update={"crew": full.crew[:-4]}), start=result, **QUICK)
    assert colgen.check(more, hired).uncovered_credits < colgen.check(short, result).uncovered_credits


def test_a_month_without_bids_is_made_fair_under_the_bids_objective():
    instance = colgen.generate("bidlines", pairings=60, seed=2)
    by_bids, by_equity = (colgen.solve(instance, objective=name, **QUICK) for name in ("bids", "quadratic"))
    assert by_bids.solution.status == "optimal"
    assert colgen.check(instance, by_bids).inequity < colgen.check(instance, by_equity).inequity + 0.1
