"""Subset-row cuts for a fixed set of columns: of those that hold two of any three tasks, a solution has at most one."""

from typing import Any

import numpy as np
from scipy import sparse

from colgen.engine.params import POOL_MIP
from colgen.kernels.arrays import Floats, Longs


def violated_triples(tasks: Any, amounts: Floats, most: int) -> Longs:
    """`tasks` is a matrix with a row for each task and a column for each of `amounts`."""
    parts = np.flatnonzero((amounts > 1e-6) & (amounts < 1 - 1e-6))
    held = tasks[:, parts].toarray()
    rows = np.argsort(-held.sum(axis=1), kind="stable")[: min(POOL_MIP.cut_tasks, held.any(axis=1).sum())]
    held, amounts = held[rows], amounts[parts]
    pairs, found = (held * amounts) @ held.T, []
    for first in range(len(rows) - 2):
        own, later = held[first] > 0, slice(first + 1, None)
        all_three = (held[later, own] * amounts[own]) @ held[later, own].T
        total = np.triu(pairs[first, later, None] + pairs[first, later] + pairs[later, later] - 2 * all_three, 1)
        for _ in range(POOL_MIP.cuts_per_task):
            second, third = np.unravel_index(total.argmax(), total.shape)
            if total[second, third] > 1 + POOL_MIP.least_violation:
                found.append((-total[second, third], first, first + 1 + second, first + 1 + third))
            total[[second, third]] = total[:, [second, third]] = 0
    return rows[np.array([triple for _, *triple in sorted(found)[:most]], np.int64).reshape(-1, 3)]


def cut_rows(tasks: Any, triples: Longs) -> Any:
    """A row for each triple, whose activity is at most 1."""
    choice = sparse.csr_array(
        (np.ones(triples.size), triples.ravel(), np.arange(0, triples.size + 1, 3)),
        shape=(len(triples), tasks.shape[0]),
    )
    return sparse.csr_array((choice @ tasks) >= 2, dtype=float)
