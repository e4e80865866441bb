"""Cutting stock: cut the ordered pieces from as few rolls as possible. docs/engine.md walks through it."""

import numpy as np

from colgen.engine import Column, Outcome, Priced, Problem, Request, solve


def best_pattern(roll: int, widths: list[int], values: np.ndarray) -> tuple[float, tuple[int, ...]]:
    """The most valuable way to cut one roll: an unbounded knapsack."""
    best = [(0.0, ())]
    for room in range(1, roll + 1):
        fitting = [(best[room - w][0] + values[k], (*best[room - w][1], k)) for k, w in enumerate(widths) if w <= room]
        best.append(max([best[-1], *fitting], key=lambda option: option[0]))
    return best[-1][0], tuple(sorted(best[-1][1]))


def cut(roll: int, widths: list[int], demands: list[int]) -> Outcome:
    def price(request: Request) -> Priced:
        value, pieces = best_pattern(roll, widths, request.duals)
        return Priced([Column(cost=1, rows=pieces)], bounds=[1 - value])

    problem = Problem(price, lower=demands, upper=np.inf, groups=[(0, sum(demands))], cost_step=1)
    return solve(problem, exact=True)


if __name__ == "__main__":
    WIDTHS = [14, 31, 36, 45]
    outcome = cut(100, WIDTHS, [211, 395, 610, 97])
    print(f"{outcome.value:g} rolls, {outcome.status}")
    for pattern in sorted(set(outcome.columns)):
        print(outcome.columns.count(pattern), "x", [WIDTHS[k] for k in pattern.rows])
