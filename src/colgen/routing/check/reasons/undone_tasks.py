"""The undone tasks as arrays, to test many at once. To save memory, it builds no table of great-circle trips."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from colgen.kernels.arrays import Floats
from colgen.routing.arrays.placement import allowed, start_spans
from colgen.routing.check.legality import is_booked
from colgen.routing.check.tours import EARTH_RADIUS_KM, Tour, TravelTimes
from colgen.routing.clock import END
from colgen.routing.model import Instance, Task

Rows = NDArray[np.intp]

NEVER = 1e9
"""A time that never comes, and the length of a forbidden trip."""
_STRIDE = END + 2
"""Each task's times are offset by its row times this, so that one sorted array serves all tasks."""


class UndoneTasks:
    """Its methods take `rows`, which are positions in `tasks`."""

    def __init__(self, instance: Instance, tasks: Sequence[Task]) -> None:
        self.instance, self.tasks, self.travel = instance, tasks, TravelTimes(instance)
        self.duration = np.array([task.duration for task in tasks], float)
        self.appointment = np.array([task.appointment for task in tasks], bool)
        self.booked = np.array([is_booked(task) for task in tasks], bool)
        self.allowed = allowed(instance, tasks)
        self._place = np.array([self.travel.number[task.place] for task in tasks], np.intp)
        self._index_preferences()
        self._index_times()
        self._index_places()

    def points(self, tour: Tour) -> Floats:
        """Each task's preference points for the tour's technician."""
        points, own = np.zeros(len(self.tasks)), self._points.get(tour.technician.id, {})
        points[list(own)] = list(own.values())
        return points

    def start(self, rows: Rows, arrival: Floats) -> Floats:
        """Each task's earliest start from its arrival on, or NEVER."""
        window = np.searchsorted(self._closes, rows * _STRIDE + np.clip(arrival, 0, END + 1))
        return np.maximum(arrival, self._opens[window])

    def waiting(self, rows: Rows, start: Floats) -> Floats:
        """Each task's waiting cost at its start, before weighting."""
        return np.interp(rows * _STRIDE + np.clip(start, 0, END), self._times, self._costs)

    def trips(self, places: Sequence[str], rows: Rows) -> tuple[Floats, Floats]:
        """The minutes to each task from each place, and back; both are [place, task]."""
        own, others = np.array([self.travel.number[place] for place in places]), self._place[rows]
        if self._matrix is not None:
            return self._matrix[np.ix_(own, others)], self._matrix[np.ix_(others, own)].T
        angle = np.arccos(np.clip(np.einsum("ka,kb->ab", self._globe[:, own], self._globe[:, others]), -1, 1))
        minutes = np.ceil(EARTH_RADIUS_KM * angle * (60 / self.instance.travel.speed_kmh))
        minutes[self._spot[own, None] == self._spot[others]] = 0
        return minutes, minutes

    def _index_preferences(self) -> None:
        self._points: dict[str, dict[int, float]] = defaultdict(dict)
        for row, task in enumerate(self.tasks):
            for name, points in task.preferences.items():
                self._points[name][row] = points

    def _index_times(self) -> None:
        windows, points = [], []
        for row, task in enumerate(self.tasks):
            origin = row * _STRIDE
            windows += [(origin + last, first) for first, last in [*start_spans(task), (NEVER, END + 1)]]
            curve = {point.time: point.cost for point in task.waiting} or {0: 0.0}
            curve = {0: min(curve.values()), **curve, END: max(curve.values())}
            points += [(origin + time, cost) for time, cost in curve.items()]
        self._closes, self._opens = np.array(windows, float).reshape(-1, 2).T.copy()
        self._times, self._costs = np.array(points, float).reshape(-1, 2).T.copy()

    def _index_places(self) -> None:
        matrix = self.instance.travel.minutes
        self._matrix = None if matrix is None else np.nan_to_num(np.array(matrix, float), copy=False, nan=NEVER)
        north, east = np.array(self.travel.angles).reshape(-1, 2).T
        self._globe = np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
        self._spot = np.unique(north + 1j * east, return_inverse=True)[1]
