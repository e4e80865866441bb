"""Lists the cheapest path for every set of items, among the elementary paths under a cutoff.

Labels remember all that they have visited, and are compared only with those of the same node and the same set. They
are extended in order of their length, and live only if the last backward pass completes them.
"""

import numpy as np

from cachedjit import hot_kernel, inline
from spprc._bidirectional_kernels import (
    ARC,
    DONE,
    LABELS,
    LABELS_FULL,
    NEXT,
    NODE,
    PARENT,
    PAUSED,
    Front,
    Other,
    Side,
    completes,
    reach,
)
from spprc._graph import Ints
from spprc._memory import Sets, remember, remembers

DEAD = -2
"""In `chain`, which otherwise has the next label of the same hash slot, or -1."""


@hot_kernel
def list_sets(side: Side, sets: Sets, front: Front, other: Other, slots: Ints, chain: Ints, steps: int) -> int:
    """Extends up to `steps` labels and says why it stopped."""
    counts = front.counts
    for _ in range(steps):
        label = counts[NEXT]
        if label == counts[LABELS]:
            return DONE
        node = front.links[label, NODE]
        if counts[LABELS] + side.first[node + 1] - side.first[node] >= len(chain):
            return LABELS_FULL
        for arc in range(side.first[node], side.first[node if chain[label] == DEAD else node + 1]):
            head, draft = side.head[arc], counts[LABELS]
            if remembers(sets, front.memory, label, head) or not reach(side, front, other, label, arc, draft):
                continue
            remember(sets, front.memory, label, node, draft, head)
            front.links[draft, NODE], front.links[draft, PARENT], front.links[draft, ARC] = head, label, arc
            if head == side.goal or completes(side, front, other, head, draft):
                counts[LABELS] += _admit(front, slots, chain, draft, 1 if head == side.goal else len(front.limit))
        counts[NEXT] += 1
    return PAUSED


@inline
def _admit(front: Front, slots: Ints, chain: Ints, label: int, coordinates: int) -> bool:
    """Enters the label unless a rival is as good in so many coordinates, and removes the rivals that it beats."""
    code = np.uint64(front.links[label, NODE])
    for word in range(front.memory.shape[1]):
        code = (code * np.uint64(0x9E3779B97F4A7C15) ^ front.memory[label, word]) * np.uint64(0xBF58476D1CE4E5B9)
    slot = np.int64(code >> np.uint64(34)) & (len(slots) - 1)
    before, rival = -1, slots[slot]
    while rival >= 0:
        same, after = front.links[rival, NODE] == front.links[label, NODE], chain[rival]
        for word in range(front.memory.shape[1]):
            same &= front.memory[rival, word] == front.memory[label, word]
        wins, loses = same, same
        for d in range(coordinates):
            wins &= front.points[label, d] <= front.points[rival, d]
            loses &= front.points[rival, d] <= front.points[label, d]
        if loses:
            return False
        if not wins:
            before = rival
        elif before < 0:
            slots[slot], chain[rival] = after, DEAD
        else:
            chain[before], chain[rival] = after, DEAD
        rival = after
    chain[label], slots[slot] = slots[slot], label
    return True
