"""Any number of `WindowLimit` and `ResetLimit` forms in a few arrays, so that one compiled kernel serves all months.

An *owner* is a pairing, or the number of pairings plus a crew member, which stands for the start of their line.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from colgen.bidlines.rules.forms import AMOUNT, BEGIN, END, OWNER, Each, Ints, ResetLimit, WindowLimit

LENGTH, TICK, PRORATED, SIMPLE = range(4)
FIRST, TOTAL, REACH = range(3)
DUE, RESTED, RESTART = range(3)


class Windows(NamedTuple):
    # [limit, column]. A limit is SIMPLE if it has no history, and one piece for each pairing, in the tick of its start.
    shape: Ints
    most: Ints  # [limit, crew]
    # [limit, owner, column]. An owner's pieces begin at FIRST, and end at the next owner's. No window counts more of
    # them than TOTAL, and none that overlaps them holds a pairing that starts at the minute REACH or later.
    owners: Ints
    pieces: Ints  # in order of owner, and then of time

    def unpacked(self) -> Iterator[WindowLimit]:
        """The forms, without their names and with their history among their pieces."""
        for (length, tick, prorated, _), most, own in zip(self.shape.tolist(), self.most, self.owners, strict=True):
            yield WindowLimit("", length, tick, most, self.pieces[slice(*own[[0, -1], FIRST])], prorated=bool(prorated))


class Resets(NamedTuple):
    most: Ints  # [limit, crew]
    times: Ints  # [limit, owner, (DUE, RESTED, RESTART)]


def pack_windows(limits: Sequence[WindowLimit], start: Ints, crew: int) -> Windows:
    pairings, shape = len(start), []
    owners, pieces = np.zeros((len(limits), pairings + crew + 1, 3), np.int64), np.empty((0, 4), np.int64)
    for table, limit in zip(owners, limits, strict=True):
        own = np.vstack((limit.pieces, limit.history + pairings * (np.arange(4) == OWNER)))
        own = own[np.lexsort((own[:, BEGIN], own[:, OWNER]))]
        table[:, FIRST] = len(pieces) + np.searchsorted(own[:, OWNER], np.arange(len(table)))
        np.add.at(table[:, TOTAL], own[:, OWNER], limit.alone(own))
        np.maximum.at(table[:, REACH], own[:, OWNER], (own[:, END] - 1 + limit.length) * limit.tick)
        pieces = np.vstack((pieces, own))
        starts = np.column_stack((np.arange(pairings), start // limit.tick, start // limit.tick + 1))
        shape.append((limit.length, limit.tick, limit.prorated, np.array_equal(own[:, :AMOUNT], starts)))
    return Windows(_rows(shape, 4), _rows([limit.most for limit in limits], crew), owners, pieces)


def pack_resets(limits: Sequence[ResetLimit], pairings: int, crew: int) -> Resets:
    times = np.zeros((len(limits), pairings + crew, 3), np.int64)
    for own, limit in zip(times, limits, strict=True):
        own[:pairings] = _rows((limit.due, limit.rested, limit.restart), pairings).T
        own[pairings:] = _rows((0, limit.first_rested, limit.first_restart), crew).T
    return Resets(_rows([limit.most for limit in limits], crew), times)


def _rows(values: Sequence[Each], width: int) -> Ints:
    return np.array([np.broadcast_to(own, width) for own in values], np.int64).reshape(len(values), width)
