"""The tuning constants that divide a solve's budget among its stages."""

from typing import NamedTuple


class StageParams(NamedTuple):
    """Which stages run, and for how long. A `_share` is of the time limit, unless its comment says otherwise."""

    # Up to so many tasks a proof of optimality is likely, so the whole tree is searched.
    small: int = 40
    # Beyond so many, one annealing run needs the whole budget, so the threads divide the plan into regions.
    large: int = 600
    # The length of one annealing run. It is cut to its share of the time, so that several runs fit.
    rounds_per_task: int = 1000
    annealing_share: float = 0.1
    # Runs are repeated for this long before the root LP, which starts from their routes.
    opening_share: float = 0.2
    # A proof that can end the solve gets more time than one that can only give a bound.
    tree_share: float = 0.8
    root_share: float = 0.4
    # Of the root's time, in auto and after a dive. The rest is kept for exact pricing, which alone gives a bound.
    heuristic_pricing_share: float = 0.45
    late_heuristic_pricing_share: float = 0.5
    # Each set partitioning is short, as it comes back after every annealing run.
    partitioning_share: float = 0.04
    # Whether each later run restarts from the first plan. Most refine the best, and a restart brings in new routes.
    restarts: tuple[bool, ...] = (False, False, True)
    # A restart needs time for so many runs, so that its result can still be refined.
    restart_runs: int = 2
    # The pooled routes that are passed on. The LP solves with all of its own, so it gets fewer than set
    # partitioning, which takes a part at a time.
    lp_routes_per_task: int = 10
    partitioning_routes: int = 20_000
    # What `cg` and `mpdca` hold back, to recombine the routes of an unfinished dive or else to bound the root.
    last_share: float = 0.1
    # Under a budget of rounds, these counts take the place of the shares of time, so that a run repeats.
    master_solves: int = 300
    least_labels: int = 1_000_000
    labels_per_round: int = 20
    partitioning_parts: int = 5


class AnnealingParams(NamedTuple):
    """The annealing runs of `auto`."""

    # Temperatures, as multiples of `RuinAndRecreate.temperature_scale`. A run from the best plan starts only warm, so
    # as to keep most of that plan, and every run ends cold enough to be nearly a descent.
    hot: float = 0.6
    warm: float = 0.25
    cold: float = 0.01
    # How often the regions of a large plan are redrawn, as no task can cross a border in between.
    epochs: int = 40
    # The rounds that are timed to measure the search's speed: few, beside a whole run.
    timed_rounds: int = 2000


STAGES, ANNEALING = StageParams(), AnnealingParams()
