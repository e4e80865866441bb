"""The dive for a first-order master: many small steps, mostly by joining pairs of tasks."""

from dataclasses import replace

import numpy as np

from colgen.engine.branching.diving import pair_flows
from colgen.engine.branching.node import Node
from colgen.engine.column import copies
from colgen.engine.generation import ColumnGeneration, Rule
from colgen.engine.master.first_order import FirstOrderMaster
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import ROUNDING_DIVE
from colgen.kernels.arrays import Longs
from dca import Paths


def round_off(generation: ColumnGeneration, root: LpSolution, cutoff: float, hurried: bool = False) -> None:
    """Starts where `generation` stands, whose listener sees the whole solution. Gives up past the cutoff.

    If its pairs leave some task without a column, it parts them all, and goes on by fixing columns alone.
    If `hurried`, its steps grow as needed to end within the time limit.
    """
    control, share, start = generation.control, ROUNDING_DIVE.share, generation.node
    if isinstance(generation.master, FirstOrderMaster):
        generation.master.blunt()
    lp: LpSolution | None = root
    joining = True
    while lp is not None and lp.feasible and lp.fractional and lp.value - ROUNDING_DIVE.doubt * lp.error < cutoff:
        parent, value, began = generation.node, lp.value, control.elapsed
        if moved := (child := _child(generation, lp, share, joining)).depth > parent.depth:
            generation.descend(child)
            lp = generation.solve(-np.inf, np.inf, until=rounds(*ROUNDING_DIVE.rounds, value))
        if lp is not None and not (moved and lp.feasible):
            if not joining:
                return
            joining = False
            generation.restart(replace(parent, pairs=start.pairs), ())
            lp = generation.solve(-np.inf, np.inf, until=rounds(*ROUNDING_DIVE.rounds, -np.inf))
        generation.statistics.nodes += 1
        if hurried and not control.expired:  # Steps shrink with what is left, so all take this one's time / share.
            needed = (control.elapsed - began) / (ROUNDING_DIVE.time_share * max(control.remaining, 1e-9))
            share = min(max(ROUNDING_DIVE.share, needed), ROUNDING_DIVE.most_share)


def rounds(least: int, most: int, target: float) -> Rule:
    """Ends after the least solves if the LP is worth about the `target`, and otherwise after the most."""
    values: list[float] = []

    def rule(lp: LpSolution) -> bool:
        values.append(lp.value)
        if not lp.feasible:
            return len(values) >= ROUNDING_DIVE.infeasible_rounds
        return len(values) >= (least if lp.value - ROUNDING_DIVE.doubt * lp.error <= target else most)

    return rule


def _child(generation: ColumnGeneration, lp: LpSolution, share: float, joining: bool) -> Node:
    """Fixes what is nearly sure, and a share of the pairs with the most flow. Without pairs, of the columns."""
    node, batch = generation.node, generation.pool.batch
    whole = np.floor(lp.amounts + 1 - ROUNDING_DIVE.sure)
    columns = copies(batch.columns(lp.columns[whole > 0]), whole[whole > 0])
    pairs, flows = pair_flows(generation, lp, np.inf if joining else 0)
    count = int((flows >= ROUNDING_DIVE.sure).sum())
    count += max(1, int(share * flows[count:].sum()))
    fixed = node.fixing(columns)
    child = fixed.joining(_safe(fixed, pairs[:count], batch.paths.take(lp.columns)).tolist())
    if child.depth > node.depth and len(pairs):
        return child
    parts = np.maximum(lp.amounts - whole, 0)
    ranking = np.argsort(-parts, kind="stable")[: max(1, int(share * parts.sum()))]
    child = child.fixing(batch.columns(lp.columns[ranking[parts[ranking] > 0]]))
    return child if child.depth > node.depth else _first_that_fits(generation, lp)


def _first_that_fits(generation: ColumnGeneration, lp: LpSolution) -> Node:
    """The LP may take a fraction of a column that is too heavy for what is left of a row."""
    node, pool, known = generation.node, generation.pool, np.flatnonzero(generation.allowed)
    others = known[np.argsort(pool.reduced_costs(generation.duals(lp))[known], kind="stable")]
    children = (node.fixing([pool.batch.column(k)]) for k in np.append(lp.columns, others).tolist())
    return next((child for child in children if child.depth > node.depth), node)


def _safe(node: Node, pairs: Longs, support: Paths) -> Longs:
    """The pairs to join. Of those that would make a chain which no column of the support holds, only the first stays.

    Each pair is in some column, but together they may break a rule, and leave their tasks without any.
    """
    chains, (owner, before, after) = node.joining(pairs.tolist()).pairs, support.pairs()
    pairs, kept = pairs[chains.successor[pairs[:, 0]] == pairs[:, 1]], chains.successor[before] == after
    keys, links = np.unique(owner[kept] * len(chains) + chains.cluster[before[kept]], return_counts=True)
    held, touched = np.zeros(len(chains), np.bool_), keys % len(chains)
    held[touched[links == chains.sizes[touched] - 1]] = True
    safe = held[chains.cluster[pairs[:, 0]]]
    safe[np.unique(chains.cluster[pairs[:, 0]], return_index=True)[1]] = True
    return pairs[safe]
