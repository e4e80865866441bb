"""Random numbers for kernels (SplitMix64), from a state that the caller owns and seeds."""

import numpy as np
from numpy.typing import NDArray

from cachedjit import inline

Rng = NDArray[np.uint64]


def new_rng(generator: np.random.Generator) -> Rng:
    """A fresh state. Only its first word is used; the rest keeps the states of two threads on different cache lines."""
    return generator.integers(2**64, size=16, dtype=np.uint64)


@inline
def below(rng: Rng, count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return (_draw(rng) * count) >> 31


@inline
def uniform(rng: Rng) -> float:
    """A number strictly between 0 and 1."""
    return (_draw(rng) + 0.5) / 2.0**31


@inline
def _draw(rng: Rng) -> int:
    """31 random bits."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits >> np.uint64(33))  # type: ignore[return-value]
