"""One thread's ruin and recreate: a first plan, and runs from any plan while the temperature falls."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from colgen.core.control import Control
from colgen.kernels.annealing import temperature_at
from colgen.kernels.arrays import Flags
from colgen.kernels.pacing import batches
from colgen.routing.arrays.workload import Tours, Workload
from colgen.routing.heuristics.neighbours import Nearness
from colgen.routing.heuristics.route_pool import new_seen
from colgen.routing.heuristics.routes import UNDONE, set_tours, to_tours
from colgen.routing.heuristics.ruin import Mood, insert_round, new_round, ruin_and_recreate
from colgen.routing.heuristics.state import BEST, best_tours, new_walk, start_here

_REMOVED, _UNDONE = 10, 20
_SEEN_CELLS = 1 << 21
_FIRST_BATCH = 200


class Heat(NamedTuple):
    """The first and the last temperature. The routes of plans within `window` of the best are remembered."""

    hot: float
    cold: float
    window: float

    def at(self, spent: float) -> float:
        return temperature_at(self.hot, self.cold, spent)


class Cooling:
    def __init__(self, work: Workload, near: Nearness, generator: np.random.Generator) -> None:
        self._work, self._near = work, near
        self._walk, self._todo = new_walk(work, generator), new_round(work)
        self.seen = new_seen(self._walk.routes, 1 << (_SEEN_CELLS // self._walk.routes.stops.shape[1]).bit_length() - 1)

    @property
    def current(self) -> Tours:
        return to_tours(self._walk.routes.stops, self._walk.routes.length)

    def build(self, tours: Tours, control: Control) -> Tours:
        """Adds the tasks that are fixed, then the compulsory ones, then those that pay most for their time."""
        work, todo = self._work, new_round(self._work)
        order = np.lexsort((-work.tasks.penalty / work.stops.duration[: len(todo.tasks)], work.tasks.fixed < 0))
        set_tours(work, self._walk.routes, tours)
        order = order[self._walk.routes.shift_of[order] == UNDONE]
        todo.shifts[:] = np.arange(len(todo.shifts))
        for first in range(0, len(order), _FIRST_BATCH):
            batch = order[first : first + _FIRST_BATCH]
            todo.tasks[: len(batch)], todo.counts[:] = batch, (len(batch), len(todo.shifts))
            insert_round(work, self._walk, todo)
            if control.expired and not work.tasks.compulsory[batch[-1]]:
                break
        return self.current

    def unit(self) -> float:
        """What one choice is worth in the current plan: a trip, and half of an undone task."""
        work, routes = self._work, self._walk.routes
        trips = max(work.travel_weight * routes.minutes.sum(), 0.2 * np.abs(routes.cost).sum())
        left = work.tasks.penalty[(routes.shift_of == UNDONE) & ~work.tasks.compulsory]
        return float(trips / max(1, routes.tasks.sum()) + (np.median(left) / 2 if len(left) else 0)) or 1e-6

    def confine(self, tasks: Flags, shifts: Flags) -> None:
        """Later runs change nothing else."""
        self._todo = new_round(self._work)._replace(
            seeds=np.flatnonzero(tasks).astype(np.int32), is_free=tasks, has_shift=~shifts
        )

    def run(
        self, tours: Tours, control: Control, rounds: int | None, heat: Heat, watch: Callable[[float], None]
    ) -> Tours:
        """The best plan on the way, over so many rounds or else over the control's time."""
        work, walk = self._work, self._walk
        set_tours(work, walk.routes, tours)
        start_here(work, walk)
        for size, spent in batches(control, rounds) if len(self._todo.seeds) else ():
            mood = Mood(heat.at(spent), _REMOVED, _UNDONE, heat.window)
            ruin_and_recreate(work, self._near, walk, self._todo, self.seen, mood, size)
            watch(float(walk.costs[BEST]))
        return best_tours(walk)
