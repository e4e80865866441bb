import math

import numpy as np
import pytest

from colgen.core.control import Control
from colgen.engine.mip.program import Program


def knapsack(seed):
    rng, model = np.random.default_rng(seed), Program()
    x = model.variables(-rng.integers(1, 30, 8), rng.integers(1, 3, 8))
    model.add(model.rows(2, upper=40)[:, None], x, rng.integers(1, 20, (2, 8)))
    return model


@pytest.mark.parametrize("seed", range(5))
def test_rises_with_the_nodes_to_the_optimum(seed):
    bounds = [knapsack(seed).bound(Control(), nodes) for nodes in (0, 1, 5, 10_000)]
    assert bounds == sorted(bounds) and bounds[0] == -math.inf
    assert bounds[-1] == pytest.approx(knapsack(seed).solve(Control()).cost)


def test_is_infinite_without_a_solution_and_says_nothing_without_time():
    model = Program()
    model.add(model.rows(1, lower=1, upper=1), model.variables([1, 1]), 2)
    assert (model.bound(Control(), 100), model.bound(Control(0), 100)) == (math.inf, -math.inf)
    assert Program().bound(Control(), 1) == 0
