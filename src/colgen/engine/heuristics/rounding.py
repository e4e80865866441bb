"""The dive for a first-order master: many small steps, mostly by joining pairs of tasks, and no way back."""

import numpy as np

from colgen.engine.branching.node import Node
from colgen.engine.branching.rules import pair_flows
from colgen.engine.column import copies
from colgen.engine.generation import ColumnGeneration, Rule
from colgen.engine.master.first_order import FirstOrderMaster
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import FIRST_ORDER, ROUNDING_DIVE


def round_off(generation: ColumnGeneration, root: LpSolution, cutoff: float) -> None:
    """Starts where `generation` stands, whose listener sees the whole solution. Gives up past the cutoff."""
    if isinstance(generation.master, FirstOrderMaster):
        generation.master.restarts = ROUNDING_DIVE.restarts
    lp: LpSolution | None = root
    while lp is not None and lp.feasible and lp.fractional and lp.value - ROUNDING_DIVE.doubt * lp.error < cutoff:
        if (child := _child(generation, lp)).depth == generation.node.depth:
            return
        generation.descend(child)
        lp = generation.solve(-np.inf, np.inf, until=rounds(ROUNDING_DIVE.rounds, ROUNDING_DIVE.most_rounds, lp.value))
        generation.statistics.nodes += 1


def rounds(least: int, most: int, target: float) -> Rule:
    """Ends after so many solves: the least if the LP is feasible and worth about the `target`, or no longer falls."""
    values: list[float] = []

    def rule(lp: LpSolution) -> bool:
        values.append(lp.value)
        if not lp.feasible:
            return len(values) >= ROUNDING_DIVE.infeasible_rounds
        settled = (
            lp.value
            <= max([target, *(value - ROUNDING_DIVE.doubt * lp.error for value in values[-2:-1])][:1])
            + ROUNDING_DIVE.doubt * lp.error
        )
        return len(values) >= (least if settled else most)

    return rule


def _child(generation: ColumnGeneration, lp: LpSolution) -> Node:
    """Fixes what is nearly sure, and a small share of the pairs with the most flow. Without pairs, of the columns."""
    node, batch, sure = generation.node, generation.pool.batch, ROUNDING_DIVE.sure
    whole = np.floor(lp.amounts + 1 - ROUNDING_DIVE.sure_column)
    columns = copies(batch.columns(lp.columns[whole > 0]), whole[whole > 0])
    pairs, flows = pair_flows(generation, lp, np.inf)
    count = int((flows >= sure).sum())
    count += max(1, int(ROUNDING_DIVE.share * flows[count:].sum()))
    child = node.fixing(columns).joining(pairs[:count].tolist())
    if child.depth > node.depth and len(pairs):
        return child
    parts = lp.amounts - whole
    ranking = np.argsort(-parts, kind="stable")[: max(1, int(ROUNDING_DIVE.share * parts.sum()))]
    return child.fixing(batch.columns(lp.columns[ranking[parts[ranking] > FIRST_ORDER.least_amount]]))
