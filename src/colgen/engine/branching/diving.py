"""The children of a node: in a dive, by fixing columns and pairs."""

import numpy as np

from colgen.engine.branching.node import Node
from colgen.engine.column import copies
from colgen.engine.generation import ColumnGeneration
from colgen.engine.master.lp import LpSolution
from colgen.kernels.arrays import Floats, Longs


def dive_children(generation: ColumnGeneration, lp: LpSolution, share: float) -> list[Node]:
    """The children to try in turn. Those after the first fix one column each, for coming back from a dead end.

    The first fixes the largest columns, at least this share of the fractional ones' total, and joins the pairs of tasks
    that mostly follow each other.
    """
    node, settings, columns = generation.node, generation.settings, generation.support(lp)
    whole = np.floor(lp.amounts + 1e-6)
    settled = copies(columns, whole)
    parts = lp.amounts - whole
    ranked = [columns[k] for k in np.argsort(-parts, kind="stable") if parts[k] > 1e-6]
    count = max(1, int((parts >= settings.column_threshold).sum()), int(share * parts.sum()))
    pairs, flows = pair_flows(generation, lp)
    bold = node.fixing(settled + ranked[:count]).joining(pairs[flows >= settings.pair_threshold].tolist())
    single = ranked[1:3] if bold.depth == node.depth + 1 else ranked[:2]
    return [child for child in (bold, *(node.fixing([column]) for column in single)) if child.depth > node.depth]


def pair_flows(generation: ColumnGeneration, lp: LpSolution, most: float = 1 - 1e-6) -> tuple[Longs, Floats]:
    """The pairs of tasks that follow each other in part of the solution, and those parts.

    A pair that is joined already is left out: artificial columns can make its flow a fraction, but it is no choice.
    """
    owner, before, after = generation.pool.paths.take(lp.columns).pairs()
    tasks = generation.problem.is_task[before] & generation.problem.is_task[after]
    tasks &= "arcs" in generation.problem.branching
    tasks &= generation.node.pairs.successor[before] != after
    return flows_of(before[tasks], after[tasks], lp.amounts[owner[tasks]], most)


def flows_of(first: Longs, second: Longs, amounts: Floats, most: float = 1 - 1e-6) -> tuple[Longs, Floats]:
    """The pairs whose amounts add up to something under `most`, the largest first."""
    width = int(second.max(initial=0)) + 1
    keys, pair = np.unique(first * width + second, return_inverse=True)
    flows = np.bincount(pair, amounts, len(keys)).astype(float)
    order = np.argsort(-flows, kind="stable")
    order = order[(flows[order] < most) & (flows[order] > 1e-6)]
    return np.column_stack(np.divmod(keys[order], width)), flows[order]
