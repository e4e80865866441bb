"""When not everything can be covered: the legal roster with the fewest uncovered credits, and a bound on them."""

from dataclasses import replace

import numpy as np

from colgen.bidlines.arrays.objective import no_points, points_objective
from colgen.bidlines.pricing.formulation import split_lines, to_roster
from colgen.bidlines.solve.params import OPEN_TIME, RUN
from colgen.bidlines.solve.run import RosterRun
from colgen.core.control import Control
from colgen.engine import Column, Columns, Priced, Problem, Request
from colgen.engine.search import BranchAndPrice
from colgen.settings import Settings, for_polishing
from dca import Paths


def cover_what_can_be(run: RosterRun, searched: bool = False) -> None:
    """Local search, unless it has `searched`, then the engine. With `iterations`, no choice depends on the clock."""
    month, control, settings, iterations = run.month, run.control, run.options.settings, run.options.iterations
    size = max(1.0, len(month.start) / OPEN_TIME.pairings)

    def part(work: float, share: float) -> Control:
        return control.within(min(size * work / run.pace, share * control.remaining)) if iterations is None else control

    room = np.maximum(month.max_credits - month.base_credits, 0).sum(dtype=float)
    run.uncovered_bound = max(0, int(month.credits.sum() - room))
    if not searched:
        run.local_search(part(*OPEN_TIME.search))
    near = run.uncovered - run.uncovered_bound <= OPEN_TIME.near * run.uncovered
    if run.options.method != "tabu" and run.legal and not near and not control.expired:
        budget = settings.max_iterations if iterations is None else RUN.engine_budget(iterations)
        rounds = settings.ascent_rounds or OPEN_TIME.ascent_rounds
        settings = replace(settings, max_iterations=budget, ascent_rounds=rounds, stall_gain=0.0)
        with run.stage("open time"):
            improved = _run_engine(run, part(*OPEN_TIME.engine), settings)
        if improved:
            run.local_search(part(*OPEN_TIME.polish))


def _run_engine(run: RosterRun, control: Control, settings: Settings) -> bool:
    """A line costs minus the credits that it flies, and a pairing is flown at most once."""
    month, total = run.month, int(run.month.credits.sum())
    credits, crew = month.credits.tolist(), np.bincount(month.group)

    def line(pairings: tuple[int, ...], group: int) -> Column:
        return Column(-float(sum(map(credits.__getitem__, pairings))), pairings, group)

    with run.pricer(points_objective(month, run.best, no_points(month)), run.threads) as pricer:

        def price(request: Request) -> Priced:
            columns, bounds = pricer.price(replace(request, duals=request.duals + month.credits))
            assert isinstance(columns, Columns)
            lines = Paths(np.asarray(columns.first), np.asarray(columns.rows))
            return Priced(replace(columns, costs=-lines.sums(month.credits)), bounds)

        problem = Problem(
            price,
            lower=-np.inf,
            upper=np.ones(len(credits)),
            groups=np.column_stack((crew, crew)),
            levels=pricer.levels,
            start=list(map(line, (tuple(own.tolist()) for own in split_lines(month, run.best)), month.group.tolist())),
            duals=-OPEN_TIME.first_dual * month.credits,
            bound=run.uncovered_bound - total,
            cost_step=1,
            penalty=max(1.0, month.credits.mean() / OPEN_TIME.penalty_divisor),
            resolution=OPEN_TIME.near * run.uncovered,
        )
        outcome = BranchAndPrice(
            problem, "cg", for_polishing(settings), control, lambda row: control.report("open time")
        ).run()
    run.uncovered_bound = round(total + outcome.bound)
    improved = outcome.columns is not None and total + outcome.value < run.uncovered
    if outcome.columns is not None and improved:
        run.best = to_roster(month, outcome.columns)
    return improved
