"""One call of `solve` or `enumerate_paths`: what is asked, the limits on it, and the paths found so far."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np

from spprc._graph import ROUNDING, Floats, Ints, Prices
from spprc._inputs import LARGEST
from spprc._memory import Memory
from spprc._model import Model
from spprc.result import Path, Result, Status
from spprc.subset_rows import NO_CUTS, Parities

_NEGLIGIBLE = 1e-9  # A rounding error under this share of the bound, or of the smallest cost, is ignored.


@dataclass
class Search:
    """The arguments are those of `Network.solve`, validated.

    `labels` counts the labels made. `found` maps each valid path to its cost, its arcs in the model's numbering, and
    its final resources if the algorithm knows them.
    """

    model: Model
    prices: Prices
    start: int = 0
    below: float = math.inf
    label_limit: float = math.inf
    memory_limit: float = math.inf
    deadline: float = math.inf  # on the clock of time.perf_counter
    stop: Callable[[], bool] | None = None
    memory: Memory | None = None  # None allows any walk
    cuts: Parities = NO_CUTS
    paths: int = 1
    true_best: bool = False
    labels: int = 0
    found: dict[bytes, tuple[float, Ints, Floats | None]] = field(default_factory=dict)

    @cached_property
    def costs(self) -> Floats:
        """The cost of each arc, with that of its tag."""
        return self.prices.arc + self.prices.tag.take(self.model.graph.tag)

    def forbid_cycles(self, memory: Memory, elementary: bool) -> None:
        """Accepts only the paths that `memory` allows. It must be called before `costs` is read.

        Arcs within one item are forbidden outright, since a label's memory leaves out its own node. So are the arcs
        into the source and out of the sink, if paths are elementary and are not tours.
        """
        model, heads = self.model, self.model.graph.head
        useless, source = model.item[model.tail] == model.item[heads], model.given_sources[self.start]
        if elementary and source != model.given_sink:
            useless |= (model.arcs >= 0) & ((heads == source) | (model.tail == model.given_sink))
        self.memory, self.prices = memory, self.prices._replace(arc=np.where(useless, np.inf, self.prices.arc))

    def expired(self) -> bool:
        """Whether the search has reached its limit of labels or time, or has been told to stop."""
        late = self.labels >= self.label_limit or time.perf_counter() > self.deadline
        return late or (self.stop is not None and self.stop())

    def fits(self, arrays: Iterable[np.ndarray]) -> bool:
        """Whether there is memory to double these arrays, which takes the old and the new at once."""
        return 3 * sum(array.nbytes for array in arrays) <= self.memory_limit

    @property
    def cutoff(self) -> float:
        """The cost from which further paths are of no use."""
        costs = sorted(cost for cost, _, _ in self.found.values())
        return costs[self.paths - 1] if len(costs) >= self.paths else self.below

    @property
    def best(self) -> float:
        return min((cost for cost, _, _ in self.found.values()), default=math.inf)

    def offer(self, cost: float, arcs: Ints, resources: Floats | None = None) -> list[tuple[int, list[int]]]:
        """Keeps the path if it has no forbidden cycle. Returns its forbidden cycles, as `Memory.cycles` does."""
        cycles = [] if self.memory is None else self.memory.cycles(self.model.graph.head[arcs].tolist())
        if not cycles:
            self.found[arcs.tobytes()] = cost, arcs, resources
        return cycles

    def result(self, proven: bool, bound: float) -> Result:
        """`proven` says that the search was exhaustive. If not, `bound` is a lower bound on what it missed."""
        if self.best == -math.inf:
            return Result("unbounded", (), -math.inf, self.labels)
        if proven and not self.found and self.below == math.inf:
            self._refuse_overflow()
        kept = sorted(self.found.values(), key=lambda entry: entry[0])[: self.paths]
        status: Status = "limit" if not proven else "optimal" if kept else "infeasible"
        bound = min(self.best, self.below, math.inf if proven else bound)
        by_length = groupby(sorted(kept, key=lambda entry: len(entry[1])), lambda entry: len(entry[1]))
        made = {length: self._paths(*zip(*entries, strict=True)) for length, entries in by_length}
        paths = tuple(next(made[len(arcs)]) for _, arcs, _ in kept)
        return Result(status, paths, bound - self._cancellation(bound), self.labels)

    def _cancellation(self, bound: float) -> float:
        """How much to lower the bound, because very large costs of both signs may have cancelled in a sum."""
        gain = -float(self.prices.arc.min(initial=0) + self.prices.tag.min(initial=0))
        if not (error := 4 * ROUNDING * gain) > _NEGLIGIBLE * abs(bound):
            return 0.0
        sizes = np.abs(self.costs[np.isfinite(self.costs) & (self.costs != 0)])
        exact = gain * self.model.node_count < 2**53 and not (sizes % 1).any()
        return 0.0 if exact or error < _NEGLIGIBLE * sizes.min(initial=math.inf) else error

    def _refuse_overflow(self) -> None:
        """A path whose cost overflows looks forbidden, so with such costs we cannot say that there is none."""
        parts = self.prices.arc, self.prices.tag, self.prices.terminal.values
        if any(((part > LARGEST**3) & (part < np.inf)).any() for part in parts):
            raise ValueError("the costs are so large that their sum may overflow; to forbid an arc, use infinity")

    def _paths(self, costs: Iterable[float], rows: Sequence[Ints], resources: Any) -> Iterator[Path]:
        """Converts entries of `found` that have equally many arcs, all at once, since an enumeration has very many."""
        model, arcs = self.model, np.array(rows, np.intp)
        if resources[0] is None:  # Each is the value at the path's last wait, plus its consumption from there on.
            used = model.graph.use[arcs].cumsum(axis=1)
            waited = (model.graph.earliest[model.graph.head[arcs]] - used).max(axis=1)
            resources = used[:, -1] + np.maximum(model.initial[self.start], waited)
        arcs = arcs[:, model.arcs[arcs[0]] >= 0]  # The artificial arcs are at the same ends of every path.
        nodes = ([*tails, model.given_sink] for tails in model.tail[arcs].tolist())
        tags = ([tag for tag in row if tag >= 0] for row in model.graph.tag[arcs].tolist())
        return map(Path, costs, nodes, model.arcs[arcs].tolist(), tags, resources)
