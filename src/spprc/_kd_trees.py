"""An index for dominance and joins: the labels of each node of the graph, in a k-d tree.

A label is a point (its cost, then its resources) and a set of bits (its memory). Every subtree knows the least of each
coordinate and the bits that all its labels share. So a search for labels that are within limits and lack certain bits
can skip most subtrees. The last words of the bits belong to subset-row cuts: one of those does not bar a label, but
adds its penalty to the label's cost.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from spprc._graph import Bits, Floats, Ints
from spprc._params import BIDIRECTIONAL
from spprc.subset_rows import room_after

LEAF_SIZE = BIDIRECTIONAL.leaf_size
LEFT, RIGHT, RULE, BLOCK, SIZE = range(5)  # the columns of KdTrees.links
SUBTREES, BLOCKS = range(2)  # the entries of KdTrees.counts
_ONE = np.uint64(1)


class KdTrees(NamedTuple):
    """All the trees, in shared arrays. Each leaf keeps its labels in a block of LEAF_SIZE rows."""

    counts: Ints
    root: Ints  # by node of the graph, or -1
    last_hit: Ints  # by node of the graph: the row that answered the last search, or -1
    # By subtree. LEFT is -1 in a leaf. A label goes right if it has the bit RULE or, for a negative RULE, if its
    # coordinate -1 - RULE is above `cut`.
    links: Ints
    cut: Floats
    least: Floats
    shared: Bits
    stack: Ints  # scratch
    # By row, which is BLOCK * LEAF_SIZE + the place in the leaf.
    points: Floats
    bits: Bits
    penalty: Floats  # by cut


@inline
def has_within(trees: KdTrees, node: int, limit: Floats, banned: Bits, enough: int) -> bool:
    """Whether at least `enough` of the node's labels are within `limit` and have none of the banned bits."""
    if enough == 1 and _hits_again(trees, node, limit, banned):
        return True
    trees.stack[0] = trees.root[node]
    depth = 1 if trees.root[node] >= 0 else 0
    while depth:
        depth -= 1
        tree = trees.stack[depth]
        if not _within(trees.least, trees.shared, tree, limit, banned, trees.penalty):
            continue
        if trees.links[tree, LEFT] >= 0:
            trees.stack[depth], trees.stack[depth + 1] = trees.links[tree, RIGHT], trees.links[tree, LEFT]
            depth += 2
            continue
        first = trees.links[tree, BLOCK] * LEAF_SIZE
        for row in range(first, first + trees.links[tree, SIZE]):
            if _within(trees.points, trees.bits, row, limit, banned, trees.penalty):
                enough -= 1
                if enough == 0:
                    trees.last_hit[node] = row
                    return True
    return False


@inline
def _hits_again(trees: KdTrees, node: int, limit: Floats, banned: Bits) -> bool:
    """Tries the row that answered the node's last search. After a split it still holds some label of that node."""
    row = trees.last_hit[node]
    return row >= 0 and _within(trees.points, trees.bits, row, limit, banned, trees.penalty)


@inline
def _within(points: Floats, bits: Bits, row: int, limit: Floats, banned: Bits, penalty: Floats) -> bool:
    at, words = np.uint64(row), (len(penalty) + 63) >> 6
    within = True
    for d in range(np.uint64(len(limit))):
        within &= points[at, d] <= limit[d]
    for word in range(np.uint64(bits.shape[1] - words)):
        within &= bits[at, word] & banned[word] == 0
    if words and within:
        room, own, their = limit[0] - points[at, 0], np.uint64(bits.shape[1] - words), np.uint64(len(banned) - words)
        for word in range(np.uint64(words)):
            room = room_after(room, penalty, word, bits[at, own + word] & banned[their + word])
        within = room >= 0
    return within


@inline
def is_full(trees: KdTrees) -> bool:
    """Whether `insert` may lack room. It can add up to three subtrees and two blocks."""
    return trees.counts[SUBTREES] + 3 > len(trees.cut) or (trees.counts[BLOCKS] + 2) * LEAF_SIZE > len(trees.points)


@helper
def insert(trees: KdTrees, node: int, points: Floats, bits: Bits, row: int) -> None:
    """Adds the label in this row of `points` and `bits` to the node's tree. `is_full` must be false."""
    if trees.root[node] < 0:
        trees.root[node] = _new_leaf(trees, -1)
    tree = trees.root[node]
    while trees.links[tree, LEFT] >= 0:
        _cover(trees, tree, points, bits, row)
        tree = trees.links[tree, RIGHT if _goes_right(trees, tree, points, bits, row) else LEFT]
    _append(trees, tree, points, bits, row)
    if trees.links[tree, SIZE] == LEAF_SIZE:
        _split(trees, tree)


@inline
def _new_leaf(trees: KdTrees, block: int) -> int:
    """An empty leaf on this block of rows, or on a new one for -1."""
    tree = trees.counts[SUBTREES]
    trees.counts[SUBTREES] += 1
    if block < 0:
        block = trees.counts[BLOCKS]
        trees.counts[BLOCKS] += 1
    trees.links[tree, LEFT], trees.links[tree, BLOCK], trees.links[tree, SIZE] = -1, block, 0
    for d in range(trees.least.shape[1]):
        trees.least[tree, d] = np.inf
    for word in range(trees.shared.shape[1]):
        trees.shared[tree, word] = ~np.uint64(0)
    return tree


@inline
def _cover(trees: KdTrees, tree: int, points: Floats, bits: Bits, row: int) -> None:
    """Updates the subtree's least coordinates and shared bits for a new label."""
    for d in range(points.shape[1]):
        trees.least[tree, d] = min(trees.least[tree, d], points[row, d])
    for word in range(bits.shape[1]):
        trees.shared[tree, word] &= bits[row, word]


@inline
def _append(trees: KdTrees, leaf: int, points: Floats, bits: Bits, row: int) -> None:
    _cover(trees, leaf, points, bits, row)
    place = trees.links[leaf, BLOCK] * LEAF_SIZE + trees.links[leaf, SIZE]
    trees.links[leaf, SIZE] += 1
    for d in range(points.shape[1]):
        trees.points[place, d] = points[row, d]
    for word in range(bits.shape[1]):
        trees.bits[place, word] = bits[row, word]


@inline
def _goes_right(trees: KdTrees, tree: int, points: Floats, bits: Bits, row: int) -> bool:
    rule = trees.links[tree, RULE]
    if rule < 0:
        return points[row, -1 - rule] > trees.cut[tree]
    return (bits[row, rule >> 6] >> np.uint64(rule & 63)) & _ONE != 0


@inline
def _split(trees: KdTrees, tree: int) -> None:
    """Gives a full leaf two children. The left one takes over its block."""
    first = trees.links[tree, BLOCK] * LEAF_SIZE
    _choose_rule(trees, tree, first)
    left, right = _new_leaf(trees, trees.links[tree, BLOCK]), _new_leaf(trees, -1)
    trees.links[tree, LEFT], trees.links[tree, RIGHT] = left, right
    for row in range(first, first + LEAF_SIZE):
        child = right if _goes_right(trees, tree, trees.points, trees.bits, row) else left
        if trees.links[child, SIZE] == LEAF_SIZE - 1:  # The rule sends all one way, but no leaf may be full.
            child = left + right - child
        _append(trees, child, trees.points, trees.bits, row)


@inline
def _choose_rule(trees: KdTrees, tree: int, first: int) -> None:
    """Splits on the bit that halves the leaf best or, if none is balanced enough, at a coordinate's mean."""
    rule, balance = -1 - tree % trees.points.shape[1], 1
    for word in range(trees.bits.shape[1]):
        some = np.uint64(0)
        for row in range(first, first + LEAF_SIZE):
            some |= trees.bits[row, word]
        some &= ~trees.shared[tree, word]
        for bit in range(64):
            if (some >> np.uint64(bit)) & _ONE:
                count = 0
                for row in range(first, first + LEAF_SIZE):
                    count += (trees.bits[row, word] >> np.uint64(bit)) & _ONE != 0
                if min(count, LEAF_SIZE - count) > balance:
                    rule, balance = 64 * word + bit, min(count, LEAF_SIZE - count)
    trees.links[tree, RULE], trees.cut[tree] = rule, 0.0
    for row in range(first, first + LEAF_SIZE if rule < 0 else first):
        trees.cut[tree] += trees.points[row, -1 - rule] / LEAF_SIZE
