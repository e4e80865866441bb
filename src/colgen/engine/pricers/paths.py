"""The ready-made pricer for columns that are paths."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import reduce
from numbers import Integral
from typing import Any

import numpy as np

import spprc
from colgen.engine.batch import Batch
from colgen.engine.branching.diving import flows_of
from colgen.engine.cutting.capacity import Entering
from colgen.engine.cutting.cut import Family, Linear, Row, steps_of
from colgen.engine.cutting.point import Point
from colgen.engine.cutting.subset_rows import Subset, SubsetRowCuts
from colgen.engine.cutting.table import CutTable
from colgen.engine.params import PATHS
from colgen.engine.pricers.listed import Listed
from colgen.engine.pricers.path_network import PathNetwork
from colgen.engine.pricers.ready import ReadyPricer, Scope, Traits, by_group, is_fractional
from colgen.engine.request import Priced, Request, group_duals
from colgen.engine.view import View
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats
from dca import Paths


class PathPricer(ReadyPricer):
    """Prices paths on networks whose tags are the numbers of the rows. A column's `data` are the numbers of its arcs.

    Args:
        networks: One for all groups, or a list or a dictionary with one for each. If the one has several starts, group
            k takes start k. If the problem is maximised, their costs are gains.
        elementary: Whether a path may visit each node only once. That goes without saying if the arcs into each node
            all have the same row, which may be met only once.
        ng: In that case, the LP has ng-routes with sets of so many nearest nodes. None keeps to elementary paths.
        subset_rows: Whether to separate subset-row cuts, where the networks allow it.

    Raises:
        InputError: If an argument is bad.
    """

    def __init__(
        self,
        networks: spprc.Network | Sequence[spprc.Network] | Mapping[Any, spprc.Network],
        *,
        elementary: bool = False,
        ng: int | None = None,
        subset_rows: bool = True,
    ) -> None:
        if not (ng is None or (isinstance(ng, Integral) and ng >= 0)):
            raise InputError(f"PathPricer: ng is {ng!r:.60}, but must be a whole number from 0, or None")
        self._networks, self._elementary, self._ng, self._subset_rows = networks, bool(elementary), ng, subset_rows

    def _prepare(self, view: View, limits: Floats, may_fall: Flags) -> tuple[Traits, Scope]:
        networks, once = [], (limits[:, 1] < 2) & ~may_fall
        for group, network in enumerate(by_group(self._networks, spprc.Network, view, "PathPricer")):
            outline, place = network.outline, f"PathPricer: the network of {view.groups.text(group)}"
            if len(outline.sources) not in (1, len(view.groups.all)):
                raise InputError(f"{place} has {len(outline.sources)} starts, but needs one, or one for each group")
            if (tag := outline.tags.max(initial=-1)) >= len(limits):
                raise InputError(f"{place} has the tag {tag}, but there are only {len(limits)} rows")
            if view.sign == -1 and not outline.additive:
                raise InputError(f"{place} has a terminal cost or an extension function, which cannot be maximised")
            start = group if len(outline.sources) > 1 else 0
            networks.append(PathNetwork(network, start, view.sign, once, self._elementary, self._ng))
        if len(limits) and all((one.tags < 0).all() for one in networks):
            raise InputError("PathPricer: no arc has a tag; give the network tags=, with the row that each arc meets")
        stepwise = all(one.steps is not None for one in networks)
        cuts = (SubsetRowCuts(),) * (self._subset_rows and stepwise and all(one.takes_cuts for one in networks))
        traits = Traits(max(one.levels for one in networks), ("arcs", "groups")[not stepwise :], separators=cuts)
        return traits, _Paths(view, networks)


class _Paths(Scope):
    def __init__(self, view: View, networks: list[PathNetwork]) -> None:
        self._view, self._networks = view, networks
        self._usable = [np.isfinite(one.costs) for one in networks]
        self.narrows = all(own.takes_cuts for own in networks)
        self._memories: Sequence[spprc.NgMemory | None] = [None] * len(networks)

    def warm_up(self) -> None:
        for own in {id(own.network): own for own in self._networks}.values():
            own.network.warm_up(elementary=bool(own.cycles))
        if self.narrows:
            spprc.narrow(spprc.Network([0, 1], [1, 0], 1.0, 1.0, source=0, sink=0, upper=2), [1.0, 1.0], below=3)

    def for_one_search(self) -> Scope:
        own = copy(self)
        own._memories, own.strain = [spprc.NgMemory() for _ in self._networks], 0.0
        return own

    def allows(self, batch: Batch) -> Flags:
        (first, arcs), owner = batch.data, batch.data.owner
        sizes = np.array(list(map(len, self._usable)))
        group, usable = batch.group[owner], np.concatenate([*self._usable, [False]])
        places = np.where((arcs >= 0) & (arcs < sizes[group]), (np.cumsum(sizes) - sizes)[group] + arcs, -1)
        return (np.diff(first) > 0) & (np.bincount(owner[~usable[places]], minlength=batch.size) == 0)

    def __call__(self, request: Request) -> Priced:
        found, bounds, labels = [Batch.listing(())], np.full(len(self._networks), -np.inf), 0
        for group in np.flatnonzero(request.wanted > 0).tolist():
            columns, bounds[group], own = self._price(request, group)
            found.append(columns)
            labels += own
        if labels:
            self.strain = labels / PATHS.strained_labels
        return Priced(reduce(Batch.joined, found), bounds)  # type: ignore[arg-type]

    def _price(self, request: Request, group: int) -> tuple[Batch, float, int]:
        """The columns, a bound, and the labels of an exact search."""
        own, (costs, degrees) = self._networks[group], self._reduced_costs(request, group)
        network, exact, most = own.network, request.level >= own.levels - 1, request.links.max_degree
        kept, beam = (0, None) if exact else PATHS.levels[request.level]
        if most is not None and own.outline.additive and (degrees[np.isfinite(costs)] > 0).any():
            network = network.limited(np.where(np.isfinite(degrees), degrees, 0), most)
        dearer = sum(cut.optional for cut, _ in request.cuts.rows())  # columns, so the best may be further down
        penalties = request.subset_rows()
        try:
            result = network.solve(
                costs if exact else own.thinned(costs, kept),
                start=own.start,
                paths=PATHS.paths + dearer,
                below=request.thresholds[group],
                true_best=dearer > 0,
                memory_limit=PATHS.memory,
                stop=request.stop,
                beam=beam,
                subset_rows=penalties,
                memory=self._memories[group],
                **own.cycles,
            )
        except ValueError as error:
            raise InputError(f"PathPricer, {self._view.groups.text(group)}: {error}") from None
        if result.status == "unbounded":
            cause = "a path can take a cycle without end; limit it by a resource, or say elementary=True"
            raise InputError(f"PathPricer, {self._view.groups.text(group)}: {cause}")
        arcs, found = Paths.of([path.arcs for path in result.paths]), np.array([path.cost for path in result.paths])
        columns = own.columns(arcs, group, 0.0 if own.outline.additive else _beyond_arcs(found, arcs, costs))
        bound = result.bound if exact else -np.inf
        if dearer and exact and result.status == "optimal" and penalties is None:
            optional = np.array([cut.optional for cut in request.cuts.table.cuts])
            net = found - request.cuts.table.dense(columns) @ (request.cuts.values * optional)
            bound = min(net.min(), found[-1] if len(found) == PATHS.paths + dearer else request.thresholds[group])
        return columns, bound, result.labels * exact

    def _reduced_costs(self, request: Request, group: int) -> tuple[Floats, Floats]:
        """By arc, and the degrees of incompatibility."""
        own, duals = self._networks[group], np.append(group_duals(request, group), 0)
        costs = own.costs - duals[own.tags]
        for cut, dual in request.cuts.rows():
            self._check(cut, own)
            if isinstance(cut, OnArc) and cut.group == group:
                costs[cut.arc] -= dual
        if own.steps is not None and request.cuts.values.any():
            costs -= own.along_steps(request.step_duals(own.steps.before, own.steps.after))
        degrees = own.degrees(request.links, group)
        return np.where(self._usable[group] & np.isfinite(degrees), costs, np.inf), degrees

    @staticmethod
    def _check(cut: Row, own: PathNetwork) -> None:
        cause = None
        if cut.coefficient is not None or cut.at_least is not None:
            cause = "takes cuts on steps, rows and variables alone"
        elif (cut.steps or isinstance(cut, Entering)) and own.steps is None:
            cause = "takes cuts on steps only where the row before each arc is the same on every path"
        elif isinstance(cut, Subset) and not own.takes_cuts:
            cause = "takes subset-row cuts only for elementary paths, on networks that enumerate_paths supports"
        if cause:
            raise InputError(f"cut {cut.name!r:.60}: PathPricer {cause}")

    def narrowed(self, request: Request, most: int) -> Scope:
        if not self.narrows:
            return self
        fewer, found, listing = copy(self), [Batch.listing(())], all(own.can_list for own in self._networks)
        fewer._usable, fewer.strain = [np.zeros_like(usable) for usable in self._usable], 0.0
        for group in np.flatnonzero((request.wanted > 0) & np.isfinite(request.thresholds)).tolist():
            own = self._networks[group]
            narrowed = spprc.narrow(
                own.network,
                self._reduced_costs(request, group)[0],
                below=request.thresholds[group],
                subset_rows=request.subset_rows(),
                memory=self._memories[group],
                start=own.start,
                ranks=own.costs,
                path_limit=listing * max(1, most - sum(batch.size for batch in found)),
                label_limit=max(PATHS.labels_per_path * most, PATHS.narrowing_labels),
                memory_limit=PATHS.memory,
                stop=request.stop,
            )
            fewer._usable[group], listing = narrowed.usable, narrowed.first is not None
            if narrowed.first is not None:
                found.append(own.columns(Paths(narrowed.first, narrowed.arcs), group))
        if not listing:
            return fewer
        branching = CutTable(self._view, (cut for cut in request.cuts.table.cuts if cut.branches))
        return Listed(fewer, self._view, _distinct(reduce(Batch.joined, found), branching))

    def quantities(self, point: Point) -> list[tuple[Row, float]]:
        """How often a row is met; else the flow between two, either way; else, if that is not all, an arc's."""
        batch, stepwise = point.columns, all(own.steps is not None for own in self._networks)
        visits, groups = point.matrix @ point.amounts, range(len(self._networks))
        if rows := np.flatnonzero(is_fractional(visits)).tolist():
            return [(Row(("visits", row), rows={(row, group): 1 for group in groups}), visits[row]) for row in rows]
        if stepwise:
            owner, *ends = steps_of(batch)
            pairs, flows = flows_of(np.minimum(*ends) + 1, np.maximum(*ends) + 1, point.amounts[owner], np.inf)
            found = zip((pairs - 1)[is_fractional(flows)].tolist(), flows[is_fractional(flows)], strict=True)
            if edges := [(Row(("edge", a, b), steps={(a, b): 1, (b, a): 1}), flow) for (a, b), flow in found]:
                return edges
            if point.once[batch.paths.tasks].all():
                return []
        owner = batch.data.owner
        pairs, flows = flows_of(batch.data.tasks, batch.group[owner], point.amounts[owner], np.inf)
        found = zip(pairs[is_fractional(flows)].tolist(), flows[is_fractional(flows)], strict=True)
        return [(OnArc(("arc", arc, group), group=group, arc=arc), flow) for (arc, group), flow in found]


def _beyond_arcs(found: Floats, arcs: Paths, costs: Floats) -> Floats:
    """What a terminal cost or an extension function has added, without the rounding of the duals."""
    extra = found - np.bincount(arcs.owner, costs[arcs.tasks], len(found))
    sizes = np.abs(found) + np.bincount(arcs.owner, np.abs(costs[arcs.tasks]), len(found))
    unit = 10.0 ** (np.floor(np.log10(sizes.clip(1e-200))) - 13)
    return np.array([float(f"{value:.13g}") for value in (extra / unit).round() * unit])


def _distinct(batch: Batch, branching: CutTable) -> Batch:
    """Of columns that differ only in the order of their rows, and not in any branching decision, the first."""
    rows = Paths(batch.paths.first, batch.paths.tasks[np.lexsort((batch.paths.tasks, batch.paths.owner))])
    keys = batch._replace(paths=rows).keys()
    if len(branching):
        keys += (branching.coefficients(batch) @ np.random.default_rng(0).random(len(branching))).view(np.uint64)
    return batch.take(np.sort(np.unique(keys, return_index=True)[1]))


@dataclass(frozen=True, eq=False, kw_only=True)
class OnArc(Row):
    """The flow on an arc of its group's network."""

    arc: int

    @staticmethod
    def family(cuts: Sequence[Any], view: View) -> Family:
        return _Arcs(cuts, view)


class _Arcs(Family):
    def __init__(self, cuts: Sequence[OnArc], view: View) -> None:
        super().__init__(cuts, view)
        self._weights = Linear([{(cut.arc, cut.group): 1} for cut in cuts])

    def coefficients(self, batch: Batch) -> Floats:
        owner = batch.data.owner
        return self._weights.totals(batch.size, owner, batch.data.tasks, batch.group[owner])
