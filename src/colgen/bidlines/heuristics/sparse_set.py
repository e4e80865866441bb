"""A set of small numbers to draw from at random."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline
from colgen.bidlines.arrays.month import Ints
from colgen.kernels.rng import Rng, below


class SparseSet(NamedTuple):
    """Holds items[:size[0]]; place[item] is an item's index there, if it is held."""

    items: Ints
    place: Ints
    size: Ints


def new_sparse_set(held: NDArray[np.bool_]) -> SparseSet:
    items = np.argsort(~held, kind="stable")
    return SparseSet(items, np.argsort(items), np.array([np.count_nonzero(held)]))


@inline
def holds(bag: SparseSet, item: int) -> bool:
    return bag.place[item] < bag.size[0]


@inline
def draw(bag: SparseSet, rng: Rng) -> int:
    return bag.items[below(rng, bag.size[0])]


@inline
def set_held(bag: SparseSet, item: int, held: bool) -> None:
    if held != holds(bag, item):
        edge = bag.size[0] - (not held)
        other, place = bag.items[edge], bag.place[item]
        bag.items[place], bag.place[other] = other, place
        bag.items[edge], bag.place[item] = item, edge
        bag.size[0] += 1 if held else -1
