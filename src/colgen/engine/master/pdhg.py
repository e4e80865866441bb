"""Primal-dual hybrid gradient steps (Chambolle and Pock), with Halpern's anchoring and reflection (Lu and Yang)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import kernel
from colgen.kernels.arrays import Floats

Places = NDArray[np.uint32]  # Unsigned indices spare numba its test for negative ones.


class Program(NamedTuple):
    """Minimises over amounts from zero, with rows from `lower` to `upper` and duals from `least` to `most`."""

    cost: Floats
    first: Places  # The matrix is by column.
    rows: Places
    weights: Floats  # empty if all are 1
    lower: Floats
    upper: Floats
    least: Floats
    most: Floats
    cap: Floats  # on each amount. No row needs it, but it keeps amounts in bounds while the duals are held too tightly.


@kernel
def iterate(lp: Program, column_step: Floats, row_step: Floats, x: Floats, y: Floats, steps: int) -> None:
    """Makes so many steps from the amounts `x` and the duals `y`, which are the anchor, and overwrites them."""
    amounts, duals, activity = x.copy(), y.copy(), np.zeros(len(y))
    weighted = len(lp.weights) > 0
    for step in range(steps):
        pull, last = 1.0 / (step + 2), step == steps - 1
        for j in range(len(x)):
            begin, end, reduced = lp.first[j], lp.first[j + 1], lp.cost[j]
            if weighted:
                for k in range(begin, end):
                    reduced -= lp.weights[k] * duals[lp.rows[k]]
            else:
                for k in range(begin, end):
                    reduced -= duals[lp.rows[k]]
            moved = min(max(0.0, amounts[j] - column_step[j] * reduced), lp.cap[j])
            reflected = 2 * moved - amounts[j]
            if reflected != 0.0:
                for k in range(begin, end):
                    activity[lp.rows[k]] += reflected * lp.weights[k] if weighted else reflected
            amount = reflected + pull * (x[j] - reflected)
            amounts[j] = moved if last else amount if abs(amount) > 1e-9 else 0.0
        for i in range(len(y)):
            raised = duals[i] + row_step[i] * (lp.lower[i] - activity[i])
            moved = raised if raised > 0 else min(0.0, duals[i] + row_step[i] * (lp.upper[i] - activity[i]))
            moved = min(max(moved, lp.least[i]), lp.most[i])
            reflected = 2 * moved - duals[i]
            duals[i], activity[i] = moved if last else reflected + pull * (y[i] - reflected), 0.0
    x[:] = amounts
    y[:] = duals
