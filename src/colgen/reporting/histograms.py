"""Counts whole numbers in bins of a round width, for a template to draw."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

MAX_BINS = 16  # so that each has room for its count


class Bin(NamedTuple):
    first: int
    last: int
    size: int


def histogram(values: Sequence[int]) -> list[Bin]:
    """Every bin from the least value's to the greatest's, the empty ones included."""
    low, high = min(values), max(values)
    widths = (factor * 10**power for power in range(len(str(high - low)) + 1) for factor in (1, 2, 5))
    width = next(width for width in widths if high // width - low // width < MAX_BINS)
    sizes = Counter(value // width for value in values)
    return [Bin(k * width, (k + 1) * width - 1, sizes[k]) for k in range(low // width, high // width + 1)]
