"""Large neighbourhood search for one thread: it builds a first plan, and anneals by ruin and recreate."""

from typing import NamedTuple

import numpy as np

from colgen.core.control import Control
from colgen.kernels.annealing import temperature_at
from colgen.kernels.arrays import Flags
from colgen.kernels.pacing import batches
from colgen.routing.arrays.workload import Tours, Workload
from colgen.routing.heuristics.neighbours import Neighbours
from colgen.routing.heuristics.params import RUIN, SEARCH
from colgen.routing.heuristics.route_pool import new_pool
from colgen.routing.heuristics.routes import UNDONE, Snapshot, set_tours
from colgen.routing.heuristics.ruin import BatchParams, insert_all, new_workspace, ruin_and_recreate
from colgen.routing.heuristics.state import BEST, Watch, new_state, reset_best


class Schedule(NamedTuple):
    """The first and last temperature of a run. Routes are pooled if their plan is within `pool_window` of the best."""

    hot: float
    cold: float
    pool_window: float

    def at(self, spent: float) -> float:
        """The temperature once this share of the budget is spent."""
        return temperature_at(self.hot, self.cold, spent)


class RuinAndRecreate:
    """One thread's search. Its `pool` collects routes over all its runs."""

    def __init__(self, work: Workload, near: Neighbours, generator: np.random.Generator) -> None:
        self._work, self._near = work, near
        self._state, self._space = new_state(work, generator), new_workspace(work)
        fitting = SEARCH.pool_cells // self._state.routes.stops.shape[1]
        self.pool = new_pool(self._state.routes, 2 ** (fitting.bit_length() - 1))

    @property
    def current(self) -> Tours:
        """The plan at which the last run ended, which need not be its best."""
        return Snapshot.of(self._state.routes).tours()

    def build(self, tours: Tours, control: Control) -> Tours:
        """Inserts greedily: fixed tasks first, and then the others by falling penalty per minute.

        If the time runs out, it still goes on until it has tried every compulsory task.
        """
        work, space = self._work, new_workspace(self._work)
        order = np.lexsort((-work.tasks.penalty / work.stops.duration[: len(space.tasks)], work.tasks.fixed < 0))
        set_tours(work, self._state.routes, tours)
        order = order[self._state.routes.shift_of[order] == UNDONE]
        space.shifts[:] = np.arange(len(space.shifts))
        for first in range(0, len(order), SEARCH.build_batch):
            batch = order[first : first + SEARCH.build_batch]
            space.tasks[: len(batch)], space.counts[:] = batch, (len(batch), len(space.shifts))
            insert_all(work, self._state, space)
            if control.expired and not work.tasks.compulsory[batch[-1]]:
                break
        return self.current

    def temperature_scale(self) -> float:
        """The typical cost of one decision in the current plan: a trip, and part of an undone task's penalty."""
        work, routes = self._work, self._state.routes
        trips = max(work.travel_weight * routes.minutes.sum(), SEARCH.least_travel_share * np.abs(routes.cost).sum())
        left = work.tasks.penalty[(routes.shift_of == UNDONE) & ~work.tasks.compulsory]
        penalty = SEARCH.penalty_share * np.median(left) if len(left) else 0
        return float(trips / max(1, routes.tasks.sum()) + penalty) or 1e-6

    def restrict(self, tasks: Flags, shifts: Flags) -> None:
        """Keeps later runs to the tasks and shifts that are flagged."""
        seeds = np.flatnonzero(tasks).astype(np.int32)
        self._space = new_workspace(self._work)._replace(seeds=seeds, is_free=tasks, has_shift=~shifts)

    def run(self, tours: Tours, control: Control, rounds: int | None, schedule: Schedule, watch: Watch) -> Tours:
        """Anneals from these tours, for so many rounds or else for the control's time. Returns the best plan."""
        work, state = self._work, self._state
        set_tours(work, state.routes, tours)
        reset_best(work, state)
        for size, spent in batches(control, rounds) if len(self._space.seeds) else ():
            params = BatchParams(size, schedule.at(spent), RUIN.removed, RUIN.undone, schedule.pool_window)
            ruin_and_recreate(work, self._near, state, self._space, self.pool, params)
            watch(float(state.costs[BEST]))
        return state.best.tours()
