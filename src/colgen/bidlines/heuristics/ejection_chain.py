"""An ejection chain: each of several lines takes a pairing that it bid for, and hands on one of its own.

The search is breadth first from one pairing, the root. As in Lin and Kernighan's method, it follows a path only while
the gain so far is enough; every cycle with enough gain has a root from which that holds.
"""

from typing import NamedTuple

import numpy as np

from cachedjit import inline
from colgen.bidlines.arrays.month import OPEN, Ints, Month, unsigned
from colgen.bidlines.arrays.objective import Floats
from colgen.bidlines.heuristics.bid_scores import bidder, count_bidders
from colgen.bidlines.heuristics.energy import open_weight
from colgen.bidlines.heuristics.lines import NONE, Lines, audit_line, overlap, rests_enough
from colgen.bidlines.heuristics.params import MOVES
from colgen.bidlines.heuristics.roster_state import Draft, RosterState, draft_line, short_energy
from colgen.bidlines.heuristics.sparse_set import SparseSet, draw, holds
from colgen.kernels.rng import Rng, below

_SEVERAL = -2  # in place of a pairing


class Tree(NamedTuple):
    """At node k, the owner of pairing[k] hands it on, and takes that of node parent[k]. Node 0 is the root."""

    pairing: Ints
    parent: Ints
    spare: Floats  # the energy that the rest of the path may add


def new_tree() -> Tree:
    pairing, parent = np.zeros((2, MOVES.most_drafted), np.int64)
    return Tree(pairing, parent, np.zeros(MOVES.most_drafted))


@inline
def draft_chain(
    month: Month, state: RosterState, crew: SparseSet, tree: Tree, draft: Draft, root: int, allowed: float, rng: Rng
) -> None:
    """Drafts the first path that ends in a line with room, or with a pairing that can take the root's place."""
    lines, owner, scores = state.lines, state.journal.owner, state.scores
    tree.pairing[0], tree.parent[0], tree.spare[0] = root, NONE, allowed
    unreplaced = _credit_penalty(month, state, owner[root], NONE, root)
    node, nodes = 0, 1
    while node < nodes:
        pairing = tree.pairing[node]
        spare = tree.spare[node] - _worth(month, state, owner[pairing], pairing)
        bidders = count_bidders(scores, pairing)
        turn = below(rng, bidders)
        for rank in range(turn - MOVES.strangers, turn + min(bidders, MOVES.bidders)):
            line = draw(crew, rng) if rank < turn else bidder(scores, pairing, rank - bidders * (rank >= bidders))
            left = spare + scores.worth[unsigned(line), unsigned(pairing)]
            if left < 0 or not holds(crew, line):
                continue
            handed = _in_the_way(month, lines, line, pairing)
            if handed == _SEVERAL or _on_path(tree, owner, node, line):
                continue
            if handed == NONE and left < unreplaced + _credit_penalty(month, state, line, pairing, NONE):
                if lines.size[line] == 0:
                    continue
                handed = lines.pairings[line, below(rng, lines.size[line])]
            left -= _credit_penalty(month, state, line, pairing, handed)
            if left < 0 or not rests_enough(month, line, audit_line(month, lines, line, pairing, handed)):
                continue
            if handed == NONE or _closes(month, state, root, handed, left):
                _draft_path(state, tree, draft, node, line, handed)
                return
            if nodes < min(state.settings.reach, MOVES.most_drafted - 1):
                tree.pairing[nodes], tree.parent[nodes], tree.spare[nodes] = handed, node, left
                nodes += 1
        node += 1


@inline
def _worth(month: Month, state: RosterState, line: int, pairing: int) -> float:
    """The pairing's estimated points in this line, or minus what it costs to leave it OPEN."""
    if line == OPEN:
        return -(state.settings.open_penalty + state.settings.open_weight * open_weight(month, pairing))
    return state.scores.worth[line, pairing]


@inline
def _in_the_way(month: Month, lines: Lines, line: int, pairing: int) -> int:
    """The line's pairing that overlaps this one, NONE or _SEVERAL."""
    found, count = NONE, 0
    for slot in range(lines.size[line]):
        clash = overlap(month, pairing, lines.pairings[line, slot])
        found, count = lines.pairings[line, slot] if clash else found, count + clash
    return found if count < 2 else _SEVERAL


@inline
def _on_path(tree: Tree, owner: Ints, node: int, line: int) -> bool:
    while node != NONE and owner[tree.pairing[node]] != line:
        node = tree.parent[node]
    return node != NONE


@inline
def _credit_penalty(month: Month, state: RosterState, line: int, added: int, dropped: int) -> float:
    """What the limits on credits add to the energy when the line takes one pairing for another."""
    if line == OPEN:
        return 0.0
    before = state.lines.credits[line]
    credits = before + month.credits[added] * (added != NONE) - month.credits[dropped] * (dropped != NONE)
    if credits > month.max_credits[line]:
        return np.inf
    return short_energy(month, state, line, credits) - short_energy(month, state, line, before)


@inline
def _closes(month: Month, state: RosterState, root: int, last: int, spare: float) -> bool:
    """Whether the last pairing can take the root's place."""
    lines, line = state.lines, state.journal.owner[root]
    spare += _worth(month, state, line, last) - state.scores.worth[state.journal.owner[last], last]
    if spare < _credit_penalty(month, state, line, last, root):
        return False
    if line == OPEN:
        return True
    clear = _in_the_way(month, lines, line, last) in (NONE, root)
    return clear and rests_enough(month, line, audit_line(month, lines, line, last, root))


@inline
def _draft_path(state: RosterState, tree: Tree, draft: Draft, node: int, line: int, last: int) -> None:
    """The line takes the node's pairing for `last`, which goes to the root's owner."""
    dropped = last
    while line != OPEN:
        added = last if node == NONE else tree.pairing[node]
        draft_line(draft, state.lines, line, added, dropped)
        if node == NONE:
            return
        line, dropped, node = state.journal.owner[added], added, tree.parent[node]
