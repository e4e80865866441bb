"""What is left of a problem when most columns of a solution are kept, as a small problem of its own."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from colgen.core.control import Control
from colgen.core.precision import LARGEST_COST, Bound
from colgen.core.statistics import Statistics
from colgen.engine.batch import Batch, check_places
from colgen.engine.branching.node import Node
from colgen.engine.cutting.table import CutDuals
from colgen.engine.generation import ColumnGeneration
from colgen.engine.heuristics.dive import dive, plunge
from colgen.engine.heuristics.rounding import round_off, rounds
from colgen.engine.heuristics.selection import Guide
from colgen.engine.incumbent import Incumbent
from colgen.engine.master.lagrangian import Proof
from colgen.engine.mip.pool import best_combination
from colgen.engine.params import NEIGHBOURHOOD, REAGGREGATION
from colgen.engine.problem import Method, Problem
from colgen.engine.request import BARRED, Links, Priced, Request, pricers_bounds
from colgen.kernels.arrays import Floats, Longs
from colgen.settings import Settings
from dca import Partition


class Solved(NamedTuple):
    """What came of an aggregated part."""

    columns: Batch | None  # in place of its own, if any cost no more
    rows: Longs  # of the whole problem
    duals: Floats  # of those
    value: float  # of its LP
    size: tuple[int, int]  # the rows and columns of its master
    statistics: Statistics


class Part:
    """Has only the open rows, so its work does not grow with the whole problem. To the pricer the others are barred."""

    def __init__(self, whole: Problem, rest: Node, own: Batch, guide: Guide, links: Longs | None = None) -> None:
        """`rest` has the limits that the kept columns leave, and `own` are the others.

        The pairs of tasks in `links` stay together, and so share a row of the master.
        """
        self._whole, self._guide, self._own = whole, guide, own
        self._rows, self._row_of = np.flatnonzero(rest.open[: whole.rows]), np.full(whole.rows, -1)
        self._row_of[self._rows] = np.arange(len(self._rows))
        limits = np.column_stack((rest.lower, np.maximum(rest.upper, 0)))
        self._problem = Problem(
            self._price,
            lower=limits[self._rows, 0],
            upper=limits[self._rows, 1],
            groups=limits[whole.rows :].clip(0),
            levels=whole.levels,
            duals=guide.duals[self._rows].clip(-LARGEST_COST / 2, LARGEST_COST / 2),
            penalty=min(guide.penalty, LARGEST_COST / 2),
            resolution=whole.resolution,
            dual_limits=whole.dual_limits[self._rows],
        )
        # Another row than a task may be left with a limit of exactly 1.
        self._problem.is_task = self._problem.is_item = whole.is_task[self._rows]
        self._problem.branching = tuple(rule for rule in whole.branching if rule == "arcs")
        successor = np.full(len(self._rows), -1)
        if links is not None:
            successor[self._row_of[links[:, 0]]] = self._row_of[links[:, 1]]
        self._root = replace(Node.root(self._problem), pairs=Partition(successor))

    def solve(
        self, method: Method, settings: Settings, precision: float | None, control: Control
    ) -> tuple[Batch | None, Statistics]:
        """Other columns in place of its own, if a dive finds any. They may cost as much, or more."""
        root, (generation, best, own) = self._root, self._begin(method, settings, control)
        generation.precision = precision
        generation.statistics.nodes += 1
        if generation.master.rough:
            self._solve_roughly(generation, best, own)
        else:
            best.offer(root, own.columns())
            lp = generation.solve(-np.inf, best.limit)
            if lp is not None and lp.feasible:
                dive(generation, best, lp)
        return self._answer(best), generation.statistics

    def solve_aggregated(self, settings: Settings, precision: float | None, control: Control) -> Solved:
        """A few iterations and a quick dive. Given a `precision`, iterations until they stall, and a careful dive.

        Pricing begins at the guide's duals, since the master's are extreme.
        """
        generation, best, own = self._begin("cg", replace(settings, **REAGGREGATION.settings), control)
        cost, duals, generation.precision = float(own.cost.sum()), self._problem.duals, precision
        generation.price_around(duals, own)
        few = rounds(REAGGREGATION.rounds, REAGGREGATION.rounds, cost)
        lp = generation.solve(-np.inf, np.inf, until=few if precision is None else None)
        value, size = cost if lp is None else lp.value, (len(generation.master.rows), len(generation.master.columns))
        if lp is not None:
            duals = generation.duals(lp)[: len(duals)]
            if precision is None:
                plunge(generation, lp, cost)
            else:
                dive(generation, best, lp)
        return Solved(self._answer(best), self._rows, duals, value, size, generation.statistics)

    def _begin(self, method: Method, settings: Settings, control: Control) -> tuple[ColumnGeneration, Incumbent, Batch]:
        generation = ColumnGeneration(
            self._problem, method, settings, control, lambda lp: best.offer_if_whole(generation.node, lp)
        )
        best, own = Incumbent(generation.pool), self._own.renumbered(self._row_of)
        generation.pool.step = self._guide.step
        generation.pool.add(self._guide.columns.renumbered(self._row_of))
        generation.restart(self._root, own)
        return generation, best, own

    def _answer(self, best: Incumbent) -> Batch | None:
        return None if best.columns is None else Batch.listing(best.columns).renumbered(self._rows)

    def _solve_roughly(self, generation: ColumnGeneration, best: Incumbent, own: Batch) -> None:
        """Where the LP promises a gain that the dive does not find, a MIP over the best columns looks for it."""
        pool, root, cost = generation.pool, generation.node, float(own.cost.sum())
        count = NEIGHBOURHOOD.unguided_rounds if self._guide.ties is None else NEIGHBOURHOOD.rounds
        if (lp := generation.solve(-np.inf, np.inf, until=rounds(count, count, cost))) is None:
            return
        relaxation, cutoff = Proof(generation.duals(lp), Bound(lp.value - lp.error)), cost - 0.99 * pool.step
        round_off(generation, lp, cost)
        if (
            lp.value + lp.error < cutoff < best.value
            and root.rows <= NEIGHBOURHOOD.mip_rows
            and not generation.exhausted
        ):
            ranking = np.argsort(pool.reduced_costs(relaxation.prices), kind="stable")
            columns = np.union1d(ranking[: NEIGHBOURHOOD.mip_columns * root.rows], pool.add(own))
            with generation.statistics.timing_master():
                found = best_combination(pool, columns, cutoff, NEIGHBOURHOOD.mip_nodes, generation.control, relaxation)
            best.offer(root, found)

    def _price(self, request: Request) -> Priced:
        own, rows = request.links, np.append(self._rows, -1)
        links = Links(
            self._spread(rows[own.successor], -1),
            self._spread(own.enter, BARRED),
            self._spread(own.leave, BARRED),
            own.max_degree,
            rows[own.forbidden],
            np.column_stack((rows[own.excluded[:, 0]], own.excluded[:, 1])),
        )
        cuts = CutDuals(self._whole.no_cuts, np.empty(0))
        priced = self._whole.pricer(replace(request, duals=self._spread(request.duals, 0), links=links, cuts=cuts))
        bounds, batch = pricers_bounds(priced, self._whole.groups), Batch.of(priced.columns, "the pricer")
        check_places(batch, self._whole.rows, self._whole.groups)
        return Priced(batch.renumbered(self._row_of), bounds)  # type: ignore[arg-type]

    def _spread(self, values: Floats | Longs, elsewhere: int) -> Any:
        spread = np.full(self._whole.rows, elsewhere, values.dtype)
        spread[self._rows] = values
        return spread
