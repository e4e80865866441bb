"""The boxstep method: raises the Lagrangian bound with duals that stay in a small box around the best so far.

Where the plain loop's duals jump about and prove little until the very end, this has a good bound at every moment.
It needs a pricer whose bounds are close at its first level.
"""

from collections.abc import Callable

import numpy as np

from colgen.core.control import Control
from colgen.engine.generation import ColumnGeneration
from colgen.engine.master.highs_master import HighsMaster
from colgen.engine.params import BOXSTEP


def boxstep(generation: ColumnGeneration, control: Control, done: Callable[[], bool]) -> None:
    """Works at the generation's node, which needs a solution in the pool, and anchors its master at the result."""
    problem, settings, pool, node = generation.problem, generation.settings, generation.pool, generation.node
    master, box, failures = HighsMaster(pool, "central", control), BOXSTEP.first_box * problem.penalty, 0
    master.anchor, least_box = problem.duals, BOXSTEP.least_box * problem.penalty
    generation.price_freely(problem.duals, np.full(problem.groups, np.inf), 0)
    master.build(node, node.pairs, np.flatnonzero(node.allows(pool)), box)
    for _ in range(settings.ascent_rounds):
        with generation.statistics.timing_master():
            lp = None if done() or control.expired else master.solve()
        if lp is None or failures == BOXSTEP.patience:
            break
        before, rows = generation.lp_bound.low, problem.rows
        point = lp.duals[:rows]
        generation.price_freely(point, lp.duals[rows:], 0)
        gain, hoped = generation.lp_bound.low - before, lp.value - before
        failures = 0 if gain > 0 else failures + 1
        master.anchor = point if gain > 0 else master.anchor
        if hoped <= generation.negligible(lp.value):
            break
        factor = BOXSTEP.growth if gain > BOXSTEP.good * hoped else 1.0
        box = max(box * (factor if gain > BOXSTEP.poor * hoped else BOXSTEP.shrinkage), least_box)
        reduced = pool.reduced_costs(lp.duals)
        new = np.setdiff1d(np.flatnonzero(reduced < -master.tolerance), master.columns)
        with generation.statistics.timing_master():
            master.trim(reduced, min(BOXSTEP.columns + failures, BOXSTEP.most_columns) * len(master.rows))
            master.add(new[np.argsort(reduced[new], kind="stable")[: len(master.rows)]])
            master.set_penalty(box)
    generation.price_freely(master.anchor, np.full(problem.groups, np.inf), min(1, problem.levels - 1))
    generation.master.anchor = master.anchor
