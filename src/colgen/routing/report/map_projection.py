"""Where the report's map draws each place."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from colgen.kernels.arrays import Floats
from colgen.routing.model import Instance, Place

SIZE = 1000
"""The length, in map units, of the longer side of the box around the places."""
MAX_LATITUDE = 89.9
LANDMARKS = 60
"""The most places that `_from_times` lays out exactly, which takes cubic time."""


class Projection(NamedTuple):
    """The places' points on the map.

    A point (x, y) stands for (west + x * unit, north - y * unit): in Mercator degrees if the map is `geographic`, and
    otherwise in minutes of travel.
    """

    points: dict[str, str]  # as "x y"
    geographic: bool
    west: float
    north: float
    unit: float
    width: float
    height: float


def draw(instance: Instance) -> Projection:
    used = {task.place for task in instance.tasks}
    for _, shift in instance.shifts:
        used |= {shift.start_place, shift.last_place, *(away.place for away in shift.unavailabilities)}
    numbers = [k for k, place in enumerate(instance.places) if place.id in used]
    places, matrix = [instance.places[k] for k in numbers], instance.travel.minutes
    if not places:
        return Projection({}, False, 0, 0, 1, 0, 0)
    geographic = all(place.latitude is not None for place in places)
    x, y = _mercator(places) if geographic or matrix is None else _from_times(matrix, numbers)
    unit = float(max(np.ptp(x), np.ptp(y), 0.001 if geographic else 1)) / SIZE
    across, down = (x - x.min()) / unit, (y.max() - y) / unit
    points = {place.id: f"{a:.3f} {b:.3f}" for place, a, b in zip(places, across, down, strict=True)}
    return Projection(points, geographic, float(x.min()), float(y.max()), unit, float(across.max()), float(down.max()))


def _mercator(places: Sequence[Place]) -> Floats:
    """Mercator coordinates. The map's edge goes in the widest gap in longitude, wherever the date line is."""
    east = np.array([place.longitude for place in places], float)
    north = np.clip(np.array([place.latitude for place in places], float), -MAX_LATITUDE, MAX_LATITUDE)
    order = np.sort(east)
    west = order[np.diff(order, prepend=order[-1] - 360).argmax()]
    return np.array([np.where(east < west, east + 360, east), np.degrees(np.arcsinh(np.tan(np.radians(north))))])


def _from_times(matrix: Sequence[Sequence[int | None]], numbers: Sequence[int]) -> Floats:
    """Landmark scaling: classical multidimensional scaling of a few places, and the rest by their times to those."""
    marks = list(range(0, len(numbers), math.ceil(len(numbers) / LANDMARKS)))
    squares = _distances(matrix, numbers, marks) ** 2
    inner = squares[:, marks]
    centred = inner - inner.mean(axis=0) - inner.mean(axis=1, keepdims=True) + inner.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    points = np.zeros((2, len(numbers)))
    for axis, (value, vector) in enumerate(zip(values[:-3:-1], vectors.T[:-3:-1], strict=False)):
        if value > 1e-6:
            points[axis] = -vector @ (squares - inner.mean(axis=1, keepdims=True)) / (2 * math.sqrt(value))
    return points


def _distances(matrix: Sequence[Sequence[int | None]], numbers: Sequence[int], marks: list[int]) -> Floats:
    """[landmark, place]: the mean of both ways. Where both are forbidden, the way through a landmark."""
    out = np.array([[matrix[numbers[mark]][k] for k in numbers] for mark in marks], float)
    back = np.array([[matrix[k][numbers[mark]] for k in numbers] for mark in marks], float)
    direct = (np.fmin(out, back) + np.fmax(out, back)) / 2
    shortest = direct
    for row, mark in enumerate(marks):
        shortest = np.fmin(shortest, shortest[:, mark, None] + shortest[row])
    return np.nan_to_num(np.where(np.isnan(direct), shortest, direct), nan=np.nanmax(shortest) + 1)
