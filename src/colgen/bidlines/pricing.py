"""Finds lines of negative reduced cost, for the engine."""

from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from colgen.bidlines.month import Ints, Month
from colgen.bidlines.network import BUSY, CREDITS, build_network
from colgen.bidlines.objective import Floats, Objective
from colgen.engine.problem import BARRED, Column, Priced, Request
from spprc import Network, Round, TerminalCost, harvest

_LABEL_LIMITS = (3000, 20_000, 200_000, 4_000_000)  # of one search, by level
_MEMORY_LIMIT = 7e8  # bytes, for one search
_GRAIN = 30.0  # At level 0, credits this close count as equal in dominance.
_LINES_PER_SEARCH = 12
_SEARCHES_PER_BOUND = 5
_SLOPE_OFFSETS = np.array([-2.0, 0.0, 2.0])
_MOST_BATCHES = 100
_BATCHES_PER_JOB = 8


class _Batch(NamedTuple):
    """The groups of crew that have the same vacations, and so the same costs and completion bounds."""

    groups: Ints
    barred: Ints


class _Work(NamedTuple):
    request: Request
    network: Network
    multipliers: Floats
    bounds: Floats  # by group, filled in by the jobs


class LinePricer:
    """Level 0 harvests many lines that share no pairing. Higher levels look harder for each group's best."""

    levels = len(_LABEL_LIMITS)

    def __init__(self, month: Month, objective: Objective, seed: int = 0, executor: Executor | None = None) -> None:
        self._month, self._map = month, map if executor is None else executor.map
        self._costs = objective.table[:, ::-1]  # By credits and busy days.
        self._terminal = TerminalCost((CREDITS, BUSY), self._costs)
        self._steep = _cost_slopes(objective)
        self._crew = np.unique(month.group, return_index=True)[1]
        self._batches = _batches(month, self._crew)
        self._rng = np.random.default_rng(seed)
        self._network: tuple[object, Network] | None = None

    def price(self, request: Request) -> Priced:
        slopes = self._slopes(request)
        if request.level > 0:  # Proofs also need tangents that are as steep as the objective.
            slopes = np.unique(np.concatenate((slopes, slopes[1] + self._steep)))
        multipliers = np.zeros((len(slopes), 2 if request.links.max_degree is None else 3))
        multipliers[:, CREDITS] = slopes
        work = _Work(request, self._network_for(request), multipliers, np.full(len(self._crew), -np.inf))
        batches = [part for batch in self._batches for part in _open_parts(batch, request) if len(part.groups)]
        if request.level == 0:
            rounds = [Round(self._turns(batch, request), batch.barred) for batch in self._sample(batches)]
            jobs = [rounds[:1], *(rounds[k : k + _BATCHES_PER_JOB] for k in range(1, len(rounds), _BATCHES_PER_JOB))]
            found = self._map(partial(self._harvest, work), jobs)
        else:
            found = self._map(partial(self._search, work), batches)
        return Priced([column for columns in found for column in columns], work.bounds)

    def _sample(self, batches: list[_Batch]) -> list[_Batch]:
        """Partial pricing: when there are very many batches, the first and a random choice of the others."""
        if len(batches) <= _MOST_BATCHES:
            return batches
        return [batches[0], *(batches[k] for k in 1 + self._rng.choice(len(batches) - 1, _MOST_BATCHES, replace=False))]

    def _turns(self, batch: _Batch, request: Request) -> Ints:
        return self._rng.permutation(np.repeat(batch.groups, request.wanted[batch.groups].astype(int)))

    def _network_for(self, request: Request) -> Network:
        links = request.links
        key = (
            links.successor.tobytes(),
            links.enter.tobytes(),
            links.leave.tobytes(),
            links.forbidden.tobytes(),
            links.max_degree,
        )
        if self._network is None or self._network[0] != key:
            self._network = key, build_network(self._month, self._crew, links, self._terminal)
        return self._network[1]

    def _slopes(self, request: Request) -> Floats:
        """Prices of a credit for the completion bounds: the one that the duals imply, and one on either side."""
        month, live = self._month, request.links.enter != BARRED
        if not live.any():
            return np.zeros(len(_SLOPE_OFFSETS))
        features = np.column_stack([np.ones(len(live)), month.last_day - month.first_day, month.credits])[live]
        fit = np.linalg.lstsq(features.astype(float), request.duals[live], rcond=None)[0]
        noise = float((request.duals[live] - features @ fit).std())
        return fit[2] + _SLOPE_OFFSETS * noise / max(float(month.credits.std()), 1.0)

    def _harvest(self, work: _Work, rounds: list[Round]) -> list[Column]:
        request = work.request
        crop = harvest(
            work.network,
            rounds,
            below=request.thresholds,
            tag_costs=-request.duals,
            multipliers=work.multipliers,
            grain=_GRAIN * (np.arange(work.multipliers.shape[1]) == CREDITS),
            paths=_LINES_PER_SEARCH,
            label_limit=_LABEL_LIMITS[0],
            renew_after=_SEARCHES_PER_BOUND,
            stop=request.stop,
        )
        priced = crop.bounds > -np.inf
        work.bounds[priced] = crop.bounds[priced]
        totals = crop.resources.astype(int)
        return list(
            map(Column, self._costs[totals[:, CREDITS], totals[:, BUSY]].tolist(), crop.tags, crop.starts.tolist())
        )

    def _search(self, work: _Work, batch: _Batch) -> list[Column]:
        request, costs, columns = work.request, -work.request.duals, []
        costs[batch.barred] = np.inf
        for group in batch.groups.tolist():
            if request.stop():
                break
            result = work.network.solve(
                tag_costs=costs,
                start=group,
                paths=_LINES_PER_SEARCH,
                below=request.thresholds[group],
                true_best=False,
                label_limit=_LABEL_LIMITS[request.level],
                memory_limit=_MEMORY_LIMIT,
                stop=request.stop,
                multipliers=work.multipliers,
            )
            work.bounds[group] = result.bound
            for path in result.paths:
                cost = self._costs[int(path.resources[CREDITS]), int(path.resources[BUSY])]
                columns.append(Column(float(cost), tuple(path.tags), group))
        return columns


def _open_parts(batch: _Batch, request: Request) -> list[_Batch]:
    """The batch's open groups. One that branching keeps from some pairings becomes a batch of its own."""
    groups, excluded = batch.groups[request.wanted[batch.groups] > 0], request.links.excluded
    if not len(excluded):
        return [_Batch(groups, batch.barred)]
    apart = np.isin(groups, excluded[:, 1])
    own = [_Batch(np.array([g]), np.append(batch.barred, excluded[excluded[:, 1] == g, 0])) for g in groups[apart]]
    return [_Batch(groups[~apart], batch.barred), *own]


def _cost_slopes(objective: Objective) -> Floats:
    """How fast a line's cost grows with its credits, at several distances from the target."""
    costs, centre = objective.table.min(axis=1), round(objective.credit_target)
    places = centre + np.array([-480, -160, -50, -15, 15, 50, 160, 480])
    places = places[(places >= 0) & (places < len(costs))]
    if centre >= len(costs) or costs[centre] == np.inf:
        return np.empty(0)
    slopes = (costs[places] - costs[centre]) / (places - centre)
    return slopes[np.isfinite(slopes)]


def _batches(month: Month, crew: Ints) -> list[_Batch]:
    by_vacations: dict[tuple[tuple[int, int], ...], list[int]] = {}
    for group, member in enumerate(crew):
        own = slice(month.vacation_index[member], month.vacation_index[member + 1])
        key = tuple(zip(month.vacation_start[own].tolist(), month.vacation_end[own].tolist(), strict=True))
        by_vacations.setdefault(key, []).append(group)
    batches = []
    for vacations, groups in sorted(by_vacations.items()):  # Those without vacations, the longest job, come first.
        barred = np.zeros(len(month.start), np.bool_)
        for start, end in vacations:
            barred |= (month.start < end) & (month.ready > start)
        batches.append(_Batch(np.array(groups), np.flatnonzero(barred)))
    return batches
