from itertools import pairwise

import numpy as np
import pytest
import tiny

from colgen.bidlines.arrays.month import OPEN, to_month
from colgen.bidlines.arrays.objective import bid_points, make_objective, points_objective
from colgen.bidlines.pricing.pricer import LinePricer
from colgen.engine.batch import Batch
from colgen.engine.request import BARRED, Links, Request


def enumerated(instance, month, objective):
    """For each group, every legal line as pairings -> cost."""
    number = {instance.pairings[position].id: p for p, position in enumerate(month.position)}
    return [
        {
            tuple(number[name] for name in line.pairings): objective.table[line.credits, line.days_off]
            - line.points * (objective.points is not None)
            for line in tiny.legal_lines(instance, instance.crew[member])
        }
        for member in np.unique(month.group, return_index=True)[1]
    ]


def random_links(rng, pairings, restricted):
    successor, enter, leave = np.full(pairings, -1), np.zeros(pairings, int), np.zeros(pairings, int)
    if restricted:
        owner = rng.integers(3, size=pairings)
        for cluster in range(3):
            for a, b in pairwise(np.flatnonzero(owner == cluster)):
                successor[a] = b
                leave[a] = enter[b] = BARRED if rng.random() < 0.2 else 1
    forbidden = np.sort(rng.integers(pairings, size=(6 * restricted, 2)))
    excluded = np.column_stack((rng.integers(pairings, size=int(restricted)), [0] * restricted)).astype(int)
    return Links(successor, enter, leave, int(rng.integers(3)) if restricted else None, forbidden, excluded)


def allowed(line, group, links):
    if any((a, b) in pairwise(line) for a, b in links.forbidden) or any(
        p in line for p, g in links.excluded if g == group
    ):
        return False
    steps = []
    for a, b in pairwise((None, *line, None)):
        if a is None or links.successor[a] != b:
            steps += [*([] if a is None else [links.leave[a]]), *([] if b is None else [links.enter[b]])]
    return BARRED not in steps and (links.max_degree is None or sum(steps) <= links.max_degree)


@pytest.mark.parametrize("restricted", [False, True])
@pytest.mark.parametrize("name", ["quadratic", "step", "truncated", "bids"])
def test_exact_pricing_finds_the_cheapest_line_and_no_level_lies(name, restricted):
    found = 0
    for seed in range(60):
        rng, instance = np.random.default_rng(seed), tiny.random_instance(seed, pairings=11, extras=seed % 2 == 0)
        single = tuple(pairing.model_copy(update={"crew_required": 1}) for pairing in instance.pairings)
        instance = instance.model_copy(update={"pairings": single})
        if seed % 5 == 0:
            rules = instance.rules.model_copy(update={"max_consecutive_work_days": 8 + seed % 20})
            instance = instance.model_copy(update={"rules": rules})
        month = to_month(instance)
        objective = make_objective(name, month, np.full(11, OPEN))
        if name == "bids":
            objective = points_objective(month, np.full(11, OPEN), bid_points(instance, month))
            month = objective.points.regrouped(month)
        lines, pricer = enumerated(instance, month, objective), LinePricer(month, objective)
        duals, links = rng.normal(1, 2, 11), random_links(rng, 11, restricted)
        best = [
            min(
                (cost - duals[list(line)].sum() for line, cost in own.items() if allowed(line, group, links)),
                default=np.inf,
            )
            for group, own in enumerate(lines)
        ]
        for level in range(pricer.levels):
            request = Request(duals, np.full(len(lines), 1e6), np.ones(len(lines)), links, level, lambda: False)
            arrays, bounds = pricer.price(request)
            columns = Batch.of(arrays, "the pricer").columns()
            assert all(lines[c.group][c.rows] == c.cost and allowed(c.rows, c.group, links) for c in columns)
            assert (bounds <= np.array(best) + 1e-9).all()
        for group, cheapest in enumerate(best):
            costs = [c.cost - duals[list(c.rows)].sum() for c in columns if c.group == group]
            assert min(costs, default=np.inf) == pytest.approx(cheapest), seed
            found += bool(costs)
    assert found > 80
