"""Crew scheduling, on the OR-Library files of Beasley and Cao: cover each task once with exactly K duties.

Usage: python crew_scheduling.py FILE K [METHOD]
"""

import sys
from pathlib import Path

import numpy as np

import spprc
from colgen.engine import Column, Outcome, Priced, Problem, Request, solve

SETTINGS = {"smoothing": 0, "split_share": 0.3}  # The duals settle at once, and there is no start to keep close to.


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

    def price(request: Request) -> Priced:
        degrees, phase = (
            request.links.degrees(before, after),
            request.links.max_degree or 0,
        )  # Without phases, every degree is 0.
        kept = np.flatnonzero(degrees <= phase)
        use, upper = np.column_stack((elapsed[kept], degrees[kept])), [span, phase]
        network = spprc.Network(
            tails[kept],
            heads[kept],
            costs[kept],
            use,
            source=count,
            sink=count + 1,
            nodes=count + 2,
            upper=upper,
            tags=after[kept],
        )
        minute = np.abs(request.duals).sum() / (finish - start).sum()  # Its worth guides the completion bounds.
        tangents = [[0, 0], [minute / 2, 0], [2 * minute, 0]]
        prices = {"below": request.thresholds[0], "multipliers": tangents}
        if request.level == 0:  # Many duties that share no task.
            turns = [spprc.Round([0] * int(request.wanted[0]), -request.duals)]
            found = spprc.harvest(network, turns, paths=6, settle_after=100, renew_after=10, **prices)
            duties, bound = zip(found.costs, found.tags, strict=True), found.bounds[0]
        else:
            result = network.solve(tag_costs=-request.duals, paths=50, true_best=False, **prices)
            duties, bound = ((path.cost, path.tags) for path in result.paths), result.bound
        return Priced([Column(round(net + request.duals[list(duty)].sum()), duty) for net, duty in duties], [bound])

    most = moves[:, 2].max(initial=1)
    known = {"cost_step": 1, "ceiling": count * most, "penalty": most}
    problem = Problem(price, lower=1, upper=np.ones(count), groups=[(crews, crews)], levels=2, **known)
    return solve(problem, method=method, exact=True, settings=SETTINGS, **options)


if __name__ == "__main__":
    outcome = schedule(*read(sys.argv[1]), int(sys.argv[2]), *sys.argv[3:])
    print(outcome.status, outcome.value)
