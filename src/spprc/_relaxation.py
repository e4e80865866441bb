"""Decides how the completion bounds treat each resource, and what they start from at the sink."""

import math

import numpy as np

from spprc._bounds import Axes
from spprc._graph import TOLERANCE, Flags, Floats, Graph, Ints, describe_resources
from spprc.terminal import TerminalCost

_MOST_AXIS_VALUES = 72
_MOST_CELLS = 400


class Relaxation:
    def __init__(
        self, graph: Graph, terminal: TerminalCost | None, sources: Ints, initial: Floats, acyclic: bool, extended: bool
    ) -> None:
        self._graph, self._terminal = graph, terminal
        resets, waits, whole, falls = describe_resources(graph)
        self.monotone = not (resets.any() or falls.any() or extended)
        whole &= (initial == np.round(initial)).all(axis=0)
        if terminal is not None and not whole[list(terminal.resources)].all():
            raise ValueError("the resources of a terminal cost must take whole values only")
        self._may_rise = ~resets & (
            not extended
        )  # A positive multiplier needs the total to be at least the sum over the arcs,
        self._may_fall = self._may_rise & ~waits  # and a negative one needs it to be at most that.
        self.axes = _choose_axes(graph, self._may_fall & whole & acyclic, np.where(falls, -np.inf, initial.min(axis=0)))
        on_axes = [initial[:, r] if r >= 0 else np.zeros(len(sources)) for r in self.axes.resource]
        self.starts = np.column_stack([sources, *on_axes]).astype(np.int32)
        self._free = [r for r in range(graph.use.shape[1]) if r not in self.axes.resource]
        free = np.isin(np.arange(len(resets)), self._free)
        self._may_rise &= free & np.isfinite(graph.upper[graph.sink])
        self._may_fall &= free & np.isfinite(graph.lower[graph.sink])
        self.may_price = bool((self._may_rise | self._may_fall).any())
        self._last: tuple[bytes, Floats] | None = None

    def admissible(self, multipliers: Floats) -> Floats:
        """The multipliers, with zero wherever another value would give no valid bound."""
        return np.where(np.where(multipliers > 0, self._may_rise, self._may_fall), multipliers, 0.0)

    def at_sink(self, multipliers: Floats) -> Floats:
        """[outer, inner, tangent]: the least of terminal cost - multipliers · resources over what is legal there."""
        last = self._last
        if last is None or last[0] != multipliers.tobytes():
            last = self._last = multipliers.tobytes(), self._at_sink(multipliers)
        return last[1]

    def _at_sink(self, multipliers: Floats) -> Floats:
        graph, terminal = self._graph, self._terminal
        limits = self.axes.limits[graph.sink].reshape(2, 2)
        result = np.zeros((*np.maximum(limits[:, 1] - limits[:, 0] + 1, 0), len(multipliers)))
        for r in self._free:
            if terminal is None or r not in terminal.resources:
                slope = multipliers[:, r]
                end = np.where(
                    slope > 0, graph.upper[graph.sink, r] + TOLERANCE, graph.lower[graph.sink, r] - TOLERANCE
                )
                result -= slope * np.where(slope != 0, end, 0.0)
        if terminal is not None:
            axes = [(int(r), np.arange(a, b + 1)) for r, (a, b) in zip(self.axes.resource, limits, strict=True)]
            result += terminal._tangents(multipliers, axes)
        return result


def _choose_axes(graph: Graph, eligible: Flags, least: Floats) -> Axes:
    """Takes the eligible resources with the fewest values. No resource ever falls below `least`."""
    windows = {}
    for r in np.flatnonzero(eligible):
        lower = np.ceil(np.maximum(graph.lower[:, r], least[r]) - TOLERANCE)
        upper = np.floor(graph.upper[:, r] + TOLERANCE)
        alive = lower <= upper
        windows[r] = np.where(alive, lower, 0), np.where(alive, upper, -1)
    size = {r: float((upper - lower).max()) + 1 for r, (lower, upper) in windows.items()}
    small = [r for r in windows if size[r] <= _MOST_AXIS_VALUES and np.abs(windows[r][0]).max() < 1e6]
    chosen = [r for r in sorted(small, key=size.__getitem__) if np.abs(graph.use[:, r]).max(initial=0) < 1e6][:2]
    if math.prod(size[r] for r in chosen) > _MOST_CELLS:
        chosen.pop()
    resource = np.array([-1] * (2 - len(chosen)) + chosen, np.int32)
    step, limits = np.zeros((len(graph.head), 2), np.int32), np.zeros((len(graph.lower), 4), np.int32)
    for axis, r in enumerate(resource):
        if r >= 0:
            step[:, axis] = graph.use[:, r]
            limits[:, 2 * axis], limits[:, 2 * axis + 1] = windows[r]
    return Axes(resource, step, limits)
