"""Bases, seeds and instances as jobs: through the functions, and through the command."""

import json
import os
from dataclasses import replace
from pathlib import Path

import jobs
import pytest
import samples

import colgen
from colgen.bidlines.solve import base_solve
from colgen.parallel.batch import best_result
from colgen.parallel.processes import Processes
from colgen.routing import Plan

QUICK = {"method": "tabu", "iterations": 300}


@pytest.fixture
def run(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    colgen.write(jobs.month(40, 50), "two.json")
    colgen.write(jobs.month(30), "one.json")
    return run


@pytest.fixture
def base_b_fails(monkeypatch):
    def solve_base(job, *arguments, real=base_solve.solve_base):
        return 1 / 0 if job.label == "base B" else real(job, *arguments)

    monkeypatch.setattr(base_solve, "solve_base", solve_base)


@pytest.mark.skipif(os.name != "posix", reason="kills a process")
def test_rosters_are_the_same_on_workers_even_if_one_is_killed(monkeypatch):
    month, pools, heard = jobs.month(230, 250, 240), [], []
    monkeypatch.setattr(Processes, "vacancy", lambda self: pools.append(self) or 1)

    def kill_once(progress):
        if not heard:
            for process in pools[0]._busy.values():
                process._popen.kill()
        heard.append(progress.detail.partition(",")[0])

    options = {"iterations": 300, "settings": {"max_iterations": 2}}
    result = colgen.solve(month, workers=2, progress=kill_once, **options)
    assert (result.solution, result.failures) == (colgen.solve(month, workers=1, **options).solution, ())
    assert {"base A", "base B", "base C"} <= set(heard)


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_returns_a_roster_for_every_base(workers):
    month = jobs.month(60, 70, 50)
    result = colgen.solve(month, method="tabu", iterations=10**12, workers=workers, progress=jobs.interrupter())
    assert (result.stopped, colgen.check(month, result).complete) == ("interrupted", True)


def test_bases_share_the_month_s_time_limit(monkeypatch):
    turns = []

    def solve_base(job, turn, progress, real=base_solve.solve_base):
        turns.append(turn)
        return real(job, turn, progress)

    monkeypatch.setattr(base_solve, "solve_base", solve_base)
    colgen.solve(jobs.month(39, 19, 39), time_limit=1000, workers=1, **QUICK)
    assert [turn.seconds for turn in turns] == pytest.approx([200, 500, 1000], rel=0.1)
    assert all(turn.spent + turn.seconds <= 1000.001 for turn in turns)


def test_an_error_in_the_caller_s_listener_is_raised():
    with pytest.raises(ZeroDivisionError):
        colgen.solve(jobs.month(40, 50), progress=lambda _: 1 / 0, iterations=300)


def test_several_seeds_keep_the_best():
    month = jobs.month(60)
    apart = [colgen.solve(month, seed=seed, **QUICK).solution for seed in range(3)]
    result = colgen.solve(month, seeds=range(3), **QUICK)
    assert result.solution.objective.value == min(solution.objective.value for solution in apart)
    assert result.solution.lines == apart[result.seed].lines
    assert colgen.check(month, result).legal


def test_a_bound_is_taken_over_only_for_the_same_targets():
    month, stated = colgen.read(samples.month()), samples.roster()["objective"]
    elsewhere = stated | {"value": 2.0, "targets": {"credits": 1168, "days_off": 9}}
    results = {
        0: samples.result(objective=elsewhere, bound=1.2),
        1: samples.result(bound=0.5),
        2: samples.result(objective=stated | {"value": 1.5}, bound=1.1),
        3: replace(samples.result(), solution=None),
    }
    best = best_result(month, results)
    assert (best.seed, best.solution.bound, best.solution.status) == (1, 1.1, "feasible")
    results[2] = samples.result(objective=stated | {"value": 1.5}, bound=1.25)
    assert best_result(month, results).solution.status == "optimal"


def test_a_maximised_value_keeps_the_highest_plan_and_the_lowest_bound():
    day = colgen.generate("routing", technicians=1, tasks=3).model_copy(update={"objective": "value"})
    plans = [Plan(status="feasible", objective={"value": v}, bound=b, routes=()) for v, b in ((5, 8), (7, 9))]
    best = best_result(day, {k: colgen.Result(plan, "auto", 1, "finished") for k, plan in enumerate(plans)})
    assert (best.seed, best.solution.bound) == (1, 8)


def test_the_partial_plan_that_leaves_out_fewest_compulsory_tasks_is_kept():
    day = colgen.generate("routing", technicians=1, tasks=3)
    day = day.replace(tasks=[task.replace(fixed={"technician": "E1", "day": 1}) for task in day.tasks])
    routes = [(), [{"technician": "E1", "visits": [{"task": day.tasks[0].id, "start": 600}]}]]
    plans = [Plan(status="partial", objective={"value": k}, routes=own) for k, own in enumerate(routes)]
    assert best_result(day, {k: colgen.Result(plan, "auto", 1, "finished") for k, plan in enumerate(plans)}).seed == 1


def test_ctrl_c_leaves_out_the_instances_that_have_not_begun():
    months = [jobs.month(40).model_copy(update={"name": name}) for name in "ab"]
    results = colgen.solve_many(months, workers=1, progress=jobs.interrupter(), iterations=300)
    assert [(name, result.stopped) for name, result in results.items()] == [("a", "interrupted")]


def test_instances_of_different_problems_go_to_one_folder(run):
    Path("bad.json").write_text("{")
    colgen.write(colgen.generate("routing", technicians=2, tasks=5), "day.json")
    code, out, err = run("solve two.json bad.json day.json --iterations 20 --seeds 0,1 --workers 2 --out all/")
    assert (code, sorted(os.listdir("all"))) == (2, ["day.solution.json", "two.solution.json"])
    assert "error: bad.json" in err and "two, seed 1: " in err and "gave the best plan" in out
    assert all(colgen.check(f"{name}.json", f"all/{name}.solution.json").legal for name in ("two", "day"))


def test_one_instance_may_go_to_a_folder_too(run):
    assert run("solve one.json --method tabu --out all/")[0] == 0
    assert colgen.check("one.json", "all/one.solution.json").complete


@pytest.mark.parametrize(
    "options", ["--out a.json", "--report a.html", "--start one.json", "--method mip", "--seeds x"]
)
def test_what_several_instances_cannot_take_is_refused(run, options):
    assert run(f"solve one.json two.json {options}")[:2] == (2, "")


def test_a_failed_base_keeps_the_other_bases_and_instances(run, base_b_fails):
    code, _, err = run("solve two.json one.json --method tabu --workers 1 --out all")
    assert (code, sorted(os.listdir("all"))) == (4, ["one.solution.json", "two.unfinished.json"])
    assert "error: two: base B: ZeroDivisionError: division by zero\n" in err and "Traceback" not in err
    lines = json.loads(Path("all/two.unfinished.json").read_text())["lines"]
    assert all(bool(line["pairings"]) == line["crew"].startswith("A") for line in lines)


def test_an_unfinished_roster_is_completed_by_a_repair(request, monkeypatch):
    month = jobs.month(40, 50)
    request.getfixturevalue("base_b_fails")
    unfinished = colgen.solve(month, workers=1, **QUICK).unfinished
    monkeypatch.undo()
    result = colgen.solve(month, start=unfinished, iterations=300)
    assert colgen.check(month, result).complete
    assert all(change.pairing.startswith("B") for change in result.changes)


def test_a_failed_run_does_not_end_a_comparison(run, base_b_fails):
    code, _, err = run("compare two.json one.json --methods tabu --iterations 50")
    assert (code, "error: two, tabu, quadratic, seed 0: ZeroDivisionError" in err) == (4, True)
    assert [record["instance"] for record in json.loads(Path("comparison.json").read_text())["runs"]] == ["one"]
