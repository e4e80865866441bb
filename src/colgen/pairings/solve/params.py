"""The tuning constants of a solve's stages."""

from typing import NamedTuple


class StageParams(NamedTuple):
    completion_share: float = 0.01  # of the time, kept back to cover legs that the engine has left
    late_seconds: float = 2.0  # to complete a rounded LP, even after a limit or Ctrl-C, since much is at stake
    explaining_share: float = 0.1  # of the time, at most, for proving that legs cannot be flown
    merged_shares: tuple[int, ...] = (1, 3, 6)  # in each pass of the windows. The last goes on while there is time.
    explained_legs: int = 20  # enough for a summary. The report has the reasons for all.


STAGES = StageParams()
