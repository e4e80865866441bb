"""The tuning constants of a solve's stages."""

from typing import NamedTuple


class StageParams(NamedTuple):
    completion_share: float = 0.01  # of the time, kept back to cover legs that the engine has left
    merged_shares: tuple[int, ...] = (1, 3, 6)  # in each pass of the windows. The last goes on while there is time.
    explained_legs: int = 20  # of the uncovered ones, since each reason takes a search


STAGES = StageParams()
