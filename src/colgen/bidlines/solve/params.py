"""The tuning constants of the methods.

Work that must be planned before it is done is stated in moves of annealing. `RosterRun.pace` turns them into seconds.
"""

from collections.abc import Mapping
from typing import NamedTuple


class RunParams(NamedTuple):
    """Of every method."""

    moves_per_iteration: int = 100  # of `--iterations`, in local search: a move costs far less than a tabu iteration
    # Under `--iterations` the engine, whose iterations each solve an LP, gets so many, and one more for so many.
    engine_iterations: tuple[int, int] = (20, 100)
    first_roster_share: float = 0.1  # of the time, at most, for tabu search; local search can also find a legal roster
    seconds_after_ctrl_c: float = 1.0  # that a person will wait for a base that has no roster yet
    late_share: float = 0.05  # Stages end a little early, so a run with less than this left was stopped by its limit.
    probe: tuple[int, int] = (100, 20_000)  # the pairings and moves that measure the pace; few, since the limit pays
    # From so many pairings on, `cg` and `bdca` use the first-order master. HiGHS is slower, but where many lines cost
    # the same, its vertices lead to better dives.
    first_order_pairings: Mapping[str, int] = {"step": 2000, "truncated": 700, "quadratic": 700, "bids": 0}

    def engine_budget(self, iterations: int) -> int:
        return self.engine_iterations[0] + iterations // self.engine_iterations[1]


class AutoParams(NamedTuple):
    """Of `auto`. Shares are of the time limit, unless they are said to be of what is left."""

    small_month: int = 200  # pairings. On larger months the engine does not beat local search, and serves for bounds.
    engine_share: float = 0.35  # kept back from local search on a small month
    bound_share: float = 0.08  # and on a larger one
    bound_share_left: float = 0.3  # of what is left, if that is more, since local search often ends early
    target_share: float = 0.3  # of local search's time, to find the days-off target before the objective takes over
    engine_share_left: float = 0.9  # of what is left, so that local search can polish what the engine finds
    # The root LP of a month of so many pairings takes roughly as long as so many moves, and grows with this power.
    root_cost: tuple[int, float, float] = (300, 6e6, 2.2)
    repeatable_month: int = 378  # pairings: the most for which `--iterations`, which has no clock, waits for a root LP
    patience: tuple[float, float] = (5.0, 1.5)  # A dive gets the seconds that anyone will wait, or so many root LPs.
    poor_gap: float = 0.1  # A larger month is worth the engine only if the bound is this far below the value.
    # The run ends at a gap like that of a deviation of 1.2 credits, or at this share of the bound.
    negligible_gap: tuple[float, float] = (1e-4, 2e-3)
    # Local search's share under bids, if the root LP fits the limit and if not. Bids make lines differ, which suits the
    # engine.
    bid_search_shares: tuple[float, float] = (0.15, 0.5)


class OpenTimeParams(NamedTuple):
    """Of covering what can be covered. A month without a complete roster must not take the whole limit."""

    pairings: int = 1000  # The moves below are for a month of up to so many, and grow in proportion beyond.
    # For each stage: the moves whose time it may take, and the most that this may be of the time left.
    search: tuple[float, float] = (1e7, 0.45)
    engine: tuple[float, float] = (1.6e7, 0.85)
    polish: tuple[float, float] = (3.3e6, 1.0)
    near: float = 0.005  # A gap under this share of the uncovered credits is not worth the engine.
    ascent_rounds: int = 150  # of the boxstep method, which gives a bound before any LP is solved
    first_dual: float = 0.5  # of a pairing's credits: the middle of the range that its dual can take
    penalty_divisor: int = 10  # of a mean pairing's credits, for the engine's guess at what a dual can be worth


RUN = RunParams()
AUTO = AutoParams()
OPEN_TIME = OpenTimeParams()


class LengthParams(NamedTuple):
    """A job's `Part.length` for each seat and each iteration. Beside a worker's start, it is alike on any machine."""

    tabu: tuple[float, float] = (2e-4, 3e-6)
    repair: tuple[float, float] = (1e-3, 0.0)  # It dwells on the few lines that are disturbed.
    budgeted: tuple[float, float] = (2e-3, 3e-5)  # `auto` under --iterations, each of which is many moves
    other: tuple[float, float] = (3e-2, 3e-6)  # The engine runs, or local search goes on until it stalls.


LENGTH = LengthParams()
