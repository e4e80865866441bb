"""Crew scheduling, on the OR-Library files of Beasley and Cao: cover each task once with exactly K duties.

Usage: python crew_scheduling.py FILE K [METHOD]
"""

import sys
from pathlib import Path

import numpy as np

import spprc
from colgen.engine import Column, Outcome, Priced, Problem, Request, solve


def read(path: str | Path) -> tuple[int, np.ndarray, np.ndarray]:
    """The longest span of a duty, each task's start and finish, and rows of (task, next task, cost)."""
    count, span, *numbers = map(int, Path(path).read_text().split())
    return span, np.reshape(numbers[: 2 * count], (-1, 2)), np.reshape(numbers[2 * count :], (-1, 3)) - [1, 1, 0]


def schedule(span: int, times: np.ndarray, moves: np.ndarray, crews: int, method: str = "cg", **options) -> Outcome:
    count, (start, finish) = len(times), times.T
    tasks, outside = np.arange(count), np.full(count, -1)
    before, after = np.concatenate((moves[:, 0], outside, tasks)), np.concatenate((moves[:, 1], tasks, outside))
    costs = np.concatenate((moves[:, 2], np.zeros(2 * count)))
    elapsed = np.concatenate((finish[moves[:, 1]] - finish[moves[:, 0]], finish - start, np.zeros(count)))
    tails, heads = np.where(before < 0, count, before), np.where(after < 0, count + 1, after)
    network = spprc.Network(tails, heads, costs, elapsed, source=count, sink=count + 1, upper=span, tags=after)

    def price(request: Request) -> Priced:
        allowed = np.where(np.isinf(request.links.degrees(before, after)), np.inf, costs)
        prices = {"costs": allowed, "tag_costs": -request.duals, "below": request.thresholds[0]}
        if request.level == 0:  # Many duties that share no task.
            found = spprc.harvest(network, [spprc.Round([0] * int(request.wanted[0]))], paths=3, **prices)
            duties, bound = zip(found.costs, found.tags, strict=True), found.bounds[0]
        else:
            result = network.solve(paths=50, true_best=False, **prices)
            duties, bound = ((path.cost, path.tags) for path in result.paths), result.bound
        return Priced([Column(round(net + request.duals[list(duty)].sum()), duty) for net, duty in duties], [bound])

    most = moves[:, 2].max(initial=1)
    known = {"cost_step": 1, "ceiling": count * most, "penalty": most}
    problem = Problem(price, lower=1, upper=np.ones(count), groups=[(crews, crews)], levels=2, **known)
    return solve(problem, method=method, exact=True, **options)


if __name__ == "__main__":
    outcome = schedule(*read(sys.argv[1]), int(sys.argv[2]), *sys.argv[3:])
    print(outcome.status, outcome.value)
