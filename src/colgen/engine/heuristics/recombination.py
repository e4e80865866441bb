"""Set partitioning over known columns, with no pricing: a few related columns of the best solution at a time."""

from collections.abc import Sequence

import numpy as np

from colgen.core.control import Control
from colgen.engine.branching.node import Node
from colgen.engine.column import Column
from colgen.engine.incumbent import Incumbent
from colgen.engine.mip.pool import branch_and_cut
from colgen.engine.params import RECOMBINATION
from colgen.engine.pool import ColumnPool
from colgen.engine.problem import Problem
from dca import Paths

_SOLVED = 1e-8  # of the cost: a gap that is only the MIP solver's tolerance


def recombine(problem: Problem, generator: np.random.Generator, control: Control, parts: int) -> Sequence[Column]:
    """The best solution found among the problem's starting columns, which must begin with one.

    Columns of a single row are always free.
    """
    pool, root = ColumnPool(problem), Node.root(problem)
    best = Incumbent(pool)
    pool.add(problem.start)
    best.offer(root, problem.start)
    size = RECOMBINATION.first_size
    for _ in range(parts):
        own = [column for column in best.columns or () if len(column.rows) > 1]
        free = _related(pool.paths.take(pool.add(own)), pool.paths, problem.rows, round(size), generator)
        node, part = root.fixing(column for k, column in enumerate(own) if k not in free), ColumnPool(problem)
        part.add(node.fixed)
        part.add(pool.batch.take(np.flatnonzero(node.allows(pool))))
        chosen, bound = branch_and_cut(part, best.cutoff, RECOMBINATION.nodes, RECOMBINATION.most_columns, control)
        best.offer(root, chosen)
        if control.expired or len(free) == len(own):
            break
        size *= RECOMBINATION.growth if bound >= best.cutoff - _SOLVED * abs(best.cutoff) else 1 / RECOMBINATION.growth
    return best.columns or ()


def _related(own: Paths, guides: Paths, rows: int, size: int, generator: np.random.Generator) -> set[int]:
    """Draws `size` of the `own` columns: one at random, then those that many guides overlap along with a drawn one."""
    count = len(own.first) - 1
    holder, touches = np.full(rows, count), np.zeros((len(guides.first) - 1, count + 1), np.bool_)
    holder[own.tasks] = own.owner
    touches[guides.owner, holder[guides.tasks]] = True
    free = [int(generator.integers(count))] if count else []
    while len(free) < min(size, count):
        weights = np.sqrt(touches[touches[:, free].any(axis=1), :-1].sum(axis=0) + 0.1)
        weights[free] = 0
        free.append(int(generator.choice(count, p=weights / weights.sum())))
    return set(free)
