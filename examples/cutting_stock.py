"""Cutting stock: cut the ordered pieces from as few rolls as possible. docs/engine.md walks through it."""

from itertools import accumulate

import numpy as np

from colgen.engine import Column, Cut, Outcome, Priced, Problem, Relaxation, Request, solve


def best_pattern(roll: int, widths: list[int], values: np.ndarray) -> tuple[float, tuple[int, ...]]:
    """The most valuable way to cut one roll, in the order of the widths. A piece's value may depend on its place."""
    values = np.broadcast_to(values, (roll + 1, len(widths)))
    best = np.zeros((len(widths) + 1, roll + 1))  # with the widths from this one on, and the roll from this place on
    for k, width in reversed(list(enumerate(widths))):
        best[k] = best[k + 1]
        for _ in range(roll // width):
            best[k, :-width] = np.maximum(best[k, :-width], values[:-width, k] + best[k, width:])
    pieces, place = [], 0
    for k, width in enumerate(widths):
        while best[k, place] > best[k + 1, place]:
            pieces, place = [*pieces, k], place + width
    return best[0, 0], tuple(pieces)


def cutting_problem(roll: int, widths: list[int], demands: list[int]) -> Problem:
    """A column's data say where each of its pieces begins. The tree branches on how often a piece begins at a place."""

    def price(request: Request) -> Priced:
        values = np.tile(request.duals, (roll + 1, 1))
        for cut, dual in request.cuts:
            values[cut.name] += dual
        value, pieces = best_pattern(roll, widths, values)
        places = tuple(zip(accumulate((widths[k] for k in pieces), initial=0), pieces, strict=False))
        return Priced([Column(cost=1, rows=pieces, data=places)], bounds=[1 - value])

    def branch(relaxation: Relaxation) -> list[Cut]:
        used = sorted({place for column in relaxation.columns for place in column.data})
        return [Cut(place, coefficient=lambda column, place=place: place in column.data) for place in used]

    return Problem(price, lower=demands, upper=np.inf, groups=[(0, sum(demands))], cost_step=1, branching=branch)


def cut(roll: int, widths: list[int], demands: list[int]) -> Outcome:
    return solve(cutting_problem(roll, widths, demands), exact=True)


if __name__ == "__main__":
    WIDTHS = [14, 31, 36, 45]
    outcome = cut(100, WIDTHS, [211, 395, 610, 97])
    print(f"{outcome.value:g} rolls, {outcome.status}")
    for pattern in sorted(set(outcome.columns)):
        print(outcome.columns.count(pattern), "x", [WIDTHS[k] for k in pattern.rows])
