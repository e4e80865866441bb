"""A heuristic: keep most columns of the best solution, and solve what is left again."""

import numpy as np

from colgen.engine.branching.node import Node
from colgen.engine.generation import ColumnGeneration
from colgen.engine.heuristics.dive import dive
from colgen.engine.incumbent import Incumbent
from colgen.engine.params import NEIGHBOURHOOD
from colgen.kernels.arrays import Floats, Longs
from dca import Paths


class Neighbourhoods:
    """Frees those columns of the solution together whose rows are shared by columns that priced well at the root."""

    def __init__(self, generation: ColumnGeneration, best: Incumbent, root: Node, root_duals: Floats) -> None:
        self._generation, self._best, self._root, self._duals = generation, best, root, root_duals
        self._rng = np.random.default_rng(0)

    def search(self, patience: int, enough: float) -> None:
        """Ends after so many failures in a row, or at a value that is good enough."""
        generation, best, size, failures = self._generation, self._best, NEIGHBOURHOOD.first_size, 0
        while (
            failures < patience and best.columns and best.value > enough and not (best.closed or generation.exhausted)
        ):
            columns, before = best.columns, best.value
            free = self._choose(generation.pool.add(columns), round(size))
            generation.restart(self._root.fixing(c for k, c in enumerate(columns) if k not in free), columns)
            lp = generation.solve(-np.inf, best.limit)
            generation.statistics.nodes += 1
            if lp is not None and lp.feasible:
                dive(generation, best, lp)
            if best.value < before:
                size, failures = max(NEIGHBOURHOOD.first_size, size / NEIGHBOURHOOD.shrinkage), 0
            else:
                size, failures = size * NEIGHBOURHOOD.growth, failures + 1

    def _choose(self, solution: Longs, size: int) -> set[int]:
        pool, rows = self._generation.pool, self._generation.problem.rows
        ranking = np.argsort(pool.reduced_costs(self._duals), kind="stable")
        guides = pool.paths.take(ranking[: NEIGHBOURHOOD.guides * rows])
        return related(pool.paths.take(solution), guides, rows, size, self._rng)


def related(own: Paths, guides: Paths, rows: int, size: int, generator: np.random.Generator) -> set[int]:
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
