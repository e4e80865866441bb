"""Simulated annealing's acceptance rule and its cooling."""

import math

from cachedjit import inline
from colgen.kernels.rng import Rng, uniform


@inline
def allowed_rise(temperature: float, rng: Rng) -> float:
    """Metropolis's rule as a threshold: a move is accepted if it adds no more than this to the energy.

    It can be drawn before the move is worked out, which lets a search give up early on one that must fail.
    """
    return -temperature * math.log(uniform(rng))


@inline
def cooling_factor(hot: float, cold: float, moves: int) -> float:
    """The factor by which to multiply the temperature at each move, to go from `hot` to `cold` in so many moves."""
    return (cold / hot) ** (1 / max(1, moves))


def temperature_at(hot: float, cold: float, spent: float) -> float:
    """On the same geometric schedule, once this share of the budget is spent."""
    return float(hot * (cold / hot) ** spent)
