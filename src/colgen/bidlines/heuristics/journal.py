"""The current and the best roster of a search. Saving costs only as much as has changed since the last save."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline
from colgen.bidlines.arrays.month import Ints


class Journal(NamedTuple):
    owner: Ints
    best: Ints
    listed: NDArray[np.bool_]  # by pairing: whether it is among the changes
    changes: Ints  # their count, then the pairings assigned since the last save


def new_journal(owner: Ints) -> Journal:
    return Journal(owner.copy(), owner.copy(), np.zeros(len(owner), np.bool_), np.zeros(len(owner) + 1, np.int64))


@inline
def assign(journal: Journal, pairing: int, line: int) -> None:
    journal.owner[pairing] = line
    if not journal.listed[pairing]:
        journal.listed[pairing] = True
        journal.changes[0] += 1
        journal.changes[journal.changes[0]] = pairing


@inline
def save(journal: Journal) -> None:
    """Makes the current roster the best."""
    for change in range(journal.changes[0]):
        pairing = journal.changes[change + 1]
        journal.best[pairing] = journal.owner[pairing]
        journal.listed[pairing] = False
    journal.changes[0] = 0
