"""When not everything can be covered: the legal roster with the fewest uncovered credits, and a bound on them."""

from dataclasses import replace

import numpy as np

from colgen.bidlines.arrays.objective import points_objective
from colgen.bidlines.arrays.points import no_points
from colgen.bidlines.pricing.formulation import split_lines, to_roster
from colgen.bidlines.solve.run import RosterRun
from colgen.core.control import Control
from colgen.engine import Column, Priced, Problem, Request
from colgen.engine.search import BranchAndPrice
from colgen.settings import Settings

_SEARCH_SECONDS, _ENGINE_SECONDS = (
    5.0,
    8.0,
)  # for up to 1,000 pairings: an impossible month must not take the whole limit
_NEAR = 0.005  # of the uncovered credits
_ASCENT_ROUNDS = 150


def cover_what_can_be(
    run: RosterRun, settings: Settings, iterations: int | None, searched: bool = False, engine: bool = True
) -> None:
    """Local search, unless it has `searched`, then the engine. With `iterations`, no choice depends on the clock."""
    month, control, size = run.month, run.control, max(1.0, len(run.month.start) / 1000)
    moves = None if iterations is None else 100 * iterations

    def part(seconds: float, share: float) -> Control:
        return control.within(min(size * seconds, share * control.remaining)) if iterations is None else control

    room = np.maximum(month.max_credits - month.base_credits, 0).sum(dtype=float)
    run.uncovered_bound = max(0, int(month.credits.sum() - room))
    if not searched:
        run.local_search(part(_SEARCH_SECONDS, 0.45), moves)
    if engine and run.legal and run.uncovered - run.uncovered_bound > _NEAR * run.uncovered and not control.expired:
        budget = settings.max_iterations if iterations is None else 20 + iterations // 100
        settings = replace(settings, max_iterations=budget, ascent_rounds=settings.ascent_rounds or _ASCENT_ROUNDS)
        with run.stage("open time"):
            improved = _run_engine(run, part(_ENGINE_SECONDS, 0.85), settings)
        if improved:
            run.local_search(part(_SEARCH_SECONDS / 3, 1.0), moves)


def _run_engine(run: RosterRun, control: Control, settings: Settings) -> bool:
    """A line costs minus the credits that it flies, and a pairing is flown at most once."""
    month, total = run.month, int(run.month.credits.sum())
    credits, crew = month.credits.tolist(), np.bincount(month.group)

    def line(pairings: tuple[int, ...], group: int) -> Column:
        return Column(-float(sum(map(credits.__getitem__, pairings))), pairings, group)

    with run.pricer(points_objective("open time", month, run.best, no_points(month)), run.threads) as pricer:

        def price(request: Request) -> Priced:
            columns, bounds = pricer.price(replace(request, duals=request.duals + month.credits))
            return Priced([line(column.rows, column.group) for column in columns], bounds)

        problem = Problem(
            price,
            lower=-np.inf,
            upper=np.ones(len(credits)),
            groups=np.column_stack((crew, crew)),
            levels=pricer.levels,
            start=list(map(line, (tuple(own.tolist()) for own in split_lines(month, run.best)), month.group.tolist())),
            duals=-month.credits / 2,
            bound=run.uncovered_bound - total,
            cost_step=1,
            penalty=max(1.0, month.credits.mean() / 10),
            resolution=_NEAR * run.uncovered,
        )
        outcome = BranchAndPrice(
            problem, "cg", replace(settings, stall_gain=0.0), control, lambda row: control.report("open time")
        ).run()
    run.uncovered_bound = round(total + outcome.bound)
    improved = outcome.columns is not None and total + outcome.value < run.uncovered
    if outcome.columns is not None and improved:
        run.best = to_roster(month, outcome.columns)
    return improved
