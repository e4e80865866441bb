"""A heuristic: the best combination of known columns, by the MIP solver of HiGHS."""

import highspy
import numpy as np

from colgen.control import Control
from colgen.engine.master import check, new_highs, pass_model
from colgen.engine.pool import Pool
from colgen.engine.problem import Column, Floats, Ints


def best_combination(
    pool: Pool, columns: Ints, limits: Floats, cutoff: float, nodes: int, control: Control
) -> list[Column]:
    """Looks for a solution under the cutoff, within so many nodes. Returns no columns if it finds none."""
    highs = new_highs(time_limit=control.remaining, mip_max_nodes=nodes, objective_bound=cutoff, mip_rel_gap=0.0)
    pass_model(
        highs,
        pool.cost[columns],
        pool.matrix(columns, np.arange(len(limits))),
        limits[:, 0],
        limits[:, 1],
        integer=True,
    )
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(control.expired))
    check(highs.run())
    if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return []
    return [pool.columns[k] for k in np.repeat(columns, np.round(highs.getSolution().col_value).astype(int))]
