"""What a label remembers of the nodes it has visited: the state behind ng-routes and elementary paths.

Nodes of one item count as one node. Only those that have been seen on a cycle get a bit. A label keeps a node's bit for
as long as every node that it visits has that bit in its mask, and cannot go to a node whose bit it has. Masks start
empty and grow until the best path is valid: this is decremental state-space relaxation.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from cachedjit import inline
from spprc._graph import Bits, Ints


class NgSets(NamedTuple):
    """The current ng-sets, as a mask of bits for each node."""

    item: Ints  # by node: the first node of its item
    bit: Ints  # by node, or -1
    mask: Bits  # [node, word]


@inline
def remembers(sets: NgSets, memory: Bits, label: int, node: int) -> bool:
    """Whether the label remembers the node, and so may not go there."""
    bit = sets.bit[node]
    return bit >= 0 and (memory[label, bit >> 6] >> np.uint64(bit & 63)) & np.uint64(1) != 0


@inline
def remember(sets: NgSets, memory: Bits, parent: int, tail: int, label: int, head: int) -> None:
    """Sets the label's memory from its parent's. A label's own node is not part of it."""
    bit = sets.bit[tail]
    for word in range(sets.mask.shape[1]):
        own = np.uint64(1) << np.uint64(bit & 63) if bit >> 6 == word else np.uint64(0)
        memory[label, word] = (memory[parent, word] | own) & sets.mask[head, word]


class Memory:
    """The current ng-sets, and the limits on their growth.

    `ng` has the largest set for each node. Without it sets can grow to all nodes, which makes paths elementary.
    """

    def __init__(self, item: Ints, ng: Sequence[Iterable[int]] | None = None) -> None:
        self._item: list[int] = item.tolist()
        self._ng, self._bits = None if ng is None else [{self._item[node] for node in members} for members in ng], 0
        self.sets = NgSets(item, np.full(len(item), -1, np.int32), np.zeros((len(item), 0), np.uint64))

    def copy(self) -> "Memory":
        other = copy(self)
        other.sets = NgSets(self.sets.item, self.sets.bit.copy(), self.sets.mask.copy())
        return other

    def may_keep(self, node: int, places: Iterable[int]) -> bool:
        """Whether the node may join the sets of all these nodes."""
        ng, item = self._ng, self._item
        return ng is None or all(item[place] == item[node] or item[node] in ng[place] for place in places)

    def keep(self, node: int, places: Sequence[int] | None = None) -> None:
        """Adds the node to the sets of these nodes; by default, to all the sets that it may join."""
        if self.sets.bit[node] < 0:
            if self._bits % 64 == 0:
                self.sets = self.sets._replace(mask=np.pad(self.sets.mask, ((0, 0), (0, 1))))
            self.sets.bit[self.sets.item == self._item[node]] = self._bits
            self._bits += 1
        if places is None and self._ng is not None:
            places = [place for place, members in enumerate(self._ng) if self._item[node] in members]
        word, bit = divmod(int(self.sets.bit[node]), 64)
        self.sets.mask[slice(None) if places is None else places, word] |= np.uint64(1 << bit)

    def keep_all(self, most_bytes: float) -> bool:
        """Has labels remember every node everywhere. Returns False, and does nothing, if the masks would be too large.

        The bits that are in use keep their meaning, so that new labels can be compared with earlier ones.
        """
        item, bit, _ = self.sets
        new, rank = np.unique(item[bit < 0], return_inverse=True)
        words = (self._bits + len(new) + 63) // 64
        if 8 * words * len(item) > most_bytes:
            return False
        bit[bit < 0], self._bits = self._bits + rank, self._bits + len(new)
        self.sets = NgSets(item, bit, np.full((len(item), words), ~np.uint64(0)))
        return True

    def cycles(self, nodes: list[int]) -> list[tuple[int, list[int]]]:
        """A path's forbidden cycles, each as the node that is visited again and the nodes in between."""
        last: dict[int, int] = {}
        found = []
        for place, node in enumerate(nodes):
            item = self._item[node]
            if item in last and self.may_keep(node, between := nodes[last[item] + 1 : place]):
                found.append((node, between))
            last[item] = place
        return found
