"""The tuning constants of the greedy plan."""

from typing import NamedTuple


class GreedyParams(NamedTuple):
    legs_per_day: int = 60  # in a share, which the first windows use too. The duties grow with its square.
    first_price: float = 2.0  # times a leg's minutes, so that the first rounds take only good pairings
    days: int = 4  # of legs in one search with every ride, which bounds its memory


GREEDY = GreedyParams()
