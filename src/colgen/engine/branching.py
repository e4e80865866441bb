"""The decisions of a dive: columns to fix, and tasks to make follow each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from colgen.engine.master import Relaxed
from colgen.engine.node import Node
from colgen.engine.pool import Pool
from colgen.engine.problem import Column, Flags, Floats, Ints
from colgen.settings import Settings


class Decisions(NamedTuple):
    columns: Sequence[Column]
    pairs: Sequence[tuple[int, int]] = ()

    def apply(self, node: Node) -> Node:
        return node.fixing(self.columns).joining(self.pairs)


def pair_flows(lp: Relaxed, pool: Pool, is_task: Flags) -> tuple[Ints, Floats]:
    """The pairs of tasks that follow each other in part of the solution, as rows, with the largest part first."""
    owner, before, after = pool.paths.take(lp.columns).pairs()
    tasks = is_task[before] & is_task[after] & (before != after)
    keys, pair = np.unique((before * len(is_task) + after)[tasks], return_inverse=True)
    flows = np.bincount(pair, lp.amounts[owner[tasks]], len(keys)).astype(float)
    order = np.argsort(-flows, kind="stable")
    order = order[flows[order] < 1 - 1e-6]
    return np.column_stack(np.divmod(keys[order], len(is_task))), flows[order]


def alternatives(lp: Relaxed, pool: Pool, is_task: Flags, settings: Settings, share: float) -> list[Decisions]:
    """What to try at a node, boldest first. The later ones are for coming back from a dead end.

    The first fixes the largest columns, at least this `share` of the fractional ones' total.
    """
    columns = [pool.columns[k] for k in lp.columns]
    whole = np.floor(lp.amounts + 1e-6).astype(int)
    settled = [column for column, count in zip(columns, whole, strict=True) for _ in range(count)]
    parts = lp.amounts - whole
    ranked = [columns[k] for k in np.argsort(-parts, kind="stable") if parts[k] > 1e-6]
    count = max(1, int((parts >= settings.column_threshold).sum()), int(share * parts.sum()))
    pairs, flows = pair_flows(lp, pool, is_task)
    joined = [(before, after) for before, after in pairs[flows >= settings.pair_threshold].tolist()]
    cautious = [Decisions([column]) for column in ranked[1:3]]
    return [Decisions(settled + ranked[:count], joined), *cautious]
