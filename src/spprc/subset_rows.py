"""The duals of limited-memory subset-row cuts, as penalties on a path."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import ArrayLike

from cachedjit import inline
from spprc._graph import Bits, Flags, Floats
from spprc._inputs import flags, floats


@dataclass(frozen=True, eq=False)
class SubsetRows:
    """A path pays a cut's penalty for every second arc whose tag is a member of the cut.

    Attributes:
        members: By cut and tag, true or false.
        penalties: By cut, zero or more: minus its dual.
        memory: By cut and tag. A tag that is neither here nor a member starts the count again. None means every tag.
    """

    members: ArrayLike
    penalties: ArrayLike
    memory: ArrayLike | None = None


class Parities(NamedTuple):
    """A label has a bit for each cut, which is set while its count is odd. The last row serves arcs without a tag."""

    member: Bits  # [tag, word]
    kept: Bits  # [tag, word]
    penalty: Floats  # by bit


NO_CUTS = Parities(np.zeros((1, 0), np.uint64), np.zeros((1, 0), np.uint64), np.zeros(0))


def parities(cuts: SubsetRows, tags: int) -> Parities:
    members = flags("subset_rows.members", cuts.members, 2)
    penalties = floats("subset_rows.penalties", cuts.penalties, members.shape[:1])
    memory = np.ones_like(members) if cuts.memory is None else flags("subset_rows.memory", cuts.memory, 2)
    if memory.shape != members.shape or members.shape[1] < tags:
        raise ValueError(f"subset_rows.members and memory need a row for each cut, and a column for all {tags} tags")
    if (penalties < 0).any():
        raise ValueError(f"subset_rows.penalties[{penalties.argmin()}] is {penalties.min()}, but must be zero or more")
    order = np.argsort(-penalties, kind="stable")[: np.count_nonzero(penalties)]  # Large ones end a sum early.
    if not len(order):
        return NO_CUTS
    return Parities(_packed(members[order], False), _packed((memory | members)[order], True), penalties[order])


def _packed(table: Flags, untagged: bool) -> Bits:
    by_tag = np.zeros((table.shape[1] + 1, -(-len(table) // 64) * 64), np.bool_)
    by_tag[:-1, : len(table)], by_tag[-1, : len(table)] = table.T, untagged
    return np.packbits(by_tag, axis=1, bitorder="little").view("<u8").astype(np.uint64)


@inline
def room_after(room: float, penalty: Floats, word: int, bits: np.uint64) -> float:
    """Less the penalties of these bits. It stops early once it is negative."""
    while bits and room >= 0:
        room -= penalty[64 * np.int64(word) + np.int64(trailing_zeros(bits))]
        bits &= bits - np.uint64(1)
    return room


@inline
def total_of(penalty: Floats, word: int, bits: np.uint64) -> float:
    total = 0.0
    while bits:
        total += penalty[64 * word + np.int64(trailing_zeros(bits))]
        bits &= bits - np.uint64(1)
    return total
