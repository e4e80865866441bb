"""Vanderbeck's generic branching: on how many columns have at least given amounts of some components."""

import numpy as np

from colgen.engine.pricers.ready import is_fractional
from colgen.kernels.arrays import Floats

_TRIED = 30  # columns, each of which gives at most one set


def fractional_counts(components: Floats, amounts: Floats) -> list[tuple[dict[int, float], float]]:
    """Sets of least amounts, each with the fractional total of the columns that have them all.

    `components` has a row for each column. There is such a set unless equal columns add up to whole numbers.
    """
    components, same = np.unique(components, axis=0, return_inverse=True)
    amounts, found = np.bincount(same.ravel(), amounts).astype(float), {}
    for column in np.flatnonzero(is_fractional(amounts))[::-1][:_TRIED]:  # No other dominates the first.
        least, within = dict[int, float](), np.full(len(amounts), True)
        reaches = components >= components[column]
        while (useful := np.flatnonzero(~reaches[within].all(axis=0))).size:
            totals = amounts[within] @ reaches[within][:, useful]
            distances = np.abs(totals - totals.round())
            best = distances.argmax() if is_fractional(totals).any() else totals.argmin()
            least[int(useful[best])], within = (
                float(components[column, useful[best]]),
                within & reaches[:, useful[best]],
            )
            if is_fractional(totals[best]):
                found[frozenset(least.items())] = least, float(totals[best])
                break
    return list(found.values())
