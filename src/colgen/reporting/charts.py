"""The geometry of a line chart, for a template to draw as SVG."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

WIDTH, HEIGHT = 420, 250
LEFT, RIGHT, TOP, BOTTOM = 56, 404, 10, 210


class Series(NamedTuple):
    """A step function: each value holds until the next point. `style` names CSS classes."""

    name: str
    style: str
    points: Sequence[tuple[float, float]]


class Curve(NamedTuple):
    name: str
    style: str
    path: str
    end: tuple[float, float]


class Chart(NamedTuple):
    curves: list[Curve]
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    scales: str  # says which axes are logarithmic, after the label of x


def line_chart(series: Sequence[Series], *, from_zero: bool = False) -> Chart | None:
    """An axis is logarithmic when its values span more than a factor of 20. None if there is nothing to draw."""
    series = [one for one in series if one.points]
    if not series:
        return None
    xs, ys = ([point[k] for one in series for point in one.points] for k in (0, 1))
    ys += [0.0] * from_zero
    (x, x_ticks), (y, y_ticks) = _axis(xs, LEFT, RIGHT), _axis(ys, BOTTOM, TOP)
    scales = " (log scale)" * _is_logarithmic(xs) + "; values on a log scale" * _is_logarithmic(ys)
    curves = []
    for name, style, points in series:
        steps = "".join(f"H{x(a)}V{y(b)}" for a, b in points[1:])
        path = f"M{x(points[0][0])} {y(points[0][1])}{steps}"
        curves.append(Curve(name, style, path, (x(points[-1][0]), y(points[-1][1]))))
    return Chart(curves, x_ticks, y_ticks, scales)


def _is_logarithmic(values: list[float]) -> bool:
    return 0 < 20 * min(values) < max(values)


def _axis(values: list[float], begin: float, end: float) -> tuple[Callable[[float], float], list[tuple[float, str]]]:
    low, high, logarithmic = min(values), max(values), _is_logarithmic(values)
    scale: Callable[[float], float] = math.log10 if logarithmic else float
    if logarithmic:
        factors = (1, 3) if high < 1000 * low else (1,)
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        ticks = [factor * 10.0**power for power in powers for factor in factors if low <= factor * 10.0**power <= high]
    else:
        ticks = _round_ticks(low, high)
        low, high = ticks[0], ticks[-1]

    def place(value: float) -> float:
        return round(begin + (end - begin) * (scale(value) - scale(low)) / (scale(high) - scale(low)), 1)

    return place, [(place(tick), f"{tick:,.6g}") for tick in ticks]


def _round_ticks(low: float, high: float) -> list[float]:
    span = max(high - low, 1e-4 * abs(high)) or 1.0
    unit = 10.0 ** math.floor(math.log10(span / 5))
    step = next(unit * factor for factor in (1, 2, 5, 10) if 5 * unit * factor >= span * (1 - 1e-9))
    first = math.floor(low / step)
    return [k * step for k in range(first, max(math.ceil(high / step), first + 1) + 1)]
