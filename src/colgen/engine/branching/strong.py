"""Strong branching with pseudo-costs."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from colgen.engine.branching.candidates import Candidate
from colgen.engine.branching.node import Node
from colgen.engine.generation import ColumnGeneration
from colgen.engine.params import TREE
from colgen.kernels.arrays import Floats


class StrongBranching:
    """A probe solves both children's LPs without pricing. A pseudo-cost is the mean gain of a unit of change."""

    def __init__(self, generation: ColumnGeneration) -> None:
        self._generation = generation
        # The gains of either child, and the number of probes: by candidate, and in all.
        self._sums: defaultdict[Hashable, Floats] = defaultdict(lambda: np.zeros(3))
        self._total = np.zeros(3)

    def choose(self, candidates: list[Candidate], value: float, cutoff: float) -> list[Node]:
        """The children of the best one. `value` is that of the LP that the generation has just solved."""
        generation, probes = self._generation, self._generation.settings.probes
        estimates = np.array([self._estimate(one) for one in candidates])
        ranking = np.argsort(-_scores(estimates), kind="stable")
        tried: dict[int, Floats] = {}
        for k in ranking[: probes if len(candidates) > 1 else 0].tolist():
            reliable = self._sums[candidates[k].key][2] >= TREE.reliable
            tried[k] = estimates[k] if reliable else self._probe(candidates[k], value, cutoff)
            best = int(_scores(np.array(list(tried.values()))).argmax())
            if len(tried) - best > TREE.lookahead or generation.exhausted:
                break
        return candidates[ranking[best if tried else 0]].children()

    def _estimate(self, candidate: Candidate) -> Floats:
        sums = self._sums.get(candidate.key, self._total)
        sums = sums if sums[2] else self._total
        return (sums[:2] / sums[2] if self._total[:2].any() else 1.0) * _changes(candidate)

    def _probe(self, candidate: Candidate, value: float, cutoff: float) -> Floats:
        values = [*map(self._generation.probe, candidate.children()), np.inf][:2]
        gains = (np.minimum(values, min(cutoff, value + abs(value) + 1)) - value).clip(0)
        record = np.append(gains / _changes(candidate), 1)
        self._sums[candidate.key] += record
        self._total += record
        return gains


def _changes(candidate: Candidate) -> Floats:
    return np.array([candidate.fraction, 1 - candidate.fraction]).clip(1e-3)


def _scores(gains: Floats) -> Floats:
    """The product of the children's gains."""
    return (gains / (gains.max() or 1.0)).clip(TREE.least_gain).prod(axis=1)
