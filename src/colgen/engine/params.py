"""The engine's tuning constants. They affect speed and the quality of heuristics, never whether a bound is true.

What a user may want to change is in `colgen.Settings`.
"""

from typing import NamedTuple


class LoopParams(NamedTuple):
    """Of the column-generation loop. Counts of columns are for each row of the master."""

    new_columns: float = 0.5  # at most, in one iteration: more make the next LP slow, and fewer need more iterations
    least_new_columns: int = 10  # added to that, so that a tiny master moves too
    trim_excess: float = 1.3  # The master is trimmed at this multiple of its size, so not at every iteration.
    trim_slack: int = 100  # columns added to that, since trimming a small master saves nothing
    mature_columns: int = 6  # A master that has been given fewer is too degenerate for its value to move.
    young_patience: int = 4  # Such a master may stall for so many times as long.
    far: int = 10  # An LP that stalls this many negligible gains above its bound gets a higher pricing level.
    least_survivors: float = 0.2  # If a new disaggregation leaves a smaller share of the columns, the old one stands.
    pool_columns: int = 20  # The pool is scanned at every iteration, so beyond this it is halved.
    least_pool: int = 2000  # columns in all, whose scan takes no time to speak of


class AggregationParams(NamedTuple):
    refinements_to_double: int = 10  # A partition that keeps falling short is split faster, to save iterations.
    reaggregation_gain: float = 0.2  # the share of the rows that a coarser partition must save, to pay for a new LP


class MasterParams(NamedTuple):
    interior_point_rows: int = 600  # From here on a cold interior-point solve beats a warm simplex.
    interior_point_share: float = 0.6  # of the open rows. A master with fewer is aggregated, and less degenerate.


class PenaltyParams(NamedTuple):
    """Of the artificial columns' price, which is low to steady the duals, and must rise to make the LP feasible."""

    anchored: float = 0.1  # of the usual price, around duals that are known to be good
    least: float = 0.01  # of the cheapest column. Far under that, no real column is worth taking.
    growth: float = 3  # gentle, so that the price ends near the least that will do
    fast_growth: float = 30  # beyond the limits below, where the scale is unknown
    heuristic_limit: float = 30  # times the dearest known column; a heuristic then takes the LP for infeasible
    exact_limit: float = 1e5  # the same for a proof, before the first phase takes over
    heuristic_excess: float = 2.0**13  # Duals so many times the costs in use would drown their differences.
    exact_excess: float = 2.0**7  # the same for a proof, which needs more digits
    most_excess: float = 2.0**24  # A price so high would do so too, in the unit that HiGHS must be given for it.


class BoxstepParams(NamedTuple):
    """The box grows while the master predicts the bound's gain well, and shrinks when it does not."""

    first_box: float = 0.2  # of the problem's penalty
    least_box: float = 0.04  # likewise; in a smaller one the duals would hardly move
    good: float = 0.6  # A gain of this share of the predicted one lets the box grow.
    poor: float = 0.1  # One under this share shrinks it.
    growth: float = 1.3
    shrinkage: float = 0.85
    columns: int = 2  # for each row. The LP is solved cold, so it is kept small; each failure adds one.
    most_columns: int = 6
    patience: int = 10  # rounds without a better bound
    time_share: float = 0.8  # of what is left, so that the search that follows has some


class DiveParams(NamedTuple):
    least_fixed_share: float = 0.02  # Even the most careful dive fixes so much, or it would take too many nodes.
    growth: float = 2  # of the share, after a step that cost nothing
    shrinkage: float = 3  # its divisor after one that raised the LP: a bad step is worse than a slow one
    backtracks_without_solution: int = 50  # A first solution is worth far more effort than a better one.


class NeighbourhoodParams(NamedTuple):
    """Sizes count the columns of the best solution that are set free."""

    first_size: float = 3.0  # Small neighbourhoods are quick, and hold the easy gains.
    growth: float = 1.04  # after a failure
    shrinkage: float = 1.2  # the divisor after a gain
    guides: int = 10  # for each row: the columns of least reduced cost, which show what is related
    near: float = 0.005  # So close to the bound, as a share of it, the tree does better than more neighbourhoods.
    patience_when_exact: int = 25  # failures in a row


class RecombinationParams(NamedTuple):
    first_size: float = 8.0  # columns set free
    growth: float = 1.15  # The size follows what the MIP can solve to the end within the next two limits.
    nodes: int = 30
    most_columns: int = 800


class PoolMipParams(NamedTuple):
    """Of the MIPs over known columns."""

    columns: int = 30  # for each row, the best by the root's reduced costs: HiGHS is slow on many more
    least_columns: int = 1000  # in all
    nodes_when_exact: int = 200  # Most of what HiGHS finds comes at or near its root.
    time_share: float = 0.15  # of what is left, since it is only a heuristic
    most_presolved: int = 5000  # columns. Presolve cannot be interrupted, and gains little on more.
    few_columns: int = 300  # So few need no more thinning out by cuts.
    cut_rounds: int = 40
    cuts_per_round: int = 40  # Subset-row cuts are dense, and many at once make the LP slow.
    cuts_per_task: int = 4  # spreads a round's cuts over the tasks
    cut_tasks: int = 400  # those in the most fractional columns; separation is cubic in their number
    least_violation: float = 0.05  # A cut that is violated by less hardly moves the bound.
    cut_time_share: float = 0.5  # The rest is for branching.


class TreeParams(NamedTuple):
    first_heuristic_node: int = 10  # By then the pool has new columns for the heuristics.
    heuristic_spacing: int = 3  # They run again at this multiple of the nodes, and so take a falling share of the time.
    nodes_for_a_solution: int = 100  # in a heuristic search whose dive has found none
    enumeration_time_share: float = 0.6  # of what is left; if it fails, the tree has the rest


LOOP, AGGREGATION, MASTER, PENALTY = LoopParams(), AggregationParams(), MasterParams(), PenaltyParams()
BOXSTEP, DIVE, NEIGHBOURHOOD = BoxstepParams(), DiveParams(), NeighbourhoodParams()
RECOMBINATION, POOL_MIP, TREE = RecombinationParams(), PoolMipParams(), TreeParams()
