import math

import numpy as np
import pytest

from colgen.core.control import Control
from colgen.engine.mip.program import Program, apart, building


@pytest.fixture(params=["here", "apart"])
def anywhere(request, monkeypatch):
    monkeypatch.setattr(building, "_APART", math.inf if request.param == "here" else -1)


def knapsack():
    model = Program()
    x = model.variables([-10, -7, -6, -1])
    model.add(model.rows(1, upper=8), x, [5, 4, 4, 1])
    return model, x


def market_split():
    """Far too hard to finish."""
    weights, model = np.random.default_rng(0).integers(0, 100, (6, 50)), Program()
    rows = model.rows(6, weights.sum(axis=1) // 2, weights.sum(axis=1) // 2)
    model.add(rows[:, None], model.variables(np.zeros(50)), weights)
    for sign in (1, -1):
        model.add(rows, model.variables(np.ones(6), 5000), sign)
    return model


def test_improves_on_its_start(anywhere):
    (model, x), reports = knapsack(), []
    answer = model.solve(Control(), seed=2**40, start_without=x[1:3], report=lambda *news: reports.append(news))
    assert (answer.values.round().tolist(), answer.cost, answer.bound) == ([0, 1, 1, 0], -13, pytest.approx(-13))
    assert (reports[0], reports[-1]) == ((-11, -math.inf), (-13, answer.bound))


def test_an_infeasible_start_proves_nothing():
    model, x = knapsack()
    model.add(model.rows(1, lower=1), x[0])
    assert model.solve(Control(), start_without=x[:1])[1:] == pytest.approx((-11, -11))


def test_infeasible(anywhere):
    model, x = knapsack()
    model.add(model.rows(1, lower=3), x)
    assert model.solve(Control()) == (None, math.inf, math.inf)


def test_continuous_variables_and_repeated_coefficients():
    model = Program()
    x, row = model.variables([-1], 9, integer=False), model.rows(1, upper=5)
    model.add(row, [x[0], x[0]])
    assert model.solve(Control())[1:] == pytest.approx((-2.5, -2.5))


def test_a_budget_of_nodes_ends_the_search():
    answer = market_split().solve(Control(), nodes=5)
    assert -1e-6 <= answer.bound < answer.cost < math.inf


def test_an_interrupt_ends_the_search(anywhere):
    control = Control()
    answer = market_split().solve(control, report=lambda cost, bound: cost < math.inf and control.interrupt())
    assert answer.bound < answer.cost < math.inf


def test_a_process_that_dies_is_a_setback(monkeypatch):
    monkeypatch.setattr(building, "_APART", -1)
    monkeypatch.setattr(apart, "__name__", "no_such_module")
    answer = knapsack()[0].solve(control := Control())
    assert (answer.values, answer.bound) == (None, -math.inf)
    assert "process failed" in control.setbacks[0]
