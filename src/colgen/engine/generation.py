"""The column-generation loop, which solves the LP of one node."""

from collections.abc import Callable, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from colgen.core.control import Control
from colgen.core.precision import Bound
from colgen.core.statistics import Statistics
from colgen.engine.aggregation import Plain, make_strategy
from colgen.engine.answers import DualsTooLarge, ask_pricer, checked_prices
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.column import Column
from colgen.engine.cutting.table import CutDuals
from colgen.engine.master.first_order import FirstOrderMaster
from colgen.engine.master.highs_master import Basis, HighsMaster
from colgen.engine.master.lagrangian import Proof, lagrangian_bound, lowered_duals
from colgen.engine.master.lp import LpSolution, Master, Unbounded
from colgen.engine.master.penalty import Penalty
from colgen.engine.master.repair import promised_bound, repaired
from colgen.engine.master.smoothing import Smoothing
from colgen.engine.master.trust_region import TrustRegion
from colgen.engine.params import FIRST_ORDER, LOOP, MASTER, PENALTY
from colgen.engine.pool import ColumnPool
from colgen.engine.problem import Method, Problem
from colgen.engine.request import Links, Request, pricers_bounds
from colgen.kernels.arrays import Flags, Floats, Longs
from colgen.settings import Settings

Rule = Callable[[LpSolution], bool]
"""Is shown each LP of a solve, and says whether to stop. It may price, widen the strategy, or set the `level`."""


class Bookmark(NamedTuple):
    """Where a solved node stood."""

    basis: Basis
    centre: Floats | None
    penalty: float


class ColumnGeneration:
    """`restart` or `descend` chooses a node, and `solve` generates its columns. `bound` is proven for that node."""

    def __init__(
        self,
        problem: Problem,
        method: Method,
        settings: Settings,
        control: Control,
        on_iteration: Callable[[LpSolution], None],
    ) -> None:
        self.problem, self.settings, self.control, self._on_iteration = problem, settings, control, on_iteration
        self.pool, self.statistics = ColumnPool(problem), Statistics(groups=problem.groups)
        self.pricer_failure = ""  # how the pricer has failed on very large duals, if it has
        algorithm = "ipm" if settings.exact and settings.lp == "central" else settings.lp  # Proofs need more digits.
        self.master: Master = HighsMaster(self.pool, algorithm, control)
        self.method, self.strategy = method, make_strategy(method, self.pool, settings, problem.is_task)
        self.precision: float | None = None  # what `negligible` says, once it no longer goes by `stall_gain`
        self.smoothing = Smoothing(settings)
        self._rough_rows = np.inf if problem.general else _first_order_rows(settings)
        self.to_the_end = False  # whether an LP goes on although rounding has raised the bound to its value
        self.centre: Floats | None = None  # the smoothed duals
        self.region: TrustRegion | None = None
        self.node = Node.root(problem)
        self._arrive(self.node)

    def restart(self, node: Node, columns: Sequence[Column] | Batch, centre: Floats | None = None) -> None:
        """Moves to any node, with a partition and a basis made from these columns, and a guess of the duals."""
        numbers = self.pool.add(columns)
        self._arrive(node)
        self.centre = centre if self.master.anchor is None else self._with_groups(self.master.anchor)
        self.master.limited = True
        self.penalty, self._admitted = Penalty(self.pool, anchored=self.centre is not None), 0
        self.penalty.value = self.penalty.value if self.region is None else self.region.width
        self.strategy.restart(node, numbers[self.allowed[numbers]])
        self._rebuild(np.concatenate((numbers, self._promising())), numbers)

    def steady(self) -> None:
        """From now on a box follows the best duals, if every call of the pricer tells how good they are."""
        if self.region is None and self.proof is not None and self.problem.levels == 1 and self.bound.low > -np.inf:
            self.centre = _finite(self.proof.prices)
            self.region = TrustRegion(self.centre[: self.node.rows], self.problem.penalty)

    def bookmark(self) -> Bookmark:
        """HiGHS must have solved the last LP."""
        assert isinstance(self.master, HighsMaster)
        centre = self.centre if self.region is None or self.proof is None else _finite(self.proof.prices)
        return Bookmark(self.master.basis(), centre, self.penalty.value)

    def resume(self, node: Node, mark: Bookmark) -> None:
        """Moves to the node of the bookmark or to one under it, without aggregation."""
        assert isinstance(self.master, HighsMaster)
        self.master.adopt(mark.basis)
        self.node, self.centre, self.penalty.value = mark.basis.node, mark.centre, mark.penalty
        self._arrive(node)
        self.strategy.descend(node)
        self.master.after_cut = True
        self._rebuild(np.concatenate((self.master.columns, self._promising())))

    def probe(self, child: Node) -> float:
        """The child's LP with the master's columns alone. Only `restart` or `resume` may follow."""
        other = copy(self)
        other.master, other.strategy = copy(self.master), Plain(self.pool)
        other.master.after_cut, other.region = True, None
        other.descend(child)
        return np.inf if (lp := other._solve_master()) is None else lp.value

    def _promising(self) -> Longs:
        """The columns that a new master begins with."""
        if self.centre is None:
            return self.master.columns
        ranking = np.argsort(np.where(self.allowed, self.pool.reduced_costs(self.centre), np.inf), kind="stable")
        return ranking[: int(self.settings.columns_per_row * self.node.open.sum())]

    def _with_groups(self, duals: Floats) -> Floats:
        """Row duals, followed by the least net cost of each group's known columns."""
        least = np.full(self.problem.groups, np.inf)
        np.minimum.at(least, self.pool.group, self.pool.net_costs(duals))
        return np.concatenate((duals, np.where(least < np.inf, least, 0.0), np.zeros(len(self.node.cuts))))

    def price_freely(self, duals: Floats, thresholds: Floats, level: int) -> None:
        """Prices at these row duals without the strategy's restrictions, which may raise the bound."""
        prices = np.concatenate((duals, thresholds, np.zeros(len(self.node.cuts))))
        self._price(prices, self.strategy.free_links(), level, proves=True)

    def price_around(self, duals: Floats, columns: Batch) -> None:
        """Steadies pricing at these row duals, and gives the master what does better at them than some of `columns`."""
        numbers, thresholds = self.pool.add(columns), np.full(self.problem.groups, -np.inf)
        np.maximum.at(thresholds, columns.group, self.pool.net_costs(duals)[numbers])
        self.centre = self._with_groups(duals)
        self._price(
            np.append(duals, np.where(thresholds > -np.inf, thresholds, 0)), self.strategy.free_links(), 0, False
        )
        self._rebuild(np.arange(len(self.pool)), numbers)

    @property
    def is_large(self) -> bool:
        """Whether the root's master is one for the first-order method."""
        return self.problem.rows >= self._rough_rows

    def stop_aggregating(self) -> None:
        """Takes effect at the next `restart`."""
        self.method, self.strategy = "cg", Plain(self.pool)
        self.strategy.descend(self.node)

    def solve_exactly(self) -> None:
        """From now on HiGHS solves the master."""
        self._rough_rows = np.inf
        if isinstance(old := self.master, FirstOrderMaster):
            self._hand_over(HighsMaster(self.pool, self.settings.lp, self.control))
            self._rebuild(old.columns, old.columns[old.amounts > MASTER.basic_amount])

    def _hand_over(self, master: Master) -> None:
        master.anchor, master.limited, self.master = self.master.anchor, self.master.limited, master

    def descend(self, node: Node) -> None:
        """Moves to a child of the current node, keeping the partition and the basis."""
        self._arrive(node)
        self.strategy.descend(node)
        self._rebuild(self.master.columns)

    def _arrive(self, node: Node) -> None:
        if self.region is not None and self.centre is not None:
            self.region.begin(self.centre[: node.rows])
            self.master.anchor, self.penalty.value = self.region.anchor, self.region.width
        if node.cuts is not self.node.cuts and self.centre is not None:
            self.centre = np.append(self.centre, 0.0)[node.places_in(self.node)]
        self.node = node
        self.pool.use_cuts(node.cuts)
        self.proof: Proof | None = None  # of the best bound
        self.allowed: Flags = node.allows(self.pool)

    @property
    def bound(self) -> Bound:
        """On the node's solutions."""
        return self.lp_bound.rounded(self.pool.step)

    @property
    def lp_bound(self) -> Bound:
        return Bound() if self.proof is None else self.proof.bound

    def _rebuild(self, columns: Longs, basic: Longs | None = None) -> None:
        with self.statistics.timing_master():
            columns, partition = np.unique(columns[self.allowed[columns]]), self.strategy.partition
            columns = columns[partition.degrees(self.pool.paths.take(columns)) == 0]
            if not self.master.rough and self.node.open[: self.node.rows].sum() >= self._rough_rows:
                self._hand_over(FirstOrderMaster(self.pool, self.control, self.centre))
            self.master.build(self.node, partition, columns, self.penalty.value, basic)

    @property
    def exhausted(self) -> bool:
        return self.control.expired or self.statistics.iterations >= (self.settings.max_iterations or np.inf)

    def support(self, lp: LpSolution) -> list[Column]:
        return self.pool.batch.columns(lp.columns)

    def solve(
        self,
        target: float,
        cutoff: float,
        exact: bool = False,
        insist: bool = False,
        until: Rule | None = None,
        levels: int | None = None,
    ) -> LpSolution | None:
        """Stops once the LP is worth `target` or less, or proven worth `cutoff` or more. None when out of budget.

        Unless `exact`, it also stops when the rule `until` says so, or without one when progress stalls, and keeps to
        the settings' phases and pricing levels, unless it is given `levels`. Only with a rule can the LP be rough.
        Unless it is exact or has to `insist`, it soon gives up on an LP that it cannot make feasible.
        """
        if until is None:
            self.solve_exactly()
        if exact and isinstance(self.master, HighsMaster):
            self.master.cross_over()
        values: list[float] = []
        self._exact, self.level = exact, 0
        self._levels = min(
            levels or (self.problem.levels if exact else self.settings.pricing_levels), self.problem.levels
        )
        self.penalty.aim(cutoff, exact or insist)
        while not self.exhausted:
            if (lp := self._solve_master()) is None:
                break
            self.statistics.iterations += 1
            self._on_iteration(lp)
            reached = self.lp_bound.low if self.settings.root_only or self.to_the_end else self.bound.low
            if lp.feasible and not lp.rough and lp.value - lp.error <= max(target, reached):
                return lp
            if self.bound.high >= cutoff:
                return lp
            values.append(lp.value)
            boxed = self.region is not None and not lp.feasible
            if not boxed and not lp.feasible and self._penalty_binds(lp, values) and self._raise_penalty():
                values.clear()
            elif until is not None:
                if until(lp):
                    return lp
            elif not exact and not boxed and self._stalled(values):
                values.clear()
                if not self.strategy.widen(not lp.feasible) and not self._try_harder(lp, target):
                    return lp
            improved = self._improve(lp, cutoff)
            self._move_box(lp)
            if improved or (lp.rough and lp.feasible):
                continue
            if lp.feasible or self.bound.high >= cutoff or not self._raise_penalty():
                return None if self.control.expired else lp
        return None

    def _move_box(self, lp: LpSolution) -> None:
        if self.region is not None and self.proof is not None and (growth := self.region.follow(lp, self.proof)):
            self.master.anchor, self.centre = self.region.anchor, _finite(self.proof.prices)
            self.penalty.value *= growth
            self.master.set_penalty(self.penalty.value)

    def _solve_master(self) -> LpSolution | None:
        with self.statistics.timing_master():
            while True:
                try:
                    lp = self.master.solve()
                except Unbounded:
                    if not self._raise_penalty(needed=True):
                        raise
                    continue
                if lp is None or not self.penalty.lower(lp, self._exact):
                    return lp
                self.master.set_penalty(self.penalty.value)
                self.centre = None

    def prove(self, lp: LpSolution) -> None:
        """Raises the bound, if it can, by pricing without the strategy's restrictions."""
        self._price(self.duals(lp), self.strategy.free_links(), self._levels - 1, proves=True)

    def duals(self, lp: LpSolution) -> Floats:
        """A dual for every row and group."""
        return self.strategy.duals(lp, self.allowed, np.zeros(len(lp.duals)) if self.centre is None else self.centre)

    def _penalty_binds(self, lp: LpSolution, values: list[float]) -> bool:
        """Whether more columns are unlikely to drive the artificial ones out. A rough value is too unsteady to say."""
        if not lp.rough or self.centre is None:
            return self._slow(values, 2)
        if len(values) <= 1:
            return False
        gain = abs(lp.value - self.most_promising(self.centre)[0]) + lp.error
        if len(values) > PENALTY.patience:
            gain = min(gain, float(np.ptp(values[-PENALTY.patience :])))
        return gain < PENALTY.promised_share * self.penalty.value * lp.unmet

    def most_promising(self, duals: Floats, excess: float = 0.0) -> tuple[float, Floats]:
        """These duals or their repair, whichever promises the higher bound, after that promise."""
        both = duals, repaired(self.node, self.pool, self.allowed, duals, excess)
        promises = [promised_bound(self.node, self.pool, self.allowed, each, self.master.tolerance) for each in both]
        return max(promises), both[int(np.argmax(promises))]

    def _stalled(self, values: list[float]) -> bool:
        young = self._admitted < LOOP.mature_columns * len(self.master.rows)
        return self._slow(values, self.settings.stall_iterations * (LOOP.young_patience if young else 1))

    def _try_harder(self, lp: LpSolution, target: float) -> bool:
        """Raises the pricing level for the rest of this node, if the LP has stalled far from where it might be."""
        far = lp.value - max(target, self.lp_bound.low) > LOOP.far * self.negligible(lp.value)
        self.level += 1
        return far and self.level < self._levels

    def _slow(self, values: list[float], iterations: int) -> bool:
        if len(values) <= iterations:
            return False
        return values[-1 - iterations] - values[-1] <= self.negligible(values[-1])

    def negligible(self, value: float) -> float:
        """The gain on this value that is not worth more iterations."""
        gain = self.settings.stall_gain * abs(value) if self.precision is None else self.precision
        return max(gain, self.problem.resolution)

    def _raise_penalty(self, needed: bool = False) -> bool:
        raised = self.penalty.raise_(needed)
        if raised:
            self.master.limited = False
            self.master.set_penalty(self.penalty.value)
        return raised

    def _improve(self, lp: LpSolution, cutoff: float) -> bool:
        """Gives the master columns of negative reduced cost, and says whether it found any."""
        duals = self.duals(lp)
        room = (
            int((FIRST_ORDER.new_columns if lp.rough else LOOP.new_columns) * len(self.master.rows))
            + LOOP.least_new_columns
        )
        columns, reduced = self._price_roughly(lp, duals) if lp.rough else self._find_columns(lp, duals, room, cutoff)
        if len(columns):
            self._admit(lp, columns, reduced, room)
        return len(columns) > 0

    def _price_roughly(self, lp: LpSolution, duals: Floats) -> tuple[Longs, Floats]:
        """Finding nothing at rough duals says little, so one call is enough."""
        weight = self.smoothing.rough_weight
        self.centre = duals if self.centre is None else weight * self.centre + (1 - weight) * duals
        self._price(self.centre, self.strategy.links(lp), self.level, proves=not self.strategy.restricted)
        return self._scan(duals)

    def _find_columns(self, lp: LpSolution, duals: Floats, room: int, cutoff: float) -> tuple[Longs, Floats]:
        """From the pool if it has enough, and otherwise by pricing with ever more effort until that finds some."""
        columns, reduced = self._scan(duals)
        smoothing, level = self.smoothing.weight, self.level
        while len(columns) < room and not self.control.expired and self.bound.high < cutoff:
            smoothing = 0.0 if self.centre is None else smoothing
            self.centre = duals if self.centre is None else smoothing * self.centre + (1 - smoothing) * duals
            self._price(self.centre, self.strategy.links(lp), level, proves=not self.strategy.restricted)
            columns, reduced = self._scan(duals)
            if smoothing:
                self.smoothing.adapt(mispriced=not len(columns))
            if len(columns):
                return self._reconsider(lp, columns, reduced)
            if smoothing:
                smoothing = 0.0
            elif not self.strategy.widen(self._exact or not lp.feasible):
                level += 1
                if level >= self._levels:
                    break
        return columns, reduced

    def _reconsider(self, lp: LpSolution, columns: Longs, reduced: Floats) -> tuple[Longs, Floats]:
        """Splits the duals again with the new columns in view. Those that stay negative are the ones worth a split."""
        fewer, resplit = self._scan(self.duals(lp)) if self.strategy.splits_duals else (columns, reduced)
        return (fewer, resplit) if len(fewer) >= LOOP.least_survivors * len(columns) else (columns, reduced)

    def _scan(self, duals: Floats) -> tuple[Longs, Floats]:
        """The pool's columns that could improve the master, best first, and the reduced costs of all."""
        reduced = self.pool.reduced_costs(duals)
        wanted = self.allowed & (reduced < -self.master.tolerance)
        wanted[self.master.columns] = False
        columns = self.strategy.within_phase(np.flatnonzero(wanted))
        return columns[np.argsort(reduced[columns], kind="stable")], reduced

    def _price(self, duals: Floats, links: Links, level: int, proves: bool, again: bool = True) -> None:
        try:
            with self.statistics.timing_pricing():
                priced = ask_pricer(self.pool, self.request(duals, self.control, links, level), self.node.scope)
        except DualsTooLarge as error:
            self.pricer_failure = str(error)
            return
        bounds, known = pricers_bounds(priced, self.problem.groups), len(self.pool)
        self.pool.add(Batch.of(priced.columns, "the pricer"))
        self.allowed = np.concatenate((self.allowed, self.node.allows(self.pool, known)))
        if self.proof is not None and len(self.pool) > known:
            self.proof = self._proof(self.proof.prices, known)
        if bounds is not None and proves and ((bounds > -np.inf).any() or not self.node.upper[self.node.groups].any()):
            prices = duals.copy()
            prices[self.node.groups] = bounds
            proof = self._proof(prices, 0)
            self.proof = proof if proof.bound.low > self.lp_bound.low else self.proof
            if again and (lowered := lowered_duals(self.node, self.pool, proof, self.master.tolerance)) is not None:
                self._price(np.concatenate((lowered, duals[self.node.rows :])), links, level, True, again=False)

    def _proof(self, prices: Floats, first: int) -> Proof:
        """The pricer's claim, held against the pool's columns from number `first` on."""
        checked = checked_prices(prices, self.pool, self.allowed, first)
        if first and self.proof is not None and (checked == prices).all():
            return self.proof
        return Proof(checked, lagrangian_bound(self.node, self.pool, checked, self.master.tolerance))

    def request(self, duals: Floats, control: Control, links: Links | None = None, level: int = 0) -> Request:
        """`duals` is by row, by group and by cut. The links are by default those of the node alone."""
        node, links = self.node, links or self.strategy.free_links()
        thresholds, wanted = duals[node.groups] - self.master.tolerance / 2, node.upper[node.groups].copy()
        cuts = CutDuals(node.cuts, duals[node.groups.stop :].copy())
        return Request(duals[: node.rows].copy(), thresholds, wanted, links, level, lambda: control.expired, cuts)

    def _admit(self, lp: LpSolution, columns: Longs, reduced: Floats, room: int) -> None:
        master, keep = self.master, int(self.settings.columns_per_row * len(self.master.rows))
        admission = self.strategy.admit(lp, columns, reduced[columns])
        self._admitted += len(admission.columns[:room])
        with self.statistics.timing_master():
            if len(master.columns) > LOOP.trim_excess * keep + LOOP.trim_slack:
                master.trim(reduced, keep)
            if not admission.changed:
                master.add(admission.columns[:room])
        if admission.changed:
            self._rebuild(np.concatenate((master.columns, admission.columns[:room])), admission.basic)
        capacity = max(LOOP.pool_columns * len(self.node.lower), 2 * len(master.columns), LOOP.least_pool)
        if len(self.pool) > capacity:
            merit = np.where(self.allowed, reduced, np.inf)
            merit[master.columns] = -np.inf
            kept = np.sort(np.argsort(merit, kind="stable")[: capacity // 2])
            master.columns, self.allowed = self.pool.keep(kept)[master.columns], self.allowed[kept]


def _finite(prices: Floats) -> Floats:
    """A group without columns, or without a bound, has an infinite one."""
    return np.where(np.isfinite(prices), prices, 0.0)


def _first_order_rows(settings: Settings) -> float:
    """From how many rows on the master is solved by the first-order method."""
    if settings.lp == "auto" and settings.by_gap:
        return MASTER.exact_first_order_rows if settings.exact else MASTER.first_order_rows
    return 0 if settings.lp == "first-order" else np.inf
