import numpy as np
from tiny_routes import tiny_instance

from colgen.core.control import Control
from colgen.engine import Request
from colgen.engine.request import BARRED, Links
from colgen.routing.pricing.pricer import PricingBudget, RoutePricer
from colgen.routing.solve.run import RoutingRun


def test_an_undone_task_has_its_net_cost_as_its_bound_unless_branching_bars_it():
    barred = allowed = 0
    for seed in range(40):
        run, rng = RoutingRun(tiny_instance(seed), Control()), np.random.default_rng(seed)
        form, rows = run.formulation(), len(run.work.stops.place)
        groups = len(form.members) + len(form.undone)
        enter, leave = rng.choice([0, 0, 0, 1, BARRED], (2, rows))
        forbidden, excluded = rng.integers(rows, size=(3, 2)), rng.integers((rows, groups), size=(20, 2))
        links = Links(rng.integers(-1, rows, rows), enter, leave, None, forbidden, excluded)
        request = Request(rng.normal(size=rows), np.zeros(groups), np.zeros(groups), links, 0, lambda: False)
        bounds = RoutePricer(form, run.near, PricingBudget(run.control, run.control))(request).bounds
        for column in form.undone:
            (task,) = column.rows
            is_barred = links.degrees((-1, task), (task, -1), column.group).sum() == np.inf
            assert bounds[column.group] == (np.inf if is_barred else column.cost - request.duals[task]), seed
            barred, allowed = barred + is_barred, allowed + (not is_barred)
    assert barred > 20 and allowed > 20
