"""Heuristic pricing: ruin and recreate on one route, with the duals as the tasks' prizes."""

from collections.abc import Sequence

import numpy as np

from colgen.kernels.arrays import Floats
from colgen.routing.arrays.workload import Shifts, Visits, Workload
from colgen.routing.heuristics.neighbours import Neighbours
from colgen.routing.heuristics.params import PRIZE
from colgen.routing.heuristics.route_pool import best_routes, new_pool
from colgen.routing.heuristics.routes import idle_tours, set_tours
from colgen.routing.heuristics.ruin import BatchParams, new_workspace, ruin_and_recreate
from colgen.routing.heuristics.state import new_state, reset_best


class PrizeSearch:
    """Searches a copy of the workload that has only this shift."""

    def __init__(self, work: Workload, near: Neighbours, shift: int) -> None:
        own = Shifts._make(part[shift : shift + 1] for part in work.shifts)
        own = own._replace(first_away=work.shifts.first_away[shift : shift + 2])
        self._work = work._replace(shifts=own, able=np.ascontiguousarray(work.able[:, shift : shift + 1]))
        self._near = near._replace(shifts=np.empty((len(near.tasks), 0), np.int32))
        self._state, self._space = new_state(self._work, np.random.default_rng(shift)), new_workspace(self._work)

    def routes(self, duals: Floats, starts: Sequence[Visits], most: int) -> list[tuple[float, Visits]]:
        """The costs and stops of at most so many good routes, from a short search from each start.

        With no start, it searches from the route that has no task.
        """
        tasks, state = self._work.tasks, self._state
        prizes = np.where(self._work.able[:, 0], duals[: len(tasks.penalty)], 0.0)
        work = self._work._replace(tasks=tasks._replace(penalty=prizes, compulsory=np.zeros_like(tasks.compulsory)))
        pool, scale = new_pool(state.routes, PRIZE.pool_slots), float(np.abs(prizes).max())
        params = BatchParams(PRIZE.rounds, PRIZE.temperature * scale, PRIZE.removed, PRIZE.undone, pool_window=scale)
        for start in starts or idle_tours(work):
            set_tours(work, state.routes, [start])
            reset_best(work, state)
            visited = [stop for stop in start if stop < len(prizes)]
            seeds = np.array(visited * PRIZE.start_weight + [prizes.argmax()], np.int32)
            is_free = prizes > 0
            is_free[visited] = True
            space = self._space._replace(seeds=seeds, is_free=is_free)
            ruin_and_recreate(work, self._near, state, space, pool, params)
        return [(cost, stops) for _, cost, stops in best_routes(pool, most)]
