"""The method auto: ruin and recreate, set partitioning over the routes that it has seen, and a proof where it can."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import replace
from itertools import count

import numpy as np

from colgen.control import Control
from colgen.engine import Column
from colgen.engine.incumbent import Incumbent
from colgen.engine.mip import branch_and_cut
from colgen.engine.node import Node
from colgen.engine.pool import Pool
from colgen.options import Options
from colgen.routing.columns import Formulation
from colgen.routing.pricing import Effort, prices_every_route
from colgen.routing.run import Run
from colgen.routing.search.seen import best_seen
from colgen.routing.team import Team

P = dict(rounds=600, seen=30000, mip=3000, proof=0.4, part=0.12, fresh=2, opening=0.3)
_LARGE = 600  # tasks, from which there is time for one cooling only
_SMALL = 40  # tasks, up to which a proof of optimality is likely
_COUNTED = {"nodes": 200, "iterations": 300, "labels": 300_000}  # the limits that replace time under a budget of rounds


def run_auto(run: Run, options: Options) -> None:
    with ThreadPoolExecutor(options.cores) as executor:
        with run.stage("insertion"):
            team = Team(run, options.seed, options.cores, executor)
        if len(run.work.tasks.penalty) > _LARGE:
            with run.stage("search"):
                team.cool_by_regions(run.control, options.iterations)
        elif options.iterations is None:
            _Auto(run, team, options).until_the_limit()
        else:
            _Auto(run, team, options).counted(options.iterations)


class _Auto:
    def __init__(self, run: Run, team: Team, options: Options) -> None:
        self._run, self._team, self._options, self._priced = run, team, options, list[Column]()
        self._tasks = len(run.work.tasks.penalty)
        self._rounds = P["rounds"] * self._tasks

    @property
    def _done(self) -> bool:
        return self._run.closed or self._run.control.expired

    def counted(self, rounds: int) -> None:
        """Nothing here depends on the clock."""
        with self._run.stage("search"):
            self._team.cool(self._run.control, rounds, afresh=True)
        self._prove(self._run.control, counted=True)
        self._partition(self._run.control, _COUNTED["nodes"])

    def until_the_limit(self) -> None:
        control, seconds = self._run.control, self._run.control.remaining
        self._cool(0.1 * seconds, True)
        if self._tasks > _SMALL:
            while not self._done and control.remaining > (1 - P["opening"]) * seconds:
                self._cool(0.1 * seconds, True)
        with self._team.in_background(self._rounds):
            self._prove(control.within((0.8 if self._tasks <= _SMALL else P["proof"]) * seconds), counted=False)
        for turn in count():
            with self._team.in_background(self._rounds) if not self._done else nullcontext():
                self._partition(control.within(P["part"] * seconds), None)
            if self._done:
                return
            self._cool(0.1 * seconds, turn % P["fresh"] == 1)

    def _cool(self, seconds: float, afresh: bool) -> None:
        """A cooling of the usual length if the pace so far allows, and else one that fits the time."""
        run = self._run
        with run.stage("search"):
            seconds = min(seconds, self._rounds * self._team.pace(), run.control.remaining)
            self._team.cool(run.control.within(seconds), None, afresh)

    def _seen(self, form: Formulation, most: int) -> list[Column]:
        routes = (
            route for member in self._team.members for route in best_seen(member.seen, most // len(self._team.members))
        )
        return [Column(cost, stops, int(form.group_of[shift])) for shift, cost, stops in routes]

    def _prove(self, control: Control, counted: bool) -> None:
        run, small = self._run, self._tasks <= _SMALL
        if self._done or not prices_every_route(run.work):
            return
        settings = replace(self._options.settings, exact=True, neighbourhoods=0, mip_nodes=0)
        settings = replace(settings, root_only=settings.root_only or not small)
        effort = Effort(control, control.within(np.inf if small else 0.5 * control.remaining))
        if counted:
            settings = replace(settings, max_iterations=settings.max_iterations or _COUNTED["iterations"])
            effort = Effort(control, control, _COUNTED["labels"])
        with run.stage("proof"):
            form = run.formulation()
            columns = run.branch_and_price(form, self._seen(form, 10 * self._tasks), "cg", settings, effort)
            self._priced = [column for column in columns if column.group < len(form.members)]

    def _partition(self, control: Control, nodes: int | None) -> None:
        run = self._run
        if self._done:
            return
        with run.stage("partitioning"):
            form = run.formulation()
            problem = form.problem(
                run.tours, [*self._priced, *self._seen(form, P["seen"])], run.bound, run.near, Effort(control, control)
            )
            pool, best = Pool(problem), Incumbent(problem)
            pool.add(problem.start)
            best.offer(Node.root(problem), problem.start)
            chosen, b = branch_and_cut(pool, problem, best.cutoff, nodes, P["mip"], control)
            import os

            os.environ.get("V") and print(
                "SP",
                len(pool),
                run.instance.stated(best.value),
                run.instance.stated(b),
                run.instance.stated(sum(c.cost for c in chosen)) if chosen else None,
                control.elapsed,
            )
            if chosen:
                run.offer(form.tours(chosen))
