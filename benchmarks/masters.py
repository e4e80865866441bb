"""Solves a schedule's root LP with each kind of master, and with HiGHS's PDLP in place of the first-order one.

The first-order value is an estimate, so HiGHS also solves the LP over the last columns of each run, off the clock.
"""

import argparse
from pathlib import Path
from unittest.mock import patch

import highspy
import numpy as np
from common import header, row
from scipy import sparse

import colgen
from colgen.core.control import Control
from colgen.engine.generation import ColumnGeneration
from colgen.engine.highs import new_highs, pass_model
from colgen.engine.master import first_order
from colgen.engine.master.pdhg import Program
from colgen.engine.search import BranchAndPrice


def with_artificials(lp: Program) -> tuple[np.ndarray, sparse.csc_array]:
    weights = lp.weights if len(lp.weights) else np.ones(len(lp.rows))
    matrix = sparse.csc_array((weights, lp.rows.astype(int), lp.first.astype(int)), (len(lp.lower), len(lp.cost)))
    identity = sparse.eye_array(len(lp.lower), format="csc")
    return np.concatenate((lp.cost, lp.most, -lp.least)), sparse.hstack((matrix, identity, -identity), format="csc")


def pdlp(solver: str):
    """Stands in for the kernel: as many steps, from the same amounts and duals."""

    def iterate(lp: Program, _, __, x: np.ndarray, y: np.ndarray, steps: int) -> None:
        highs = new_highs(Control(), solver=solver, presolve="off", pdlp_iteration_limit=steps)
        costs, matrix = with_artificials(lp)
        pass_model(highs, costs, matrix, lp.lower, lp.upper)
        start, amounts = highspy.HighsSolution(), np.append(x, np.zeros(2 * len(y)))
        start.col_value, start.row_value, start.row_dual, start.col_dual = (
            amounts,
            matrix @ amounts,
            y,
            costs - y @ matrix,
        )
        start.value_valid = start.dual_valid = True
        highs.setSolution(start)
        highs.run()
        found = highs.getSolution()
        x[:], y[:] = np.maximum(found.col_value[: len(x)], 0), np.clip(found.row_dual, lp.least, lp.most)

    return patch.object(first_order, "iterate", iterate)


def exact_value(generation: ColumnGeneration) -> float:
    pool, limits = generation.pool, generation.problem.limits
    highs, columns = new_highs(Control(), solver="ipx", run_crossover="off"), generation.master.columns
    matrix = pool.matrix(columns, np.arange(len(limits)))
    singles = sparse.eye_array(len(limits), generation.problem.rows, format="csc")  # uncovered legs, dearer than any
    costs = np.append(pool.cost[columns], np.full(singles.shape[1], generation.problem.penalty))
    pass_model(highs, costs, sparse.hstack((matrix, singles), format="csc"), *limits.T)
    highs.run()
    return highs.getObjectiveValue()


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("file", type=Path, help="a schedule without caps on credits")
    options.add_argument("--masters", nargs="+", default=["first-order", "pdlp", "hipdlp", "central", "ipm", "primal"])
    options.add_argument("--time-limit", type=float, default=100)
    arguments, searches, run = options.parse_args(), [], BranchAndPrice.run
    header("Master", "Seconds", "In the master", "Iterations", "LP by HiGHS", "Bound", "Gap")
    for name in arguments.masters:
        foreign = name.endswith("pdlp")
        settings = {"root_only": True, "lp": "first-order" if foreign else name}
        watch = patch.object(BranchAndPrice, "run", lambda self: searches.append(self) or run(self))
        with watch, pdlp(name) if foreign else patch.dict({}):
            result = colgen.solve(arguments.file, time_limit=arguments.time_limit, settings=settings)
        value, bound, statistics = exact_value(searches[-1]._generation), result.solution.bound, result.statistics
        course = result.seconds, statistics.master_seconds, statistics.iterations
        row(name, *course, f"{value:,.1f}", f"{bound:,.1f}", f"{1 - bound / value:.3%}")


if __name__ == "__main__":
    main()
