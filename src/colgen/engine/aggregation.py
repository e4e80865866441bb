"""The strategies of the column-generation loop: how the master's rows are merged, and what pricing may return."""

from typing import NamedTuple

import numpy as np

from colgen.engine.branching.node import Node
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import AGGREGATION
from colgen.engine.pool import ColumnPool
from colgen.engine.problem import Method
from colgen.engine.request import BARRED, Links
from colgen.kernels.arrays import Flags, Floats, Longs
from colgen.settings import Settings
from dca import Partition, disaggregate, should_split


class Admission(NamedTuple):
    """The columns to add. If the partition has changed, `basic` are those to restart from, or None for the same."""

    columns: Longs
    changed: bool = False
    basic: Longs | None = None


class Plain:
    """Column generation without aggregation. Only the tasks that branching has joined share a row."""

    partition: Partition
    splits_duals = False  # whether the known columns bear on `duals`

    def __init__(self, pool: ColumnPool) -> None:
        self._pool = pool

    def restart(self, node: Node, columns: Longs) -> None:
        """Starts at a node from these columns."""
        self.descend(node)

    def descend(self, node: Node) -> None:
        """Moves to a child of the current node."""
        self._node, self.partition = node, node.pairs

    def duals(self, lp: LpSolution, allowed: Flags, guess: Floats) -> Floats:
        """A dual for every row and group."""
        rows, nothing = self._node.rows, np.empty(0, np.int64)
        if len(self.partition) == rows:
            return lp.duals
        by_cluster = lp.duals[self.partition.heads]
        split = disaggregate(
            self.partition, by_cluster, self._pool.paths.take(nothing), np.empty(0), "even", guess[:rows]
        )
        return np.concatenate((split.duals, lp.duals[rows:]))

    @property
    def restricted(self) -> bool:
        """Whether pricing is kept from some columns that the node allows."""
        return False

    def links(self, lp: LpSolution) -> Links:
        return self.free_links()

    def free_links(self) -> Links:
        """Links that allow every column of the node."""
        return self._links(self._node.pairs, self._node.pairs.successor >= 0, None)

    def _links(self, partition: Partition, unbreakable: Flags, max_degree: int | None) -> Links:
        closed, before = ~self._node.open[: self._node.rows], partition.predecessor
        enter = np.where(closed | ((before >= 0) & unbreakable[before]), BARRED, before >= 0)
        leave = np.where(closed | unbreakable, BARRED, partition.successor >= 0)
        barred = self._node.forbidden, self._node.excluded, self._node.together, self._node.apart
        return Links(partition.successor.copy(), enter, leave, max_degree, *map(np.copy, barred))

    def widen(self, fully: bool) -> bool:
        """Lets pricing return more, if it is restricted. It goes beyond the last phase only if `fully`."""
        return False

    def next_phase(self) -> bool:
        """Widens pricing for good, and in the end fully. Says whether it was restricted."""
        return self.widen(True)

    def within_phase(self, columns: Longs) -> Longs:
        return columns

    def admit(self, lp: LpSolution, columns: Longs, reduced_costs: Floats) -> Admission:
        """Chooses among columns of negative reduced cost, which come best first."""
        return Admission(columns)


class Dca(Plain):
    """One row for each cluster of a partition that follows the solution."""

    def __init__(self, pool: ColumnPool, settings: Settings, is_task: Flags) -> None:
        super().__init__(pool)
        self._settings, self._is_task, self._refinements = settings, is_task, 0
        self.splits_duals = settings.disaggregation != "even"

    def restart(self, node: Node, columns: Longs) -> None:
        self._node = node
        self.partition, self._aggregated_at = self._coarsest(columns), np.inf

    def descend(self, node: Node) -> None:
        self._node = node
        self.partition, self._aggregated_at = self._with_pairs(self.partition.successor), np.inf

    def _coarsest(self, columns: Longs) -> Partition:
        return self._with_pairs(
            Partition.from_paths(self._node.rows, self._pool.paths.take(columns), self._is_task).successor
        )

    def _with_pairs(self, successor: Longs) -> Partition:
        pairs = self._node.pairs
        keep = self._node.open[: self._node.rows] & (successor >= 0) & (pairs.predecessor[successor] < 0)
        return Partition(np.where(pairs.successor >= 0, pairs.successor, np.where(keep, successor, -1)))

    def duals(self, lp: LpSolution, allowed: Flags, guess: Floats) -> Floats:
        rows, pool, known = self._node.rows, self._pool, np.flatnonzero(allowed)
        costs = pool.reduced_costs(np.concatenate((lp.duals[:rows] * ~self._is_task, lp.duals[rows:])))[known]
        by_cluster, method = (lp.duals[:rows] * self._is_task)[self.partition.heads], self._settings.disaggregation
        split = disaggregate(self.partition, by_cluster, pool.paths.take(known), costs, method, guess[:rows])
        return np.concatenate((np.where(self._is_task, split.duals, lp.duals[:rows]), lp.duals[rows:]))

    def admit(self, lp: LpSolution, columns: Longs, reduced_costs: Floats) -> Admission:
        paths = self._pool.paths.take(columns)
        degrees = self.partition.degrees(paths)
        splitting = degrees.all() or should_split(reduced_costs, degrees, self._settings.split_ratio)
        basic = self._reaggregate(lp) if splitting or (lp.feasible and not degrees.any()) else None
        if splitting or basic is not None:
            self._refinements += 1
            share = self._settings.split_share * (1 + self._refinements / AGGREGATION.refinements_to_double)
            splits = int(share * self._open_clusters(self.partition)) + 2
            self.partition = self.partition.refined(
                paths.take(np.arange(max(1, self.partition.affordable(paths, splits))))
            )
            return Admission(columns[self.partition.degrees(paths) == 0], True, basic)
        return Admission(columns[degrees == 0])

    def _reaggregate(self, lp: LpSolution) -> Longs | None:
        """Merges what the LP's solution keeps together. Only after a gain, so that the partition cannot cycle."""
        if lp.value + lp.error >= self._aggregated_at:
            return None
        coarse = self._coarsest(lp.columns)
        if self._open_clusters(coarse) > (1 - AGGREGATION.reaggregation_gain) * self._open_clusters(self.partition):
            return None
        self.partition, self._aggregated_at = coarse, lp.value
        return lp.columns

    def _open_clusters(self, partition: Partition) -> int:
        return int(self._node.open[partition.heads].sum())


class MultiPhase(Dca):
    """In phase k, only columns with a degree of incompatibility up to k."""

    _phase: int | None

    def restart(self, node: Node, columns: Longs) -> None:
        super().restart(node, columns)
        self._phase = min(1, self._settings.last_phase)

    @property
    def restricted(self) -> bool:
        return self._phase is not None

    def links(self, lp: LpSolution) -> Links:
        if self._phase is None:
            return super().links(lp)
        return self._links(self.partition, self._node.pairs.successor >= 0, self._phase)

    def widen(self, fully: bool) -> bool:
        if self._phase is None or (self._phase >= self._settings.last_phase and not fully):
            return False
        self._phase = self._phase + 1 if self._phase < self._settings.last_phase else None
        return True

    def within_phase(self, columns: Longs) -> Longs:
        if self._phase is None:
            return columns
        within = columns[self.partition.degrees(self._pool.paths.take(columns)) <= self._phase]
        # A pricer may ignore phases, so in the last one any column is better than none.
        return within if len(within) or self._phase < self._settings.last_phase else columns


class BiDynamic(MultiPhase):
    """Also keeps the clusters with the lowest duals whole in pricing, until that finds nothing."""

    def restart(self, node: Node, columns: Longs) -> None:
        super().restart(node, columns)
        self._freezing = True

    @property
    def restricted(self) -> bool:
        return self._freezing or super().restricted

    def links(self, lp: LpSolution) -> Links:
        if not self._freezing:
            return super().links(lp)
        partition = self.partition
        clusters = np.flatnonzero(self._node.open[partition.heads] & (partition.sizes > 1))
        ranking = clusters[np.argsort(lp.duals[partition.heads[clusters]], kind="stable")]
        frozen = np.isin(partition.cluster, ranking[: int(self._settings.frozen_share * len(ranking))])
        unbreakable = (frozen & (partition.successor >= 0)) | (self._node.pairs.successor >= 0)
        return self._links(partition, unbreakable, self._phase)

    def widen(self, fully: bool) -> bool:
        if self._freezing:
            self._freezing = False
            return True
        return super().widen(fully)

    def next_phase(self) -> bool:
        frozen, self._freezing = self._freezing, False
        return super().widen(True) or frozen

    def admit(self, lp: LpSolution, columns: Longs, reduced_costs: Floats) -> Admission:
        self._freezing = self._phase is not None
        return super().admit(lp, columns, reduced_costs)


def make_strategy(method: Method, pool: ColumnPool, settings: Settings, is_task: Flags) -> Plain:
    if method == "cg":
        return Plain(pool)
    return {"dca": Dca, "mpdca": MultiPhase, "bdca": BiDynamic}[method](pool, settings, is_task)
