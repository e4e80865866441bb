"""Solves a month with the chosen method, base by base."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from colgen.bidlines import search
from colgen.bidlines.application import METHODS, OBJECTIVES, default_objective
from colgen.bidlines.auto import run_auto
from colgen.bidlines.bases import split_bases
from colgen.bidlines.model import Instance
from colgen.bidlines.month import Ints, line_totals, to_month
from colgen.bidlines.open_time import cover_what_can_be
from colgen.bidlines.points import bid_points, regrouped
from colgen.bidlines.repairing import Locks, changes, parse_locks, starting_point
from colgen.bidlines.results import merged_stages, merged_statistics, proven_impossible, to_solution
from colgen.bidlines.run import Run
from colgen.bidlines.screen import impossible
from colgen.bidlines.solution import Roster
from colgen.bidlines.warmup import warm_up
from colgen.control import Control, Progress
from colgen.engine.problem import Method
from colgen.errors import InputError
from colgen.options import Options, choice
from colgen.results import Result, Stage
from colgen.settings import Settings


class Start(NamedTuple):
    """A tabu roster of each base for several runs to share, with the time that it took and figures about it."""

    owners: list[Ints]
    seconds: float
    figures: dict[str, Any]


def make_start(
    instance: Instance,
    seed: int,
    iterations: int | None,
    time_limit: float | None,
    progress: Callable[[Progress], None],
) -> Start:
    """Over several bases, counts and times add up, and the first legal rosters' deviations are the largest."""
    warm_up(False, False, lambda: Control(None, progress).report("compile"))
    control, months = Control(time_limit, progress), [to_month(base) for base in split_bases(instance).values()]
    with control.catching_ctrl_c():
        results = [search.tabu(month, control, seed, iterations) for month in months]
    if control.interrupted:
        raise KeyboardInterrupt
    columns = dict(zip(search.TabuResult._fields, zip(*results, strict=True), strict=True))
    owners = list(columns.pop("owner"))
    figures: dict[str, Any] = {
        name: None if None in values else max(values) if name.endswith("_sd") else sum(values)
        for name, values in columns.items()
    }
    for name, totals in zip(("credits", "days_off"), np.hstack(list(map(line_totals, months, owners))), strict=True):
        figures |= {f"{name}_min": int(totals.min()), f"{name}_max": int(totals.max()), f"{name}_sd": totals.std()}
    return Start(owners, control.elapsed, figures)


def solve(
    instance: Instance,
    options: Options,
    progress: Callable[[Progress], None] | None = None,
    *,
    start: Start | None = None,
    roster: Roster | None = None,
    lock: Sequence[str] = (),
) -> Result:
    """With a `roster`, repairs it, keeping the lines and assignments that `lock` names."""
    method, objective = options.method, default_objective(instance) if options.objective is None else options.objective
    choice("method", method, METHODS)
    choice("objective", objective, OBJECTIVES)
    if roster is not None and method != "auto":
        raise InputError(f"a starting roster is repaired by the method auto, not by {method}")
    repair = None if roster is None else (roster, parse_locks(instance, roster, lock))
    warm_up(
        method != "tabu" and roster is None,
        objective == "bids" or roster is not None,
        lambda: Control(None, progress).report("compile"),
    )
    control, bases = Control(options.seconds, progress), split_bases(instance)
    plan = _Plan(method, objective, options.settings, options.iterations, repair)
    with control.catching_ctrl_c():
        runs = {name: plan.new_run(base, control, options.seed, options.cores) for name, base in bases.items()}
        if start is not None:
            control.charge(start.seconds)
        for run, owner in zip(runs.values(), [] if start is None else start.owners, strict=False):
            run.owner = owner
            run.set_targets(objective, plan.settings.step_levels)
        reasons = tuple(impossible(instance))
        capped = plan.solve_bases(bases, runs, control, bool(reasons))
        reasons = reasons or proven_impossible(runs)
        solution = to_solution(instance, bases, runs, objective, plan.settings.step_levels)
        shared = () if start is None else (Stage("tabu", start.seconds, None),)
        return Result(
            solution=solution,
            method=method,
            seconds=control.elapsed,
            stopped="interrupted" if control.interrupted else "time limit" if capped else "finished",
            stages=(*shared, *merged_stages(runs)),
            impossible=reasons,
            statistics=merged_statistics(runs),
            changes=None if roster is None or solution is None else tuple(changes(roster, solution)),
        )


class _Plan(NamedTuple):
    method: str
    objective: str
    settings: Settings
    iterations: int | None
    repair: tuple[Roster, Locks] | None

    def new_run(self, base: Instance, control: Control, seed: int, threads: int) -> Run:
        month = to_month(base)
        bids = bid_points(base, month) if self.objective == "bids" else None
        run = Run(
            month if bids is None else regrouped(month, bids), control, seed, threads, bids, base.equity.days_off_target
        )
        if self.repair is not None:  # Here, so that a bad lock in any base is refused before the work begins.
            run.month, run.owner, run.kept = starting_point(base, month, *self.repair)
        return run

    def solve_bases(self, bases: dict[str, Instance], runs: dict[str, Run], control: Control, doomed: bool) -> bool:
        """Quick bases go first, and each may use its share of the time left. Says whether any ran out of it."""
        waiting, capped = sorted(runs, key=lambda name: (runs[name].has_bids, len(runs[name].owner))), False
        for name in waiting if len(runs) > 1 and self.repair is None else ():
            if runs[name].objective is None:  # A first roster for each, in case the run ends early.
                runs[name].tabu(control if self.iterations else control.within(0.1 * control.remaining / len(runs)), 0)
        while waiting:
            share = (len(runs[waiting[0]].owner) + 1) / sum(len(runs[name].owner) + 1 for name in waiting)
            name, began = waiting.pop(0), control.elapsed
            run = runs[name]
            run.control = control.within(share * control.remaining)
            self._solve_base(run, doomed and (len(runs) == 1 or bool(impossible(bases[name]))))
            # Stages plan their work to end a little before the limit.
            capped |= run.control.remaining < 0.05 * (control.elapsed - began) and not run.optimal
        return capped

    def _solve_base(self, run: Run, doomed: bool) -> None:
        if run.kept is not None:
            with run.stage("repair"):
                moves = None if self.iterations is None else 100 * self.iterations
                run.owner = search.repair(
                    run.month,
                    run.owner,
                    run.kept,
                    run.control,
                    run.seed,
                    threads=run.threads,
                    moves=moves,
                    short=doomed,
                )
        elif doomed:
            cover_what_can_be(run, self.settings, self.iterations, engine=self.method != "tabu")
        elif self.method == "auto":
            run_auto(run, self.objective, self.settings, self.iterations)
        else:
            if run.objective is None:
                run.tabu(run.control, self.iterations)
                run.set_targets(self.objective, self.settings.step_levels)
            if self.method != "tabu" and not run.control.expired:
                with run.stage(self.method):
                    run.accept(run.branch_and_price(run.control, cast(Method, self.method), self.settings, run.threads))
