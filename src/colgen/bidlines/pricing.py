"""Finds lines of negative reduced cost, for the engine."""

import os
import threading
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from colgen.bidlines.month import Ints, Month
from colgen.bidlines.network import BUSY, CREDITS, build_network
from colgen.bidlines.objective import Floats, Objective
from colgen.engine.problem import BARRED, Column, Priced, Request
from spprc import Network, Result, Solver, TerminalCost


def P(name, default):
    return type(default)(os.environ.get(name, default))


class _Level(NamedTuple):
    labels: int | None  # for one search
    grain: float  # credits this close count as equal in dominance
    paths: int  # from one search


_LEVELS = (
    _Level(P("L0", 1000), 30.0, P("K", 2)),
    _Level(P("L1", 10_000), 0.0, 5),
    _Level(200_000, 0.0, 10),
    _Level(4_000_000, 0.0, 10),
)
_SEARCHES_PER_BOUND = P("RELOAD", 10)  # lines taken out of the network before its completion bounds are renewed


class _Batch(NamedTuple):
    """The groups of crew that have the same vacations, and so the same costs and completion bounds."""

    groups: Ints
    barred: Ints


class _Round(NamedTuple):
    request: Request
    network: Network
    multipliers: Floats
    grain: Floats
    bounds: Floats  # by group, filled in by the batches


class LinePricer:
    """Level 0 looks for many lines that share no pairing. Higher levels look harder for each group's best."""

    levels = len(_LEVELS)

    def __init__(self, month: Month, objective: Objective, seed: int = 0, executor: Executor | None = None) -> None:
        self._month, self._map = month, map if executor is None else executor.map
        self._costs = objective.table[:, ::-1]  # By credits and busy days.
        self._terminal = TerminalCost((CREDITS, BUSY), self._costs)
        self._crew = np.unique(month.group, return_index=True)[1]
        self._batches = _batches(month, self._crew)
        self._rng = np.random.default_rng(seed)
        self._local = threading.local()
        self._network: tuple[object, Network] | None = None

    def price(self, request: Request) -> Priced:
        network = self._network_for(request)
        resources = 2 if request.links.max_degree is None else 3
        multipliers, grain = np.zeros((3, resources)), np.zeros(resources)
        multipliers[:, CREDITS], grain[CREDITS] = self._slopes(request), _LEVELS[request.level].grain
        work = _Round(request, network, multipliers, grain, np.full(len(self._crew), -np.inf))
        batches = [batch._replace(groups=batch.groups[request.wanted[batch.groups] > 0]) for batch in self._batches]
        batches = [batch for batch in batches if len(batch.groups)]
        if request.level == 0:
            batches = self._partial(batches)
            turns = [self._rng.permutation(np.repeat(b.groups, request.wanted[b.groups].astype(int))) for b in batches]
        else:
            turns = [batch.groups for batch in batches]
        found = self._map(partial(self._price_batch, work), batches, turns)
        return Priced([column for columns in found for column in columns], work.bounds)

    def _partial(self, batches: list[_Batch]) -> list[_Batch]:
        """Partial pricing: the batches of a single group, which cost the most for each line, take turns."""
        return [b for b in batches if len(b.groups) > 1 or len(batches) < 10 or self._rng.random() < P("PART", 1.0)]

    def _network_for(self, request: Request) -> Network:
        links = request.links
        key = (links.successor.tobytes(), links.enter.tobytes(), links.leave.tobytes(), links.max_degree)
        if self._network is None or self._network[0] != key:
            self._network = key, build_network(self._month, self._crew, links, self._terminal)
        return self._network[1]

    def _slopes(self, request: Request) -> Floats:
        """Prices of a credit for the completion bounds: the one that the duals imply, and one on either side."""
        month, live = self._month, request.links.enter != BARRED
        if not live.any():
            return np.zeros(3)
        features = np.column_stack([np.ones(len(live)), month.last_day - month.first_day, month.credits])[live]
        fit = np.linalg.lstsq(features.astype(float), request.duals[live], rcond=None)[0]
        noise = float((request.duals[live] - features @ fit).std())
        return fit[2] + np.array([-1.0, 0.0, 1.0]) * P("SP", 1.0) * noise / max(float(month.credits.std()), 1.0)

    def _price_batch(self, work: _Round, batch: _Batch, turns: Ints) -> list[Column]:
        request = work.request
        if request.control.expired:
            return []
        if not hasattr(self._local, "solver"):
            self._local.solver = Solver()
        solver, costs, groups = self._local.solver, -request.duals, batch.groups.tolist()
        costs[batch.barred] = np.inf
        solver.load(work.network, tag_costs=costs, starts=groups, multipliers=work.multipliers)
        if request.links.max_degree is None:
            work.bounds[groups] = [solver.lower_bound(group) for group in groups]
        columns, taken, spent, searches = [], np.zeros(len(costs), np.bool_), set(), 0
        for group in turns.tolist():
            if group in spent or request.control.expired:
                continue
            if searches == _SEARCHES_PER_BOUND:
                costs[taken], searches = np.inf, 0
                solver.load(work.network, tag_costs=costs, starts=groups, multipliers=work.multipliers)
            result = self._search(solver, work, group, taken)
            columns += [self._column(path.tags, path.resources, group) for path in result.paths]
            if request.level > 0:
                work.bounds[group] = max(work.bounds[group], result.bound)
            elif result.path is None:
                spent.add(group)
            else:
                taken[result.path.tags] = True
                searches += 1
        return columns

    @staticmethod
    def _search(solver: Solver, work: _Round, group: int, taken: np.ndarray) -> Result:
        request, level = work.request, _LEVELS[work.request.level]
        return solver.search(
            group,
            paths=level.paths,
            below=request.thresholds[group],
            true_best=False,
            grain=work.grain,
            avoid=taken,
            label_limit=level.labels,
            stop=lambda: request.control.expired,
        )

    def _column(self, pairings: np.ndarray, resources: Floats, group: int) -> Column:
        return Column(
            float(self._costs[int(resources[CREDITS]), int(resources[BUSY])]), tuple(pairings.tolist()), group
        )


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
