"""Bucketed dominance: the labels of each node, in a tree of buckets.

A label is a point (its cost, then its resources) and a set of bits. Every subtree knows the least of each coordinate
and the bits that all its labels share, so a search for labels under a point and without certain bits skips most of it.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import helper, inline
from spprc._graph import Bits, Floats, Ints

BUCKET = 12
LEFT, RIGHT, RULE, BLOCK, SIZE = range(5)
TREES, BLOCKS = range(2)  # the entries of Forest.counts
_ONE = np.uint64(1)


class Forest(NamedTuple):
    counts: Ints
    root: Ints  # by node of the graph, or -1
    lucky: Ints  # by node of the graph: the row that answered the last search, or -1
    # By subtree. A leaf has no LEFT. RULE is a bit that sends a label right, or -1 - the coordinate for `cut`.
    links: Ints
    cut: Floats
    least: Floats
    shared: Bits
    stack: Ints
    # By BLOCK * BUCKET + place.
    points: Floats
    bits: Bits


@inline
def count_under(forest: Forest, node: int, limit: Floats, banned: Bits, enough: int) -> bool:
    """Whether `enough` of the node's labels are within `limit` and have none of the banned bits."""
    if enough == 1 and _lucky_hit(forest, node, limit, banned):
        return True
    forest.stack[0] = forest.root[node]
    depth = 1 if forest.root[node] >= 0 else 0
    while depth:
        depth -= 1
        tree = forest.stack[depth]
        if not _under(forest.least, forest.shared, tree, limit, banned):
            continue
        if forest.links[tree, LEFT] >= 0:
            forest.stack[depth], forest.stack[depth + 1] = forest.links[tree, RIGHT], forest.links[tree, LEFT]
            depth += 2
            continue
        first = forest.links[tree, BLOCK] * BUCKET
        for row in range(first, first + forest.links[tree, SIZE]):
            if _under(forest.points, forest.bits, row, limit, banned):
                enough -= 1
                if enough == 0:
                    forest.lucky[node] = row
                    return True
    return False


@inline
def _lucky_hit(forest: Forest, node: int, limit: Floats, banned: Bits) -> bool:
    """A bucket's rows only ever hold labels of its own node, so a row stays a valid answer after a split."""
    return forest.lucky[node] >= 0 and _under(forest.points, forest.bits, forest.lucky[node], limit, banned)


@inline
def _under(points: Floats, bits: Bits, row: int, limit: Floats, banned: Bits) -> bool:
    at = np.uint64(row)
    under = True
    for d in range(np.uint64(len(limit))):
        under &= points[at, d] <= limit[d]
    for word in range(np.uint64(bits.shape[1])):
        under &= bits[at, word] & banned[word] == 0
    return under


@helper
def insert(forest: Forest, node: int, points: Floats, bits: Bits, row: int) -> None:
    """Needs room for two subtrees and one block."""
    if forest.root[node] < 0:
        forest.root[node] = _new_leaf(forest, -1)
    tree = forest.root[node]
    while forest.links[tree, LEFT] >= 0:
        _cover(forest, tree, points, bits, row)
        tree = forest.links[tree, RIGHT if _goes_right(forest, tree, points, bits, row) else LEFT]
    _append(forest, tree, points, bits, row)
    if forest.links[tree, SIZE] == BUCKET:
        _split(forest, tree)


@inline
def _new_leaf(forest: Forest, block: int) -> int:
    tree = forest.counts[TREES]
    forest.counts[TREES] += 1
    if block < 0:
        block = forest.counts[BLOCKS]
        forest.counts[BLOCKS] += 1
    forest.links[tree, LEFT], forest.links[tree, BLOCK], forest.links[tree, SIZE] = -1, block, 0
    for d in range(forest.least.shape[1]):
        forest.least[tree, d] = np.inf
    for word in range(forest.shared.shape[1]):
        forest.shared[tree, word] = ~np.uint64(0)
    return tree


@inline
def _cover(forest: Forest, tree: int, points: Floats, bits: Bits, row: int) -> None:
    for d in range(points.shape[1]):
        forest.least[tree, d] = min(forest.least[tree, d], points[row, d])
    for word in range(bits.shape[1]):
        forest.shared[tree, word] &= bits[row, word]


@inline
def _append(forest: Forest, leaf: int, points: Floats, bits: Bits, row: int) -> None:
    _cover(forest, leaf, points, bits, row)
    place = forest.links[leaf, BLOCK] * BUCKET + forest.links[leaf, SIZE]
    forest.links[leaf, SIZE] += 1
    for d in range(points.shape[1]):
        forest.points[place, d] = points[row, d]
    for word in range(bits.shape[1]):
        forest.bits[place, word] = bits[row, word]


@inline
def _goes_right(forest: Forest, tree: int, points: Floats, bits: Bits, row: int) -> bool:
    rule = forest.links[tree, RULE]
    if rule < 0:
        return points[row, -1 - rule] > forest.cut[tree]
    return (bits[row, rule >> 6] >> np.uint64(rule & 63)) & _ONE != 0


@inline
def _split(forest: Forest, tree: int) -> None:
    first = forest.links[tree, BLOCK] * BUCKET
    _choose_rule(forest, tree, first)
    left, right = _new_leaf(forest, forest.links[tree, BLOCK]), _new_leaf(forest, -1)
    forest.links[tree, LEFT], forest.links[tree, RIGHT] = left, right
    for row in range(first, first + BUCKET):
        side = right if _goes_right(forest, tree, forest.points, forest.bits, row) else left
        if forest.links[side, SIZE] == BUCKET - 1:  # The rule tells none of them apart.
            side = left + right - side
        _append(forest, side, forest.points, forest.bits, row)


@inline
def _choose_rule(forest: Forest, tree: int, first: int) -> None:
    """The bit that halves the bucket best, or else the mean of a coordinate."""
    rule, balance = -1 - tree % forest.points.shape[1], 1
    for word in range(forest.bits.shape[1]):
        some = np.uint64(0)
        for row in range(first, first + BUCKET):
            some |= forest.bits[row, word]
        some &= ~forest.shared[tree, word]
        for bit in range(64):
            if (some >> np.uint64(bit)) & _ONE:
                count = 0
                for row in range(first, first + BUCKET):
                    count += (forest.bits[row, word] >> np.uint64(bit)) & _ONE != 0
                if min(count, BUCKET - count) > balance:
                    rule, balance = 64 * word + bit, min(count, BUCKET - count)
    forest.links[tree, RULE], forest.cut[tree] = rule, 0.0
    for row in range(first, first + BUCKET if rule < 0 else first):
        forest.cut[tree] += forest.points[row, -1 - rule] / BUCKET
