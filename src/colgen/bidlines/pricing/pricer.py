"""Finds lines of negative reduced cost, for the engine."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import Ints, Month
from colgen.bidlines.arrays.objective import Floats, Objective, Points
from colgen.bidlines.grouping import grouped
from colgen.bidlines.heuristics.excess import keeps_limits
from colgen.bidlines.pricing.network import BUSY, CREDITS, LineNetwork, build_network
from colgen.bidlines.pricing.params import PRICING
from colgen.engine import BARRED, Column, Priced, Request
from spprc import Network, Round, TerminalCost, harvest


class Batch(NamedTuple):
    """Crew for whom every pairing costs the same, so that they can share completion bounds."""

    groups: Ints
    barred: Ints  # the pairings that they may not fly
    member: int  # any one of its crew, who all have the same limits

    def open_parts(self, request: Request) -> list["Batch"]:
        """Its groups that still need lines. One that branching bars from some pairings becomes a batch of its own."""
        groups, excluded = self.groups[request.wanted[self.groups] > 0], request.links.excluded
        apart = np.isin(groups, excluded[:, 1]) if len(excluded) else np.zeros(len(groups), np.bool_)
        own = [
            Batch(np.array([g]), np.append(self.barred, excluded[excluded[:, 1] == g, 0]), self.member)
            for g in groups[apart]
        ]
        return [part for part in (self._replace(groups=groups[~apart]), *own) if len(part.groups)]

    def tag_costs(self, month: Month, points: Points | None, duals: Floats) -> Floats:
        """The cost of each pairing and then, under points, of each day that a pairing is the first to touch."""
        costs = -duals
        if points is not None:
            own, days = slice(*points.first[self.member : self.member + 2]), points.day_off[self.member]
            costs[points.pairing[own]] -= points.amount[own]
            lost = np.cumsum(days)
            last_day = np.minimum(month.last_day, month.days - 1)
            costs = np.concatenate((costs + lost[last_day] - lost[month.first_day], days))
        costs[self.barred] = np.inf
        return costs


def make_batches(month: Month, points: Points | None, crew: Ints) -> list[Batch]:
    """`crew` has one member of each group. The batch with the most crew, which is the longest job, comes first."""
    alike: dict[object, list[int]] = {}
    for group, member in enumerate(crew):
        key = str(month.absences_of(member)), month.may_fly[member].tobytes(), month.limits_of(member)
        alike.setdefault((key, None if points is None else points.signature(member)), []).append(group)
    sizes = np.bincount(month.group)
    ranked = sorted(alike.values(), key=lambda groups: -sizes[groups].sum())
    return [Batch(np.array(groups), _barred(month, crew[groups[0]]), crew[groups[0]]) for groups in ranked]


def _barred(month: Month, member: int) -> Ints:
    return np.flatnonzero(~month.may_fly[member, month.kind] | month.during(month.absences_of(member)))


class _Work(NamedTuple):
    request: Request
    network: Network
    multipliers: Floats
    below: Floats  # by group
    bounds: Floats  # by group, filled in by the jobs


class LinePricer:
    """Level 0 harvests many lines that share no pairing. Higher levels look harder for each group's best."""

    levels = len(PRICING.label_limits)

    def __init__(self, month: Month, objective: Objective, seed: int = 0, executor: Executor | None = None) -> None:
        self.month, self.objective, self._points = month, objective, objective.points
        self._map = map if executor is None else executor.map
        self._costs = objective.table[:, ::-1]  # By credits and busy days.
        self._terminal = TerminalCost((CREDITS, BUSY), self._costs) if self._points is None else None
        self._tangents = _cost_slopes(objective)
        self._crew = np.unique(month.group, return_index=True)[1]
        self._batches = make_batches(month, self._points, self._crew)
        # What a line costs before any pairing: all its days off are granted.
        idle = np.zeros(len(month.group)) if self._points is None else -self._points.day_off.sum(axis=1)
        self._idle = idle[self._crew]
        self._rng = np.random.default_rng(seed)
        self._links: object = None  # what the networks were built for
        self._networks: dict[object, LineNetwork] = {}

    def price(self, request: Request) -> Priced:
        """Prices the crew with each set of limits in turn."""
        slopes, bounds = self._slopes(request), np.full(len(self._crew), -np.inf)
        batches = [part for batch in self._batches for part in batch.open_parts(request)]
        chosen = self._sample(batches) if request.level == 0 else batches
        by_limits = grouped((self.month.limits_of(batch.member), batch) for batch in chosen)
        columns: list[Column] = []
        for own in by_limits.values():
            network, resources, exact = self._network_for(request, own[0].member)
            multipliers = np.outer(slopes, np.arange(resources) == CREDITS)
            found = self._run_jobs(_Work(request, network, multipliers, request.thresholds - self._idle, bounds), own)
            columns += found if exact else filter(self._is_legal, found)
        return Priced(columns, bounds + self._idle)

    def _run_jobs(self, work: _Work, batches: list[Batch]) -> Iterator[Column]:
        if work.request.level > 0:
            return chain.from_iterable(self._map(partial(self._search, work), batches))
        turns, size = [(batch, self._turns(batch, work.request)) for batch in batches], PRICING.batches_per_job
        jobs = [turns[:1], *(turns[k : k + size] for k in range(1, len(turns), size))]
        return chain.from_iterable(self._map(partial(self._harvest, work), jobs))

    def _is_legal(self, column: Column) -> bool:
        return keeps_limits(self.month, self._crew[column.group], np.array(column.rows, np.int64))

    def _sample(self, batches: list[Batch]) -> list[Batch]:
        """Partial pricing: when there are very many batches, the first and a random choice of the others.

        Under points every batch is priced, since their bounds are then close enough to add up to a good one.
        """
        if len(batches) <= (most := PRICING.most_batches) or self._points is not None:
            return batches
        return [batches[0], *(batches[k] for k in 1 + self._rng.choice(len(batches) - 1, most, replace=False))]

    def _turns(self, batch: Batch, request: Request) -> Ints:
        """A search for each line that the master still wants of each group, in random order."""
        return self._rng.permutation(np.repeat(batch.groups, request.wanted[batch.groups].astype(int)))

    def _network_for(self, request: Request, member: int) -> LineNetwork:
        links, limits = request.links, self.month.limits_of(member)
        key = links.max_degree, *(a.tobytes() for a in (links.successor, links.enter, links.leave, links.forbidden))
        if key != self._links:
            self._links, self._networks = key, {}
        if limits not in self._networks:
            self._networks[limits] = build_network(self.month, self._crew, member, links, self._terminal)
        return self._networks[limits]

    def _slopes(self, request: Request) -> Floats:
        """Prices of a credit for the completion bounds: the one that the duals imply, and some on either side."""
        month, live = self.month, request.links.enter != BARRED
        if not live.any():
            return np.zeros(1)
        features = np.column_stack([np.ones(len(live)), month.last_day - month.first_day, month.credits])[live]
        fit = np.linalg.lstsq(features.astype(float), request.duals[live], rcond=None)[0]
        noise, spread = float((request.duals[live] - features @ fit).std()), max(float(month.credits.std()), 1.0)
        if self._points is not None:
            noise += float(np.abs(self._points.amount).mean()) if len(self._points.amount) else 0.0
            return np.unique([fit[2], *(np.array(PRICING.point_slope_offsets) * noise / spread)])
        slopes = fit[2] + np.array(PRICING.slope_offsets) * noise / spread
        # Proofs also need tangents that are as steep as the objective.
        return slopes if request.level == 0 else np.unique(np.concatenate((slopes, fit[2] + self._tangents)))

    def _harvest(self, work: _Work, turns: list[tuple[Batch, Ints]]) -> list[Column]:
        request, by_points = work.request, self._points is not None
        rounds = [Round(own, batch.tag_costs(self.month, self._points, request.duals)) for batch, own in turns]
        found = harvest(
            work.network,
            rounds,
            below=work.below,
            multipliers=work.multipliers,
            grain=None if by_points else PRICING.grain * (np.arange(work.multipliers.shape[1]) == CREDITS),
            paths=PRICING.lines_per_bidder if by_points else PRICING.lines_per_search,
            label_limit=PRICING.label_limits[0],
            renew_after=PRICING.searches_per_bound,
            stop=request.stop,
        )
        priced = found.bounds > -np.inf
        work.bounds[priced] = found.bounds[priced]
        return self._columns(request, found.starts, found.costs, found.resources, found.tags)

    def _search(self, work: _Work, batch: Batch) -> list[Column]:
        request, columns = work.request, []
        costs = batch.tag_costs(self.month, self._points, request.duals)
        for group in batch.groups.tolist():
            if request.stop():
                break
            result = work.network.solve(
                tag_costs=costs,
                start=group,
                paths=PRICING.lines_per_search,
                below=work.below[group],
                true_best=False,
                label_limit=PRICING.label_limits[request.level],
                memory_limit=PRICING.memory_limit,
                stop=request.stop,
                multipliers=work.multipliers,
            )
            work.bounds[group] = result.bound
            if result.paths:
                net, resources, tags = zip(*((p.cost, p.resources, tuple(p.tags)) for p in result.paths), strict=True)
                columns += self._columns(request, np.full(len(net), group), np.array(net), np.array(resources), tags)
        return columns

    def _columns(
        self, request: Request, groups: np.ndarray, net: Floats, resources: Floats, tags: Sequence[tuple[int, ...]]
    ) -> list[Column]:
        if self._points is None:
            totals = resources.astype(int)
            return list(map(Column, self._costs[totals[:, CREDITS], totals[:, BUSY]].tolist(), tags, groups.tolist()))
        duals, count = request.duals.tolist(), len(request.duals)
        lines = [tuple(tag for tag in own if tag < count) for own in tags]
        costs = np.round(net + self._idle[groups] + [sum(map(duals.__getitem__, line)) for line in lines])
        return list(map(Column, costs.tolist(), lines, groups.tolist()))


def _cost_slopes(objective: Objective) -> Floats:
    """How fast a line's cost grows with its credits, at several distances from the target."""
    costs, centre = objective.table.min(axis=1), round(objective.credit_target)
    places = centre + np.array(PRICING.tangents)
    places = places[(places >= 0) & (places < len(costs))]
    if centre >= len(costs) or costs[centre] == np.inf:
        return np.empty(0)
    slopes = (costs[places] - costs[centre]) / (places - centre)
    return slopes[np.isfinite(slopes)]
