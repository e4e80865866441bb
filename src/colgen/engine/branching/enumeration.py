"""Closes a small gap at once: every column that a better solution could hold is listed, and a MIP chooses."""

import numpy as np

from colgen.core.precision import common_step, round_up
from colgen.engine.answers import check_listed
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.generation import ColumnGeneration
from colgen.engine.incumbent import Incumbent
from colgen.engine.master.lagrangian import Proof
from colgen.engine.mip.pool import branch_and_cut
from colgen.engine.params import TREE
from colgen.engine.pool import ColumnPool

_WIDEST_SPREAD = 1e5  # of a row's weights. Beyond it a MIP's tolerances can hide the small ones: it proves nothing.
_MARGIN = 1e-6  # of the gap, for the lister's own rounding


def close_by_enumeration(generation: ColumnGeneration, best: Incumbent, root: Node, proof: Proof) -> None:
    """`proof` is the root's. A column that exceeds its group's least net cost by the gap is of no use."""
    problem, known, cutoff, rows = generation.problem, generation.pool, best.cutoff, root.rows
    assert problem.lister is not None
    if generation.node is not root:
        generation.restart(root, ())
    gap = cutoff - proof.bound.low
    margin = _MARGIN * gap + 2 * (proof.bound.high - proof.bound.low) + generation.master.tolerance
    prices = np.concatenate((proof.prices[:rows], np.where(root.open[rows:], proof.prices[rows:] + gap + margin, 0)))
    control = generation.control.within(TREE.enumeration_time_share * generation.control.remaining)
    with generation.statistics.timing_pricing():
        columns = problem.lister(generation.request(prices, control))
    if columns is None or control.expired:
        return
    pool = ColumnPool(problem)
    pool.add(Batch.of(columns, "the lister"))
    due = np.flatnonzero(root.allows(known) & (known.net_costs(prices[:rows]) < proof.prices[rows + known.group] + gap))
    check_listed(pool, (column for column in known.batch.columns(due) if root.fixing([column]).fixed))
    pool.add(best.columns or ())
    known.step = min(known.step, pool.step)
    with generation.statistics.timing_master():
        chosen, bound = branch_and_cut(pool, cutoff, None, len(pool), control, proof)
    best.offer(root, chosen)
    if pool.weight_spread <= _WIDEST_SPREAD:
        step = 0.0 if problem.variables.size else common_step(pool.cost)
        best.conclude(min(max(bound, round_up(bound, step)), best.value))
