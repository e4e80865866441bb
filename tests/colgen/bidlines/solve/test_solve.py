import json
import os
import signal
import subprocess
import sys
from functools import cache

import numpy as np
import pytest
import tiny
from scipy.optimize import linprog

import colgen
from colgen.bidlines.arrays.month import to_month
from colgen.bidlines.arrays.objective import make_objective
from colgen.bidlines.solve.run import RosterRun
from colgen.core.control import Control
from colgen.core.options import Options
from colgen.settings import Settings

OBJECTIVES = ("quadratic", "step", "truncated")
ENGINE_METHODS = ("cg", "dca", "mpdca", "bdca")


@cache
def small_months():
    """Months that have a complete roster, each with all of them; and months that have none."""
    months = [(i := tiny.random_instance(seed, pairings=7), list(tiny.rosters(i))) for seed in range(80)]
    return [month for month in months if month[1]][:20], [instance for instance, found in months if not found][:15]


def full_lp(instance, table):
    lines = [(k, line) for k, member in enumerate(instance.crew) for line in tiny.legal_lines(instance, member)]
    rows = [[p.id in line.pairings for _, line in lines] for p in instance.pairings]
    rows += [[k == member for k, _ in lines] for member in range(len(instance.crew))]
    return linprog([table[line.credits, line.days_off] for _, line in lines], A_eq=rows, b_eq=np.ones(len(rows))).fun


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_every_method_run_to_the_end_gives_the_lp_of_full_enumeration(objective):
    for seed, (instance, _) in enumerate(small_months()[0]):
        run = RosterRun(instance, Control(), Options(objective=objective, seed=seed), 1)
        run.tabu(run.control, 1)
        run.set_targets()
        expected = full_lp(instance, run.objective.table)
        assert run.bound * len(instance.crew) <= expected + 1e-9
        for method in ENGINE_METHODS:
            outcome = run.branch_and_price(run.control, method, Settings(exact=True, root_only=True), 1)
            assert outcome.statistics.root_value == pytest.approx(expected, abs=1e-5), (seed, method)
            assert outcome.bound == pytest.approx(expected, abs=1e-5), (seed, method)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("method", ["auto", "tabu", *ENGINE_METHODS])
def test_rosters_are_legal_and_bounds_are_true(method, objective):
    for seed, (instance, rosters) in enumerate(small_months()[0]):
        result = colgen.solve(instance, method=method, objective=objective, seed=seed, iterations=300)
        solution, verdict = result.solution, colgen.check(instance, result)
        assert verdict.legal
        if method == "tabu" and not verdict.complete:
            continue
        assert verdict.complete, seed
        table = make_objective(objective, to_month(instance), solution.objective.targets.days_off).table
        optimum = min(np.mean([table[line.credits, line.days_off] for line in roster]) for roster in rosters)
        assert solution.bound <= optimum + 1e-9 <= solution.objective.value + 2e-9
        assert solution.status == "feasible" or solution.objective.value == pytest.approx(optimum, abs=2e-5)


@pytest.mark.parametrize("method", ["auto", "mpdca"])
def test_a_month_without_a_complete_roster_gets_a_legal_partial_one_or_none(method):
    results = [(i, colgen.solve(i, method=method, iterations=200)) for i in small_months()[1]]
    for instance, result in results:
        if result.solution is not None:
            assert result.solution.status == "partial"
            assert colgen.check(instance, result).legal
    assert sum(bool(result.impossible) for _, result in results) > len(results) / 2


@pytest.mark.parametrize("method", ["auto", "tabu", "cg", "mpdca"])
def test_a_seed_and_a_budget_fix_the_roster_whatever_the_threads(method):
    instance = colgen.generate("bidlines", pairings=60, seed=3)
    first, second = (colgen.solve(instance, method=method, seed=5, iterations=2000, threads=t) for t in (1, 2))
    assert first.solution == second.solution


@pytest.mark.parametrize(("method", "stage"), [("auto", "local search"), ("cg", "cg"), ("mpdca", "mpdca")])
def test_ctrl_c_returns_the_best_roster(method, stage):
    def interrupt(progress):
        if progress.stage == stage:
            signal.raise_signal(signal.SIGINT)

    instance = colgen.generate("bidlines", pairings=300, seed=1)
    result = colgen.solve(instance, method=method, progress=interrupt)
    assert result.stopped == "interrupted"
    assert colgen.check(instance, result).complete


def test_a_time_limit_returns_the_best_roster():
    instance = colgen.generate("bidlines", pairings=1500, seed=1)
    result = colgen.solve(instance, method="cg", time_limit=1.5, iterations=100)
    assert result.stopped == "time limit"
    assert colgen.check(instance, result).legal


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_the_command_writes_its_roster_on_ctrl_c(tmp_path):
    colgen.write(instance := colgen.generate("bidlines", pairings=800, seed=2), tmp_path / "month.json")
    command = [sys.executable, "-m", "colgen", "solve", "month.json", "--out", "roster.json"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if "local search" in line)
        process.send_signal(signal.SIGINT)
        summary, _ = process.communicate()
    assert process.returncode == 0
    assert "interrupted" in summary
    assert colgen.check(instance, json.loads((tmp_path / "roster.json").read_text())).complete


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "simplex"}, "unknown method 'simplex'"),
        ({"objective": "fair"}, "unknown objective 'fair'"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"time_limit": -1}, "time limit"),
        ({"seed": -1}, "seed"),
        ({"iterations": 0}, "iterations"),
        ({"threads": 1.5}, "threads"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(colgen.InputError, match=message):
        colgen.solve(colgen.generate("bidlines", pairings=5), **options)


@pytest.mark.parametrize("method", ["cg", "mpdca"])
def test_the_exact_tree_proves_the_best_roster(method):
    for seed in range(20):
        instance = tiny.random_instance(seed, pairings=9, days=12)
        result = colgen.solve(instance, method=method, iterations=1, settings={"exact": True, "mip_nodes": 0})
        if rosters := list(tiny.rosters(instance)):
            table = make_objective("quadratic", to_month(instance), result.solution.objective.targets.days_off).table
            optimum = min(np.mean([table[line.credits, line.days_off] for line in roster]) for roster in rosters)
            assert (result.solution.status, result.solution.objective.value) == (
                "optimal",
                pytest.approx(optimum, abs=1e-5),
            )
        else:
            assert result.impossible
