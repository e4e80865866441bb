"""Finds lines of negative reduced cost, for the engine."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from colgen.bidlines.arrays.month import Ints, Month
from colgen.bidlines.arrays.objective import Floats, Objective
from colgen.bidlines.grouping import grouped
from colgen.bidlines.heuristics.excess import keeps_limits
from colgen.bidlines.pricing.batches import Batches, CrewBatch
from colgen.bidlines.pricing.network import BUSY, CREDITS, LineNetwork, build_network
from colgen.bidlines.pricing.params import PRICING
from colgen.engine import BARRED, Columns, Priced, Request
from dca import Paths
from spprc import Network, Round, TerminalCost, harvest


class _Work(NamedTuple):
    request: Request
    network: Network
    multipliers: Floats
    below: Floats  # by group
    bounds: Floats  # by group, filled in by the jobs


_Path = tuple[int, float, float, float, Sequence[int]]  # its group, net cost, credits, busy days and tags


class LinePricer:
    """Level 0 harvests many lines that share no pairing. Higher levels look harder for each group's best."""

    levels = len(PRICING.label_limits)

    def __init__(self, month: Month, objective: Objective, seed: int = 0, executor: Executor | None = None) -> None:
        self.month, self.objective, self._points = month, objective, objective.points
        self._map = map if executor is None else executor.map
        self._job_size = PRICING.most_batches if executor is None else PRICING.batches_per_job
        self._costs = objective.table[:, ::-1]  # By credits and busy days.
        self._terminal = TerminalCost((CREDITS, BUSY), self._costs) if self._points is None else None
        self._tangents = _cost_slopes(objective)
        self._crew = np.unique(month.group, return_index=True)[1]
        self._batches = Batches(month, self._points, self._crew)
        # What a line costs before any pairing: all its days off are granted.
        idle = np.zeros(len(month.group)) if self._points is None else -self._points.day_off.sum(axis=1)
        self._idle = idle[self._crew]
        self._rng = np.random.default_rng(seed)
        self._links: object = None  # what the networks were built for
        self._networks: dict[object, LineNetwork] = {}

    def price(self, request: Request) -> Priced:
        """Prices the crew with each set of limits in turn."""
        slopes, bounds = self._slopes(request), np.full(len(self._crew), -np.inf)
        batches = self._batches.wanted(request)
        chosen = self._sample(batches) if request.level == 0 else batches
        paths: list[_Path] = []
        for own in grouped((batch.limits, batch) for batch in chosen).values():
            network, resources, exact = self._network_for(request, own[0])
            multipliers = np.outer(slopes, np.arange(resources) == CREDITS)
            found = self._run_jobs(_Work(request, network, multipliers, request.thresholds - self._idle, bounds), own)
            paths += found if exact else filter(self._is_legal, found)
        return Priced(self._columns(request, paths), bounds + self._idle)

    def _run_jobs(self, work: _Work, batches: list[CrewBatch]) -> Iterator[_Path]:
        if work.request.level > 0:
            return chain.from_iterable(self._map(partial(self._search, work), batches))
        turns, size = [(batch, self._turns(batch, work.request)) for batch in batches], self._job_size
        alone = int(len(turns[0][1]) > size)
        jobs = [turns[:1]] * alone + [turns[k : k + size] for k in range(alone, len(turns), size)]
        return chain.from_iterable(self._map(partial(self._harvest, work), jobs))

    def _is_legal(self, path: _Path) -> bool:
        tags = np.array(path[-1], np.int64)
        return keeps_limits(self.month, self._crew[path[0]], tags[tags < len(self.month.start)])

    def _sample(self, batches: list[CrewBatch]) -> list[CrewBatch]:
        """Partial pricing: when there are very many batches, the first and a random choice of the others.

        Under points every batch is priced, since their bounds are then close enough to add up to a good one.
        """
        if len(batches) <= (most := PRICING.most_batches) or self._points is not None:
            return batches
        return [batches[0], *(batches[k] for k in 1 + self._rng.choice(len(batches) - 1, most, replace=False))]

    def _turns(self, batch: CrewBatch, request: Request) -> Ints:
        """A search for each line that the master still wants of each group, in random order."""
        return self._rng.permutation(np.repeat(batch.groups, request.wanted[batch.groups].astype(int)))

    def _network_for(self, request: Request, batch: CrewBatch) -> LineNetwork:
        links, limits = request.links, batch.limits
        key = links.max_degree, *(a.tobytes() for a in (links.successor, links.enter, links.leave, links.forbidden))
        if key != self._links:
            self._links, self._networks = key, {}
        if limits not in self._networks:
            self._networks[limits] = build_network(self.month, self._crew, batch.member, links, self._terminal)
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
        offsets = np.array(PRICING.slope_offsets)
        if request.level == 0:
            return fit[2] + (offsets + PRICING.slope_jitter * self._rng.normal()) * noise / spread
        # Proofs also need tangents that are as steep as the objective.
        return fit[2] + np.unique(np.concatenate((offsets * noise / spread, self._tangents)))

    def _harvest(self, work: _Work, turns: list[tuple[CrewBatch, Ints]]) -> Iterable[_Path]:
        request, by_points = work.request, self._points is not None
        rounds = [Round(own, batch.tag_costs(self.month, self._points, request.duals)) for batch, own in turns]
        found = harvest(
            work.network,
            rounds,
            below=work.below,
            multipliers=work.multipliers,
            grain=None if by_points else PRICING.grain * (np.arange(work.multipliers.shape[1]) == CREDITS),
            paths=PRICING.lines_per_bidder if by_points else PRICING.lines_per_search,
            settle_after=PRICING.settle_after,
            label_limit=PRICING.label_limits[0],
            renew_after=PRICING.searches_per_bound,
            stop=request.stop,
        )
        priced = found.bounds > -np.inf
        work.bounds[priced] = found.bounds[priced]
        totals = found.resources[:, [CREDITS, BUSY]].T.tolist()
        return zip(found.starts.tolist(), found.costs.tolist(), totals[0], totals[1], found.tags, strict=True)

    def _search(self, work: _Work, batch: CrewBatch) -> list[_Path]:
        request, paths = work.request, list[_Path]()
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
            paths += [(group, p.cost, p.resources[CREDITS], p.resources[BUSY], p.tags) for p in result.paths]
        return paths

    def _columns(self, request: Request, paths: list[_Path]) -> Columns:
        *numbers, tags = zip(*paths, strict=True) if paths else ((),) * 5
        (groups, net, credits, busy), (first, rows) = np.array(numbers), Paths.of(tags)
        groups = groups.astype(int)
        if self._points is None:
            return Columns(self._costs[credits.astype(int), busy.astype(int)], first, rows, groups)
        is_pairing = rows < len(request.duals)
        lines = Paths(np.append(0, np.cumsum(is_pairing))[first], rows[is_pairing])
        return Columns(np.round(net + self._idle[groups] + lines.sums(request.duals)), *lines, groups)


def _cost_slopes(objective: Objective) -> Floats:
    """How fast a line's cost grows with its credits, at several distances from the target."""
    costs, centre = objective.table.min(axis=1), round(objective.credit_target)
    places = centre + np.array(PRICING.tangents)
    places = places[(places >= 0) & (places < len(costs))]
    if centre >= len(costs) or costs[centre] == np.inf:
        return np.empty(0)
    slopes = (costs[places] - costs[centre]) / (places - centre)
    return slopes[np.isfinite(slopes)]
