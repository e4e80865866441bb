"""Local search for `auto`: runs the plan's annealing cycles on threads, in rounds short enough to watch the clock."""

import math
import time
from bisect import bisect_left
from collections.abc import Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import OPEN, Ints, Month
from colgen.bidlines.arrays.objective import Objective, no_points
from colgen.bidlines.heuristics.anneal import Outcome, Segment
from colgen.bidlines.heuristics.bid_scores import to_bid_scores
from colgen.bidlines.heuristics.energy import better
from colgen.bidlines.heuristics.lines import trim
from colgen.bidlines.heuristics.params import COVER, REPORT_SECONDS, SCHEDULE
from colgen.bidlines.heuristics.plan import Cycle, Plan
from colgen.bidlines.heuristics.points_plan import PointsPlan
from colgen.bidlines.heuristics.tabu_search import tabu
from colgen.core.control import Control
from colgen.kernels.annealing import temperature_at
from colgen.kernels.rng import new_rng


class Effort(NamedTuple):
    """What a search may spend. With `moves`, the result depends on neither `threads` nor a clock that has time left."""

    control: Control
    seed: int
    threads: int = 2
    moves: int | None = None


def improve(
    month: Month, owner: Ints, effort: Effort, objective: Objective | None = None, floor: float | None = None
) -> Ints:
    """Returns a roster at least as good as `owner`, which may have open pairings and lines under the minimum.

    It minimises, in this order, the credits missing from lines under the minimum, uncovered credits, the `objective`
    if there is one, and inequity. It ends when the effort is spent, when progress ends, or when a complete roster
    reaches the objective's `floor` or, with no objective, the arithmetic floor of inequity.
    """
    if objective is None or objective.points is None:
        return run_plan(Plan(month, trim(month, owner), objective, floor), effort)
    return run_plan(PointsPlan(month, trim(month, owner), to_bid_scores(month, objective.points), floor), effort)


def run_plan(plan: Plan, effort: Effort) -> Ints:
    """Runs the plan's cycles until it ends, and returns its best roster."""
    with ThreadPoolExecutor(effort.threads) as pool:
        _Annealer(plan, effort, pool).run()
    return plan.best


def warm_up(month: Month, points: bool) -> None:
    """Compiles every kernel, or loads it from the cache. Without `points`, it leaves out those of bids and repair."""
    owner = tabu(month, Control(0.0), seed=0).owner
    plans = [Plan(month, owner, None, None)]
    if points:
        plans.append(PointsPlan(month, owner, to_bid_scores(month, no_points(month)), None))
    for plan in plans:
        better(_trial(plan, 0).best_score, plan.score)


def measure_pace(month: Month, moves: int) -> float:
    """The moves a second that one thread makes on this month, timed over so many. The kernels must be loaded."""
    plan = Plan(month, tabu(month, Control(), seed=0, iterations=0).owner, None, None)
    started = time.perf_counter()
    _trial(plan, moves)
    return moves / (time.perf_counter() - started)


def _trial(plan: Plan, moves: int) -> Outcome:
    """One segment of the plan's first cycle, on all the lines."""
    segment = _segment(plan.cycle(plan.leader()), np.arange(len(plan.month.group)), (0.0, 1.0), moves)
    return plan.anneal(plan.best, segment, new_rng(np.random.default_rng(0)))


class _Annealer:
    """Runs `streams` segments at a time: whole cycles side by side or, on a large month, the parts of one cycle."""

    def __init__(self, plan: Plan, effort: Effort, pool: Executor) -> None:
        self._plan, self._control, self._generator = plan, effort.control, np.random.default_rng(effort.seed)
        self._map = pool.map if effort.threads > 1 else map
        self._streams = effort.threads if effort.moves is None else 2
        self._budget = math.inf if effort.moves is None else effort.moves
        self._reported, self._crew = -math.inf, len(plan.month.group)
        self._parts = min(self._streams, max(1, self._crew // SCHEDULE.lines_per_part)) if plan.divisible else 1
        self._round = max(SCHEDULE.least_moves, SCHEDULE.round_work // (len(plan.best) // self._crew + 3))

    def run(self) -> None:
        plan = self._plan
        while not self._over() and not plan.stalled and len(plan.best) > 0:
            if plan.covers:
                cycles = [plan.cover_cycle(stream) for stream in range(self._streams)]
                self._anneal(cycles, [plan.best] * self._streams, plan.length, most=COVER.budget_share)
            if self._parts > 1:
                self._run_in_turn()
            else:
                self._run_side_by_side()
            plan.generation += 1

    def _run_in_turn(self) -> None:
        plan = self._plan
        self._anneal([plan.cycle(plan.leader())], [plan.best], plan.length, self._parts)
        for target in plan.challengers()[:1]:
            self._anneal([plan.cycle(target)], [plan.best], int(SCHEDULE.challenger_share * plan.length), self._parts)

    def _run_side_by_side(self) -> None:
        plan, width = self._plan, max(2, self._streams)
        starts = plan.starts(width)
        if self._crew <= SCHEDULE.few_lines and plan.complete:
            empty, share = np.full_like(plan.best, OPEN), SCHEDULE.restart_share
            (fresh,) = self._anneal([plan.cover_cycle()], [empty], int(share * plan.length), most=share)
            starts[-1] = fresh if self._is_complete(fresh) else plan.best
        targets = ([plan.leader(), *plan.challengers()] * width)[:width]
        self._anneal([plan.cycle(target) for target in targets], starts, plan.length)

    def _is_complete(self, owner: Ints) -> bool:
        return OPEN not in owner and self._plan.rate(owner).shortfall == 0

    def _over(self) -> bool:
        return self._control.expired or self._plan.moves >= self._budget or self._plan.solved

    def _anneal(
        self, cycles: list[Cycle], owners: list[Ints], length: int, parts: int = 1, most: float = 1.0
    ) -> list[Ints]:
        """Runs cycles side by side, each on `parts` threads, and returns the rosters that they end on.

        They are shortened to the share `most` of the time or moves left. Covering ends at a complete roster.
        """
        plan, control = self._plan, self._control
        length = max(1, int(min(length, most * (self._budget - plan.moves) / len(cycles))))
        started = control.elapsed
        seconds = max(1e-9, SCHEDULE.time_share * most * control.remaining) if self._budget == math.inf else math.inf
        done = pace = 0.0
        while done < 1 and not self._over() and not (cycles[0].target is None and any(map(self._is_complete, owners))):
            share = min(self._round * parts / length, 1 / (SCHEDULE.least_rounds * parts))
            until = min(1.0, max(done + share, (control.elapsed - started + pace) / seconds))
            moves, before = math.ceil(min(share, until - done) * length / parts), control.elapsed
            owners = self._run_round(cycles, owners, parts, (done, until), moves)
            done, pace = until, control.elapsed - before
            self._report()
        return owners

    def _run_round(
        self, cycles: list[Cycle], owners: list[Ints], parts: int, span: tuple[float, float], moves: int
    ) -> list[Ints]:
        """Advances each cycle between two points from 0 to 1, with its lines dealt at random into disjoint parts."""
        plan = self._plan
        jobs = [
            (owner, _segment(cycle, crew, span, moves), new_rng(self._generator))
            for cycle, owner in zip(cycles, owners, strict=True)
            for crew in np.array_split(self._generator.permutation(self._crew), parts)
        ]
        outcomes = list(self._map(lambda job: plan.anneal(*job), jobs))
        plan.moves += moves * len(jobs)
        merged = []
        for index, (cycle, owner) in enumerate(zip(cycles, owners, strict=True)):
            own = outcomes[index * parts : (index + 1) * parts]
            merged.append(_merge(owner, (outcome.last for outcome in own)))
            # In a first round the best may be the starting roster, which must not count as the target's result.
            if span[0] > 0 or better(own[0].best_score, plan.score):
                best = _merge(owner, (outcome.best for outcome in own))
                plan.offer(best, plan.rate(best), cycle.target)
        return merged

    def _report(self) -> None:
        plan, control = self._plan, self._control
        if control.elapsed >= self._reported + REPORT_SECONDS:
            self._reported, opened = control.elapsed, np.count_nonzero(plan.best == OPEN)
            detail = f"{plan.moves:,} moves" + (f", {opened} open" if opened else "")
            control.report(plan.stage_name, plan.value, detail=detail)


def _segment(cycle: Cycle, crew: Ints, span: tuple[float, float], moves: int) -> Segment:
    """The part of a cycle between two points from 0 to 1, in the stage that holds their middle."""
    starts = list(accumulate((stage.share for stage in cycle.stages[:-1]), initial=0.0))
    index = bisect_left(starts[1:], sum(span) / 2)
    stage, begins = cycle.stages[index], starts[index]
    spent = (min(1.0, max(0.0, point - begins) / stage.share) for point in span)
    hot, cold = (temperature_at(stage.hot, stage.cold, share) for share in spent)
    return Segment(stage.energy, crew, cycle.target is None, hot, cold, moves, stage.contenders, stage.settings)


def _merge(start: Ints, variants: Iterable[Ints]) -> Ints:
    """Joins the changes that were made to disjoint sets of lines."""
    merged = start
    for variant in variants:
        merged = np.where(variant != start, variant, merged)
    return merged
