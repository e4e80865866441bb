"""Set partitioning: a task for each leg, and a row for each base's cap. A column is a pairing, or uncovered legs."""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from colgen.engine import BARRED, Column, Columns, Links, Priced, Problem, Request
from colgen.kernels.arrays import Floats, Longs
from colgen.pairings.arrays.chains import Chain, figures
from colgen.pairings.arrays.schedule import Schedule
from colgen.pairings.pricing.params import PRICING
from colgen.pairings.pricing.pricer import PairingSearch
from dca import Partition, Paths


class Formulation:
    """A column's data is its chain, which is empty if its legs are uncovered."""

    def __init__(self, schedule: Schedule, search: PairingSearch) -> None:
        self._schedule, self._search, self._capped = schedule, search, np.flatnonzero(schedule.caps < np.inf)
        self._cap_row = np.full(len(schedule.bases), -1)
        self._cap_row[self._capped] = schedule.legs + np.arange(len(self._capped))

    def problem(self, plan: Sequence[Chain], bound: float, shares: Longs | None = None) -> Problem:
        """Starts from a plan. A leg's dual need not be under minus a deadhead, since a second crew could ride it.

        With `shares` by leg, the engine's window passes over one share after another.
        """
        schedule, costs, caps = self._schedule, self._schedule.costs, len(self._capped)
        flown = np.zeros(2 * schedule.legs, np.bool_)
        flown[[leg for chain in plan for leg in chain]] = True
        left = np.flatnonzero(~flown[: schedule.legs])

        def by_row(of_legs: Floats | Longs | float, of_caps: Floats | float) -> Floats:
            return np.append(np.full(schedule.legs, of_legs, float), np.full(caps, of_caps))

        return Problem(
            self._price,
            lower=by_row(1, -np.inf),
            upper=by_row(1, schedule.caps[self._capped]),
            groups=[(0, schedule.legs)],
            levels=len(PRICING.levels),
            start=self._columns(Paths.of(plan), Paths(np.arange(len(left) + 1), left)),
            duals=by_row(np.minimum(PRICING.dual_guess * schedule.minutes, costs.uncovered), 0),
            bound=bound,
            cost_step=cost_step(schedule),
            penalty=PRICING.penalty * max(costs.uncovered, 1),
            dual_limits=np.column_stack((by_row(-costs.deadhead, -np.inf), by_row(np.inf, np.inf))),
            times=by_row(schedule.departure + (0 if shares is None else shares) * 2 * schedule.arrival.max(), np.nan),
        )

    @staticmethod
    def plan(columns: Sequence[Column]) -> list[Chain]:
        return [column.data for column in columns if isinstance(column.data, tuple) and column.data]

    def _price(self, request: Request) -> Priced:
        schedule, links, below = self._schedule, request.links, float(request.thresholds[0])
        is_open = links.enter != BARRED
        is_open[links.successor[links.successor >= 0]] = True
        legs, rates = np.flatnonzero(is_open[: schedule.legs]), np.ones(len(schedule.bases))
        rates[self._capped] -= np.minimum(request.duals[schedule.legs :], 0)
        rates[self._capped[~is_open[schedule.legs :]]] = _CLOSED * (1 + np.abs(request.duals).max())
        level = PRICING.levels[request.level]
        found = self._search(legs, request.duals, rates, below, level, request.stop, links)
        uncovered, least = self._uncovered(legs, links, request.duals, below)
        return Priced(self._columns(found.chains, uncovered), [min(found.bound, least)])

    def _uncovered(self, legs: Longs, links: Links, duals: Floats, below: float) -> tuple[Paths, float]:
        """Legs that branching has joined are uncovered together. Also bounds the net cost of any uncovered legs."""
        if not len(legs):
            return Paths.of([]), np.inf
        joined = (links.leave[legs] == BARRED) & (links.successor[legs] >= 0)
        cluster = Partition(np.where(joined, np.searchsorted(legs, links.successor[legs]), -1)).cluster
        net = np.bincount(cluster, self._schedule.costs.uncovered - duals[legs])
        chosen = np.flatnonzero(net[cluster] < below)
        chosen = chosen[np.argsort(cluster[chosen], kind="stable")]
        first = np.append(0, np.cumsum(np.bincount(cluster)[net < below]))
        return Paths(first, legs[chosen]), float(min(net.min(), net[net < 0].sum() or np.inf))

    def _columns(self, chains: Paths, uncovered: Paths) -> Columns:
        schedule, own, count = self._schedule, figures(self._schedule, chains), len(chains.first) - 1
        flown, capped = chains.tasks < schedule.legs, np.flatnonzero(self._cap_row[own.base] >= 0)
        owner = np.concatenate((chains.owner[flown], capped, count + uncovered.owner))
        rows = np.concatenate((chains.tasks[flown], self._cap_row[own.base[capped]], uncovered.tasks))
        weights = np.concatenate((np.ones(flown.sum()), own.credits[capped], np.ones(len(uncovered.tasks))))
        costs = np.append(own.cost, schedule.costs.uncovered * np.diff(uncovered.first))
        order = np.argsort(owner, kind="stable")
        first = np.searchsorted(owner[order], np.arange(len(costs) + 1))
        data_first = np.append(chains.first, np.full(len(costs) - count, len(chains.tasks)))
        return Columns(costs, first, rows[order], weights=weights[order], data=chains.tasks, data_first=data_first)


_CLOSED = 1e4  # times the largest dual: a price of credits at which a base that has none left gets no pairing


def cost_step(schedule: Schedule) -> float:
    """Every plan costs a multiple of this; zero if it would be too fine to be of use."""
    costs = schedule.costs
    parts = [Fraction(1, 2), 1 / Fraction(costs.away_minutes_per_credit)]
    parts += map(Fraction, (costs.duty_guarantee_minutes, costs.deadhead, costs.layover, costs.uncovered))
    denominator = math.lcm(*(part.denominator for part in parts))
    return 1 / denominator if denominator <= 1000 else 0.0


def least_cost(schedule: Schedule) -> float:
    """A bound: a leg costs at least its minutes, unless it is uncovered."""
    return float(np.minimum(schedule.minutes, schedule.costs.uncovered).sum())
