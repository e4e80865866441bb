"""Decides how the completion bounds treat each resource, and what they start from at the sink."""

import math

import numpy as np

from spprc._bounds import Axes
from spprc._graph import ROUNDING, Flags, Floats, Graph, Ints
from spprc._params import BOUNDS
from spprc._preprocessing import Traits
from spprc.terminal import TerminalCost


class Relaxation:
    """Which resources are axes of the completion bounds, and which may have multipliers; see `_bounds`.

    Attributes:
        starts: For each start, its node and its values of the two axes.
        may_price: Whether any multiplier can be other than zero.
    """

    def __init__(
        self, graph: Graph, terminal: TerminalCost | None, sources: Ints, initial: Floats, traits: Traits, acyclic: bool
    ) -> None:
        self._graph, self._terminal, self._initial, self._falls = graph, terminal, initial, traits.falls
        if terminal is not None and not all(_is_whole(graph, initial, r) for r in terminal.resources):
            raise ValueError("the resources of a terminal cost must take whole values only")
        # A positive multiplier is valid if the final value is at least the sum of the consumptions, which a reset
        # breaks. A negative one needs it to be at most that sum, which waiting breaks too.
        free = ~traits.jumps
        exact = free & ~traits.waits
        self.axes = _choose_axes(graph, terminal, initial, exact & acyclic, traits.falls)
        self.starts = np.zeros((len(sources), 3), np.int32)
        self.starts[:, 0] = sources
        for axis, r in enumerate(self.axes.resource.tolist()):
            if r >= 0:
                self.starts[:, 1 + axis], free[r] = initial[:, r].clip(-1e9, 1e9), False
        self._may_rise = free & (graph.upper[graph.sink] < np.inf)
        self._may_fall = free & exact & (graph.lower[graph.sink] > -np.inf)
        self.may_price = bool((self._may_rise | self._may_fall).any())
        self._last: tuple[bytes, Floats] | None = None

    def admissible(self, multipliers: Floats) -> Floats:
        """The multipliers, with zero wherever another value would give no valid bound."""
        return np.where(np.where(multipliers > 0, self._may_rise, self._may_fall), multipliers, 0.0)

    def at_sink(self, multipliers: Floats) -> Floats:
        """The bounds at the sink, as [outer value, inner value, tangent]. The last answer is cached.

        Each is the least of terminal cost - multipliers · resources, over the feasible values of the other resources.
        """
        last = self._last
        if last is None or last[0] != multipliers.tobytes():
            last = self._last = multipliers.tobytes(), self._at_sink(multipliers)
        return last[1]

    def _at_sink(self, multipliers: Floats) -> Floats:
        graph, terminal = self._graph, self._terminal
        a, b, c, d = self.axes.limits[graph.sink].tolist()
        result = np.zeros((max(b - a + 1, 0), max(d - c + 1, 0), len(multipliers)))
        for r in np.flatnonzero(multipliers.any(axis=0)).tolist():
            slope, lower, upper = multipliers[:, r], graph.lower[graph.sink, r], graph.upper[graph.sink, r]
            limit = np.where(slope > 0, upper, np.where(slope < 0, lower, 0.0))
            if terminal is None or r not in terminal.resources:
                result -= slope * limit
            # Multiplier times resource can dwarf the costs, so we lower the bound by the rounding error of that term.
            result -= np.abs(slope) * (graph.slack[r] + 2 * ROUNDING * (np.abs(limit) + self._largest_excursion(r)))
        if terminal is not None:
            outer, inner = self.axes.resource.tolist()
            result += terminal._tangents(multipliers, [(outer, np.arange(a, b + 1)), (inner, np.arange(c, d + 1))])
        return result

    def _largest_excursion(self, r: int) -> float:
        """How far from zero the resource can be on the way, besides its limit at the sink."""
        falls = np.abs(self._graph.use[:, r]).max(initial=0) * len(self._graph.lower) if self._falls[r] else 0.0
        return float(np.abs(self._initial[:, r]).max() + falls)


def _is_whole(graph: Graph, initial: Floats, r: int) -> bool:
    return all((column == np.floor(column)).all() for column in (graph.use[:, r], initial[:, r], graph.earliest[:, r]))


def _choose_axes(graph: Graph, terminal: TerminalCost | None, initial: Floats, eligible: Flags, falls: Flags) -> Axes:
    """Takes up to two eligible integer resources, those with the fewest values."""
    step, limits = np.zeros((len(graph.head), 2), np.int32), np.zeros((len(graph.lower), 4), np.int32)
    if not eligible.any():
        return Axes(np.full(2, -1, np.int32), step, limits)
    priced, windows, size = () if terminal is None else terminal.resources, {}, {}
    for r in np.flatnonzero(eligible).tolist():
        least = -np.inf if falls[r] else initial[:, r].min()
        most = BOUNDS.terminal_axis_values if r in priced else BOUNDS.other_axis_values
        if graph.upper[graph.sink, r] - max(least, graph.lower[graph.sink, r]) >= most:
            continue
        lower = np.ceil(np.maximum(graph.lower[:, r], least) - graph.slack[r])
        upper = np.floor(graph.upper[:, r] + graph.slack[r])
        lower, upper = np.where(lower <= upper, (lower, upper), [[0], [-1]])
        moderate = max(np.abs(lower).max(), np.abs(graph.use[:, r]).max(initial=0)) < 1e6
        if moderate and (upper - lower).max() < most and (r in priced or _is_whole(graph, initial, r)):
            windows[r], size[r] = (lower, upper), (upper - lower).max() + 1
    chosen = sorted(size, key=size.__getitem__)[:2]
    if math.prod(size[r] for r in chosen) > BOUNDS.axis_cells:
        chosen.pop()
    for axis, r in enumerate(chosen, start=2 - len(chosen)):
        step[:, axis] = graph.use[:, r]
        limits[:, 2 * axis], limits[:, 2 * axis + 1] = windows[r]
    return Axes(np.array([-1] * (2 - len(chosen)) + chosen, np.int32), step, limits)
