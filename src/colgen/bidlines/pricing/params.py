"""The tuning constants of pricing, and of the problems that the engine is given."""

from typing import NamedTuple


class PricingParams(NamedTuple):
    label_limits: tuple[int, ...] = (900, 20_000, 200_000, 4_000_000)  # of one search: cheap levels are tried first
    settle_after: int = 300  # labels, at level 0, if it has a line by then
    memory_limit: float = 7e8  # bytes for one search, so that a search ends with a bound before memory runs out
    grain: float = 30.0  # At level 0, credits this close count as equal; exact dominance needs equal credits.
    lines_per_search: int = 12  # Several columns a search save iterations of the master.
    lines_per_bidder: int = 4  # fewer at level 0 under bids, where nearly everyone needs a search of their own
    searches_per_bound: int = 5  # Completion bounds weaken as a harvest takes pairings, and are then renewed.
    # Completion bounds try several prices for a credit, since no one price suits every line. These are offsets from
    # the price that the duals imply, for equity, and from zero, for bids, in units of the duals' scatter.
    slope_offsets: tuple[float, ...] = (-2.0, 0.0, 2.0)
    point_slope_offsets: tuple[float, ...] = (-1.0, -0.3, 0.0, 0.3, 1.0)
    slope_jitter: float = 0.5  # at level 0, since each choice of prices misses lines of its own
    # For proofs they also try the slopes of the objective, from its target to so many credits away.
    tangents: tuple[int, ...] = (-480, -160, -50, -15, 15, 50, 160, 480)
    most_batches: int = 100  # at level 0, since each needs completion bounds of its own
    batches_per_job: int = 8  # Small batches share a job, to spread the cost of starting one.
    window_resources: int = 64  # the most for one window limit: enough for a window on each day of the longest horizon
    resolution: float = 2e-5  # of a line's cost: as much as a deviation of half a credit, which is no longer a gain
    least_penalty: float = 0.1  # for an uncovered row at first, should the lines of the start cost nearly nothing
    costly: float = 0.005  # A line that costs this much above the least may raise the bound from costly crew.
    # That bound takes at most so many crew, from groups of at most so many, which keeps its LP small.
    costly_crew: tuple[int, int] = (100, 10)


PRICING = PricingParams()
