"""A sparse set: small whole numbers, with insertion, removal and a random draw in constant time."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline
from colgen.bidlines.arrays.month import Ints, unsigned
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
def holds(own: SparseSet, item: int) -> bool:
    return own.place[unsigned(item)] < own.size[0]


@inline
def draw(own: SparseSet, rng: Rng) -> int:
    return own.items[below(rng, own.size[0])]


@inline
def set_held(own: SparseSet, item: int, held: bool) -> None:
    if held != holds(own, item):
        edge = own.size[0] - (not held)
        other, place = own.items[edge], own.place[item]
        own.items[place], own.place[other] = other, place
        own.items[edge], own.place[item] = item, edge
        own.size[0] += 1 if held else -1
