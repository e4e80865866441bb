"""The tuning constants of the rebuilding of a day."""

from typing import NamedTuple

from colgen.settings import Settings


class RebuildParams(NamedTuple):
    parts: int = 3  # of a day that one rebuild solves. A stuck search waits for it, so they are few.
    technicians: int = 80  # at work in the teams of one part. A larger part has more choice, but a slower dive.
    idle: int = 30  # the most idle technicians that join them, which likewise bounds the rows of the LP
    unplaced: int = 40  # the most unplaced jobs that do
    patience: int = 8  # sweeps over the day without a gain. It ends a rebuild that is allowed many parts.
    largest_worth: float = 100  # Worths are scaled to this, so that the LP's tolerances always mean the same.
    wage: float = 1e-3  # what all technicians together cost, as a share of the least worth: it only breaks ties
    noise: float = 0.15  # the deviation of lognormal factors on prices, so that the teams of one pricing differ
    hire_guess: tuple[float, float] = (0.3, 1.2)  # the range of a factor on guessed wages, so that team sizes vary
    sequence_steps: int = 200  # of the search for an order within the time windows, which could be exponential


REBUILD = RebuildParams()

# Many quick dives do better than one careful one. The LPs end at the first small gain, with unsmoothed duals, and a
# step fixes every column from 0.4 up. benchmarks/teams_rebuild.py measures a change.
DIVE_SETTINGS = Settings(
    stopping="stall",
    smoothing=0.0,
    stall_iterations=1,
    stall_gain=0.03,
    max_iterations=100,
    column_threshold=0.4,
    backtracks=2,
)
