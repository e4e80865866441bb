"""A box around the best duals so far, for the nodes of an exact search.

A decision takes away a few columns. Without a box the duals then jump far, and take many iterations to come back.
"""

import numpy as np

from colgen.engine.master.lagrangian import Proof
from colgen.engine.master.lp import LpSolution
from colgen.engine.params import TRUST
from colgen.kernels.arrays import Floats


class TrustRegion:
    """`width` is that with which a node begins. It follows how far the duals have moved at earlier ones."""

    def __init__(self, duals: Floats, usual: float) -> None:
        size = float(np.abs(duals).mean()) or usual
        self.width, self._least = TRUST.first_width * size, TRUST.least_width * size
        self.begin(duals)

    def begin(self, duals: Floats) -> None:
        self.anchor = self._first = duals
        self._bound = -np.inf

    def learn(self) -> None:
        """After a node."""
        if moved := TRUST.share * float(np.abs(self.anchor - self._first).mean()):
            self.width = max(self._least, self.width**TRUST.memory * moved ** (1 - TRUST.memory))

    def follow(self, lp: LpSolution, proof: Proof | None) -> float | None:
        """Moves to the proof's duals if they are better, and then returns the factor by which the box should grow."""
        if proof is None or not proof.bound.low > self._bound:
            return None
        gain, hoped = proof.bound.low - self._bound, lp.value - self._bound
        self.anchor, self._bound = proof.prices[: len(self.anchor)], proof.bound.low
        return TRUST.growth if not lp.feasible and np.inf > gain > TRUST.good * hoped else 1.0
