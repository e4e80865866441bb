"""Closes a small gap at once: every column that a better solution could hold is listed, and a MIP chooses."""

import numpy as np

from colgen.core.control import Control
from colgen.core.precision import common_step, round_up
from colgen.engine.answers import check_listed
from colgen.engine.batch import Batch
from colgen.engine.branching.node import Node
from colgen.engine.generation import ColumnGeneration
from colgen.engine.incumbent import Incumbent
from colgen.engine.master.lagrangian import Proof
from colgen.engine.mip.pool import branch_and_cut
from colgen.engine.params import CUTTING, TREE
from colgen.engine.pool import ColumnPool
from colgen.engine.pricers.ready import Scope
from colgen.kernels.arrays import Floats

_WIDEST_SPREAD = 1e5  # of a row's weights. Beyond it a MIP's tolerances can hide the small ones: it proves nothing.
_MARGIN = 1e-6  # of the gap, for the lister's own rounding


def close_by_enumeration(generation: ColumnGeneration, best: Incumbent, root: Node, proof: Proof) -> None:
    """`proof` is the root's. A column that exceeds its group's least net cost by the gap is of no use."""
    problem, known, cutoff, rows = generation.problem, generation.pool, best.cutoff, root.rows
    assert problem.lister is not None
    if generation.node is not root:
        generation.restart(root, ())
    gap = cutoff - proof.bound.low
    prices = _thresholds(generation, proof, gap, 0.0)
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
    if (bound := _choose(generation, best, root, pool, cutoff, control, proof)) > -np.inf:
        best.conclude(min(bound, best.value))


def narrowed(generation: ColumnGeneration, scope: Scope, proof: Proof, gap: float) -> Scope:
    """The pricer of the generation's node, without the columns that such a gap rules out."""
    most = CUTTING.listed if gap <= CUTTING.listing_gap * abs(proof.bound.low) else CUTTING.mip_columns
    request = generation.request(_thresholds(generation, proof, gap, -np.inf), generation.control)
    with generation.statistics.timing_pricing():
        return scope.narrowed(request, most)


def close_listed(generation: ColumnGeneration, best: Incumbent, node: Node, listed: Batch, cutoff: float) -> float:
    """Returns a bound at the node, which is minus infinity if the MIP solver proves nothing."""
    pool = ColumnPool(generation.problem)
    pool.add(listed)
    pool.keep(np.flatnonzero(node.allows(pool)))
    return _choose(generation, best, node, pool, cutoff, generation.control, None)


def _thresholds(generation: ColumnGeneration, proof: Proof, gap: float, of_closed: float) -> Floats:
    """The proof's prices, with the gap and a margin added to each open group's."""
    margin = _MARGIN * gap + 2 * (proof.bound.high - proof.bound.low) + generation.master.tolerance
    prices, node = proof.prices.copy(), generation.node
    prices[node.groups] = np.where(node.open[node.groups], prices[node.groups] + gap + margin, of_closed)
    return prices


def _choose(
    generation: ColumnGeneration,
    best: Incumbent,
    node: Node,
    pool: ColumnPool,
    cutoff: float,
    control: Control,
    proof: Proof | None,
) -> float:
    with generation.statistics.timing_master():
        chosen, bound = branch_and_cut(pool, cutoff, None, len(pool), control, proof, node)
    best.offer(node, chosen)
    step = 0.0 if pool.problem.variables.size else common_step(np.append(pool.cost, node.fixed_cost))
    return max(bound, round_up(bound, step)) if pool.weight_spread <= _WIDEST_SPREAD else -np.inf
