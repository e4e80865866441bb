"""Pricing and whole solves against the list of all legal pairings, which the checker gives."""

from datetime import datetime, timedelta
from itertools import product

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

import colgen
from colgen.engine import search
from colgen.engine.heuristics import rounding
from colgen.engine.heuristics.part import Part
from colgen.engine.params import NEIGHBOURHOOD, ROUNDING_DIVE
from colgen.errors import BrokenPromise
from colgen.pairings import Instance
from colgen.pairings.arrays.chains import figures, to_chains, to_pairings
from colgen.pairings.arrays.schedule import Schedule
from colgen.pairings.check.legality import assess
from colgen.pairings.generate import generate
from colgen.pairings.pricing.params import PRICING
from colgen.pairings.pricing.pricer import PairingSearch
from colgen.pairings.solution import Pairing
from dca import Paths

METHODS = ["auto", "cg", "dca", "mpdca", "bdca"]


def tiny(seed):
    rng = np.random.default_rng(seed)

    def pick(*choices):
        return choices[rng.integers(len(choices))]

    legs = []
    for airport in "AB":
        time = datetime(2027, 1, 3) + timedelta(minutes=30 * int(rng.integers(48)))
        for k in range(5):
            other = "AB"[len(legs) > 4] if k == 4 else pick(*"ABC")
            other, landing = (
                "C" if other == airport != "C" else "A" if other == airport else other,
                time + timedelta(minutes=pick(30, 60, 90, 180)),
            )
            legs.append({"id": f"L{len(legs)}", "from": airport, "to": other, "departure": time, "arrival": landing})
            airport, time = other, landing + timedelta(minutes=pick(0, 30, 60, 90, 240, 300, 330, 900))
    table = [
        {"from": "03:00", "max_minutes": [480, 300, 240], "max_flight_minutes": 200},
        {"from": "14:00", "max_minutes": [700, 600, 0]},
    ]
    rules = {
        "min_connection_minutes": pick(0, 30),
        "min_rest_minutes": pick(240, 300),
        "max_duty_minutes": pick(300, 720),
        "max_duty_legs": pick(2, 4),
        "max_duty_work_minutes": pick(240, 480),
        "max_duties": pick(1, 3, 8),
        "max_pairing_minutes": pick(900, 1500, 4000),
        "report_minutes": pick(0, 30),
        "release_minutes": pick(0, 15),
        "duty_limits": pick(None, None, table, "far117"),
    }
    costs = {
        "duty_guarantee_minutes": pick(0, 240),
        "away_minutes_per_credit": pick(2, 4, 3.7),
        "deadhead": pick(0, 100),
        "layover": 60,
        "uncovered": pick(300, 10000),
    }
    bases = [{"id": "A", "max_credits": pick(None, None, 0, 500)}, {"id": "B"}]
    airports = [{"id": "C", "min_connection_minutes": pick(0, 60)}]
    return Instance.model_validate({"bases": bases, "airports": airports, "rules": rules, "costs": costs, "legs": legs})


def all_pairings(instance):
    """Each legal one, with its assessment."""
    legs = sorted(instance.legs, key=lambda leg: leg.departure)
    chains = [(leg,) for leg in legs if leg.origin in "AB"]
    for chain in chains:
        chains += [
            (*chain, leg) for leg in legs if leg.origin == chain[-1].destination and leg.departure >= chain[-1].arrival
        ]
    found = {}
    for chain in (chain for chain in chains if chain[0].origin == chain[-1].destination):
        ids = tuple(leg.id for leg in chain)
        for rides in product((False, True), repeat=len(ids)):
            pairing = Pairing(base=chain[0].origin, legs=ids, deadheads=tuple(np.compress(rides, ids).tolist()))
            found[pairing] = assess(instance, pairing)
    return {pairing: each for pairing, each in found.items() if not each.broken}


def optimum(instance, pairings):
    ids, cap = [leg.id for leg in instance.legs], instance.bases[0].max_credits
    cover = np.array([[name in p.legs and name not in p.deadheads for p in pairings] for name in ids], float)
    credits = [each.credits * (p.base == "A") for p, each in pairings.items()] + [0] * len(ids)
    rows = [LinearConstraint(np.hstack((cover.reshape(len(ids), -1), np.eye(len(ids)))), 1, 1)]
    rows += [] if cap is None else [LinearConstraint([credits], ub=cap)]
    costs = [each.cost for each in pairings.values()] + [instance.costs.uncovered] * len(ids)
    return milp(costs, constraints=rows, integrality=1, options={"mip_rel_gap": 0}).fun


def test_exact_pricing_finds_the_best_pairing_and_only_legal_ones():
    gainful = 0
    for seed in range(80):
        instance, rng = tiny(seed), np.random.default_rng(seed)
        schedule, legal = Schedule.of(instance), all_pairings(instance)
        prices, rates = rng.uniform(-50, 500, schedule.legs), rng.choice([1.0, 1.5], 2)
        net = {
            chain: each.cost + (rates["AB".index(p.base)] - 1) * each.credits - sum(prices[k] for k in chain if k < 10)
            for chain, (p, each) in zip(to_chains(schedule, legal), legal.items(), strict=True)
        }
        found = PairingSearch(schedule)(np.arange(10), prices, rates, 0.0, PRICING.levels[-1], lambda: False)
        chains = [tuple(part.tolist()) for part in np.split(found.chains.tasks, found.chains.first[1:-1]) if len(part)]
        best = min([0, *net.values()])
        assert found.bound == pytest.approx(best) == min([0, *(net[chain] for chain in chains)]), seed
        own = figures(schedule, Paths.of(chains))
        assert own.cost == pytest.approx([assess(instance, p).cost for p in to_pairings(schedule, chains)]), seed
        gainful += best < 0
    assert gainful > 40


@pytest.mark.parametrize("settings", [{"exact": True}, {}, {"lp": "first-order"}])
def test_plans_are_legal_and_bounds_true(settings):
    optimal = 0
    for seed in range(25):
        instance = tiny(seed)
        best = optimum(instance, all_pairings(instance))
        result = colgen.solve(instance, method=METHODS[seed % 5], iterations=300, settings=settings, threads=1)
        plan = result.solution
        assert colgen.check(instance, plan).broken == result.setbacks == (), seed
        assert plan.bound <= best + 1e-6 <= plan.objective.value + 2e-6, seed
        optimal += plan.objective.value == pytest.approx(best)
    assert optimal >= (25 if "exact" in settings else 22)


@pytest.fixture(scope="module")
def week():
    return generate(1, legs=480, days=8)


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_week_ends_near_its_bound(week, method):
    plan = colgen.solve(week, method=method, iterations=400, threads=1).solution
    verdict = colgen.check(week, plan)
    assert verdict.legal and verdict.complete
    assert 0.97 * verdict.cost < plan.bound <= verdict.cost


def test_a_seeded_run_repeats_on_two_threads(week):
    one, other = (colgen.solve(week, iterations=250, threads=2, seed=3) for _ in range(2))
    assert one.solution == other.solution and one.statistics.iterations == 250


def test_a_hurried_dive_or_a_cut_one_still_beats_the_greedy_plan(week, monkeypatch):
    cut = colgen.solve(week, iterations=24, threads=1)
    monkeypatch.setattr(rounding, "ROUNDING_DIVE", ROUNDING_DIVE._replace(share=ROUNDING_DIVE.most_share))
    hurried = colgen.solve(week, method="cg", settings={"neighbourhoods": 0})
    for result in (cut, hurried):
        assert colgen.check(week, result).legal and result.solution.objective.value < 0.9 * result.stages[0].value


def test_a_dive_ends_although_every_cap_binds(week):
    capped = week.replace(bases=tuple(base.replace(max_credits=14_000) for base in week.bases))
    result = colgen.solve(capped, method="cg", settings={"neighbourhoods": 0})
    assert colgen.check(capped, result).legal
    assert result.statistics.log[-1].incumbent < 0.4 * result.statistics.log[0].incumbent


def test_windows_over_shares_improve_a_large_schedule(week, monkeypatch):
    monkeypatch.setattr(search, "NEIGHBOURHOOD", NEIGHBOURHOOD._replace(window_rows=400))
    result = colgen.solve(week, method="cg", settings={"window_passes": 2}, threads=2)
    verdict = colgen.check(week, result)
    assert [stage.name for stage in result.stages] == ["greedy", "windows"]
    assert verdict.legal and verdict.complete and verdict.cost < 0.9 * result.stages[0].value


@pytest.mark.parametrize("error", [MemoryError, BrokenPromise])
def test_a_setback_keeps_the_best_plan(week, monkeypatch, error):
    def fail(*_):
        raise error("on purpose")

    monkeypatch.setattr(Part, "solve", fail)
    result = colgen.solve(week, iterations=400, threads=1)
    assert result.setbacks and result.solution.objective.value < 0.85 * result.stages[0].value


def test_a_start_is_kept_unless_it_is_beaten(week):
    good = colgen.solve(week, iterations=300, threads=1).solution
    again = colgen.solve(week, iterations=1, start=good, threads=1).solution
    assert again.objective.value <= good.objective.value < colgen.solve(week, iterations=1).solution.objective.value


def test_a_leg_that_no_pairing_reaches_is_uncovered_with_its_reason():
    instance = generate(0, legs=20, days=2)
    island = instance.legs[5].replace(id="far", origin="X", destination="Y")
    result = colgen.solve(instance.replace(legs=(*instance.legs, island)), iterations=50)
    assert (result.solution.status, result.solution.uncovered) == ("partial", ("far",))
    assert [reason[:8] for reason in result.impossible] == ["leg far:"]
