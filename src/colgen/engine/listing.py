"""Closes a small gap at once: every column that a better solution could hold is listed, and a MIP chooses."""

import numpy as np

from colgen.control import Control
from colgen.engine.generation import TOLERANCE, Generation
from colgen.engine.incumbent import Incumbent
from colgen.engine.node import Node
from colgen.engine.pool import Pool
from colgen.engine.pool_mip import branch_and_cut

_TIME_SHARE = 0.6  # of the time that is left


def close_by_listing(generation: Generation, best: Incumbent, root: Node, control: Control) -> None:
    """`generation` stands at the root. A column that exceeds its group's least net cost by the gap is of no use."""
    problem = generation.problem
    if problem.lister is None or generation.proof is None or best.columns is None or best.closed:
        return
    (duals, least), gap = generation.proof, best.cutoff - generation.bound
    control = control.within(_TIME_SHARE * control.remaining)
    request = generation.request(np.concatenate((duals, least + gap + 10 * TOLERANCE)), control)
    with generation.statistics.timing_pricing():
        columns = problem.lister(request)
    if columns is not None:
        pool = Pool(problem)
        pool.add([*columns, *best.columns])
        with generation.statistics.timing_master():
            chosen, bound = branch_and_cut(pool, problem, best.cutoff, None, len(pool), control)
        best.offer(root, chosen)
        best.prove(min(bound, best.value))
