"""Solves the multi-depot cases with the example and default settings, and checks each plan against the file."""

import json
from itertools import pairwise

import numpy as np
from common import example, header, parser, read_table, row
from scipy.optimize import linear_sum_assignment

from colgen.engine import Column


def first_schedule(fleets: np.ndarray, costs: np.ndarray) -> list[Column]:
    """The usual start: chains the trips as if any depot could serve either end, and then gives each chain a depot."""
    depots, costs = len(fleets), np.where(costs < 0, np.inf, costs)
    between, via_depot = (
        costs[depots:, depots:],
        costs[depots:, :depots].min(1)[:, None] + costs[:depots, depots:].min(0),
    )
    before, after = linear_sum_assignment(np.minimum(between, via_depot))
    following = {a: b for a, b in zip(before.tolist(), after.tolist(), strict=True) if between[a, b] <= via_depot[a, b]}
    chains = [[trip] for trip in sorted(set(range(len(between))) - set(following.values()))]
    for chain in chains:
        while chain[-1] in following:
            chain.append(following[chain[-1]])
    homes = np.repeat(np.arange(depots), fleets)
    prices = np.array([costs[homes, depots + chain[0]] + costs[depots + chain[-1], homes] for chain in chains])
    return [
        Column(prices[k, home] + between[chains[k][:-1], chains[k][1:]].sum(), tuple(chains[k]), int(homes[home]))
        for k, home in zip(*linear_sum_assignment(prices), strict=True)
    ]


def main() -> None:
    options = parser(__doc__, "the folder of depots files")
    options.add_argument("--time-limits", type=float, nargs=2, default=(10, 60), metavar=("TO_500", "MORE"))
    options.add_argument("--settings", type=json.loads, default={}, help="as a JSON object")
    arguments, code = options.parse_args(), example("depots")
    code.schedule(np.ones(1), np.array([[-1, 1], [1, -1]]))  # Compiles the kernels.
    header("Instance", "Best known", "Cost", "Above it", "Bound", "Root, s", "Seconds")
    for case in read_table(arguments.data / "reference.csv"):
        if case["instance"] not in (arguments.only or [case["instance"]]):
            continue
        fleets, costs = code.read(arguments.data / f"{case['instance']}.inp")
        trips, best = len(costs) - len(fleets), int(case["best_known"])
        limit = arguments.time_limits[trips > 500]
        outcome = code.schedule(fleets, costs, time_limit=limit, settings=arguments.settings)
        tours = [(one.group, *np.add(one.rows, len(fleets)), one.group) for one in outcome.columns or ()]
        arcs = [costs[arc] for tour in tours for arc in pairwise(tour)]
        if tours:
            assert min(arcs) >= 0 and sum(arcs) == outcome.value
            assert sorted(trip for one in outcome.columns for trip in one.rows) == list(range(trips))
            assert (np.bincount([tour[0] for tour in tours], minlength=len(fleets)) <= fleets).all()
        root = max(one.seconds for one in outcome.statistics.log if not one.node)
        figures = f"{outcome.value:,.0f}", f"{outcome.value / best - 1:.4%}", f"{outcome.bound:,.0f}"
        row(case["instance"], f"{best:,}", *figures, f"{root:.1f}", f"{limit:g}")


if __name__ == "__main__":
    main()
