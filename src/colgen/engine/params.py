"""The engine's tuning constants. They affect speed and the quality of heuristics, never whether a bound is true.

What a user may want to change is in `colgen.Settings`.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple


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
    telling_costs: int = 50  # So many columns show how finely costs differ.


class AggregationParams(NamedTuple):
    refinements_to_double: int = 10  # A partition that keeps falling short is split faster, to save iterations.
    reaggregation_gain: float = 0.2  # the share of the rows that a coarser partition must save, to pay for a new LP


class MasterParams(NamedTuple):
    first_order_rows: int = 400  # From here on the first-order method needs less time in all than HiGHS.
    exact_first_order_rows: int = 1000  # An exact search needs HiGHS in the end, so the other pays off later.
    basic_amount: float = 0.01  # HiGHS begins its basis with the columns of which that method has more.
    interior_point_rows: int = 600  # From here on a cold interior-point solve beats a warm simplex.
    interior_point_share: float = 0.6  # of the open rows. A master with fewer is aggregated, and less degenerate.


class FirstOrderParams(NamedTuple):
    """A solve is so many restarts of so many steps. The root sharpens them when their error keeps its gap open."""

    restarts: int = 3
    steps: int = 64  # About as long as a call of a quick pricer.
    growth: float = 1.15
    most_steps: int = 2048
    # The duals' steps against the amounts', as a share of the usual cost for each entry, which is a dual's size. PDLP's
    # rule follows the distances that they move, but new columns jolt those, and it then drifts off.
    balance: float = 0.5
    balance_growth: float = 1.3  # Near the end it is the duals that lag.
    most_balance: float = 2.0
    memory: float = 0.7  # the weight of a dual's earlier moves in its drift
    usual_drift: float = 3  # times the median. A dual that drifts more gets longer steps,
    most_haste: float = 100  # up to so many times.
    first_stride: float = 0.2  # of the usual cost for each entry, by which a limit on a dual first gives way
    stride_growth: float = 2
    new_columns: float = 2  # at most in one iteration, for each row. They cost little, so more than for HiGHS.
    kept: float = 4  # times the columns in use. With fewer, the same ones leave and come back.
    residual: float = 0.1  # of a dual: how far off it may be, which makes its row's violation an error of the value
    cap: float = 4  # times the most of a column that its rows could take or need
    noise: float = 0.05  # An amount or a row that is off by less may only be unconverged.
    least_amount: float = 1e-4  # Smaller ones are left out of a solution.
    tolerance: float = 1e-9  # of the usual cost: a reduced cost that is only rounding


class SmoothingParams(NamedTuple):
    growth: float = 0.05  # of what the weight lacks of its most, after smoothed duals have given useful columns
    shrinkage: float = 0.7  # its factor after they have not, which wastes a call of the pricer
    most: float = 0.8
    half_gap: float = 0.03  # At this gap, as a share of the LP's value, rough duals get half of that.


class RootParams(NamedTuple):
    """Of the root, when it ends by its gap."""

    share_of_gap: float = 0.03  # The LP's gap must also be under this share of the best solution's.
    doubt: float = 0.2  # of the LP's error, which is a pessimistic estimate, counts towards its gap
    near: float = 0.01  # of the LP's value. At a wider gap exact pricing is slow, and its bound of little use.
    error_share: float = 0.15  # Nearer than that, an error of this share of the gap calls for a sharper master.
    restricted_gap: float = 10  # times the gap that is wanted. Restricted pricing need come no closer.
    progress: float = 0.85  # The gap is stuck unless it shrinks to this share,
    patience: int = 6  # in so many iterations of the first-order method near the end,
    long_patience: int = 40  # or else so many, since duals jump about for long.
    infeasible_patience: int = 40  # the same for the artificial columns
    grace: int = 8  # iterations that HiGHS gets after the gap is met
    repair_shares: tuple[float, ...] = (0.5, 1.0)  # Columns that share rows help each other, so the first pass is mild.
    last_proofs: int = 4  # that fall short at the highest level, after which more iterations are unlikely to help
    proof_rounds: int = 12  # of repairing and pricing again, each of which finds far fewer columns than the last
    excess: float = 1.0  # more for each round after the second, or near copies of one column turn up one by one
    slack: float = 0.15  # of the gap, which a proof may leave unclaimed
    time_share: float = 0.5  # of what is left, so that the search for solutions has enough
    iteration_share: float = 0.5  # of `max_iterations`, likewise
    proof_time_share: float = 0.25  # likewise


class RoundingParams(NamedTuple):
    """Of the dive on a first-order master."""

    sure: float = 0.9  # A column or a pair with so much is fixed. Central solutions spread, so less is a poor guide.
    share: float = 0.04  # of the other pairs' flow is fixed in each step besides
    rounds: tuple[int, int] = (2, 4)  # solves of the master in a step that cost nothing, and in one that did
    most_share: float = 0.5  # however short the time. The pairs beyond have too little flow to go by.
    infeasible_rounds: int = 20  # The duals of rows that have lost all their columns need time to rise.
    doubt: float = 0.3  # of the LP's error, by which it may exceed a target
    time_share: float = 0.35  # of what is left. It is low because the last steps are slower than their size suggests.


class PenaltyParams(NamedTuple):
    """Of the artificial columns' price, which is low to steady the duals, and must rise to make the LP feasible."""

    anchored: float = 0.1  # of the usual price, around duals that are known to be good
    least: float = 0.01  # of the cheapest column. Far under that, no real column is worth taking.
    growth: float = 3  # gentle, so that the price ends near the least that will do
    promised_share: float = 0.3  # It rises for a rough LP once new columns promise less of what the artificial cost.
    patience: int = 5  # The same goes for what it has gained in so many iterations.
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


class TrustParams(NamedTuple):
    """Of the box around the duals in the exact tree."""

    first_width: float = 1e-3  # of the mean dual
    least_width: float = 1e-4  # likewise
    share: float = 1.0  # of the mean move of a dual at earlier nodes, as the width with which a node begins
    memory: float = 0.7  # the weight of the nodes before the last in that mean
    good: float = 0.5  # A gain of this share of the predicted one lets the box grow,
    growth: float = 2  # by this factor.


class DiveParams(NamedTuple):
    least_fixed_share: float = 0.02  # Even the most careful dive fixes so much, or it would take too many nodes.
    growth: float = 2  # of the share, after a step that cost nothing
    shrinkage: float = 3  # its divisor after one that raised the LP: a bad step is worse than a slow one
    backtracks_without_solution: int = 50  # A first solution is worth far more effort than a better one.
    plunge_share: float = 0.25  # of the fractional columns' total, in each step of a quick dive
    plunge_rounds: int = 4  # the most solves in such a step,
    plunge_slack: float = 0.1  # which ends once it has lost no more than this share of what the LP promised


class NeighbourhoodParams(NamedTuple):
    """A size counts the entries of the columns that are set free. It grows after a failure, and else shrinks."""

    first_size: float = 200  # with the first-order master. Smaller ones are mostly optimal already.
    growth: float = 1.015
    first_columns: int = 3  # with HiGHS, which is quick only on a few
    simplex_growth: float = 1.04
    gain_worth: float = 4  # failures
    last_size: float = 1.1  # of the whole solution, which has then failed a few times
    guides: int = 6  # for each row: the columns of least reduced cost, which show what is related
    unused_weight: float = 0.01  # what such a column counts for besides its amount in the LP
    greed: float = 2.0  # A column's odds are this power of its ties to those drawn.
    window_share: float = 0.25  # of the neighbourhoods, if rows have times. Related columns gain more, but not all.
    stride: float = 0.7  # of a window's size, so that windows overlap
    rounds: int = 5  # solves of the first-order master before the dive, from the root's duals and columns
    window_rows: int = 12_000  # From here on the whole LP takes too long, and windows alone improve a start.
    spans: float = 2.5  # Such a window is so many times as long as a column, or its edges would fix too much,
    window_sizes: tuple[int, int] = (200, 2000)  # within these sizes, since its time grows faster than its size.
    unguided_rounds: int = 12  # Its LP starts from nothing.
    mip_rows: int = 600  # A MIP on more takes longer than several neighbourhoods.
    mip_columns: int = 4  # for each row
    mip_nodes: int = 20  # Most of what HiGHS finds comes at or near its root.
    columns_per_offer: int = 300  # To check a solution takes time, so a larger one collects several gains first.
    near: float = 0.005  # So close to the bound, as a share of it, the tree does better than more neighbourhoods.
    patience: int = 25  # failures in a row, if there is no time limit to use


class ReaggregationParams(NamedTuple):
    """Of aggregation around the best solution. In a pass, each of its columns is set free once on average."""

    rows: int = 130  # of a master, without the groups'. A smaller one is mostly overhead, and a larger one fractional.
    # Of the windows, as shares of a column's span. The infinite one frees whole columns, and gets a careful dive.
    widths: tuple[float, ...] = (0.0, 0.15, 0.35, math.inf)
    first_passes: tuple[float, ...] = (0, 1, 1, 14)  # before each is tried. Narrow ones gain most from a poor start.
    precision: float = 0.02  # of its columns' share of the gap: a smaller gain counts as a stall before that dive
    memory: float = 0.8  # the weight of a width's earlier masters in its rate of gain
    greed: float = 2  # A width's share of the work is this power of its rate against the best,
    exploration: float = 0.1  # plus this.
    rounds: int = 6  # solves before the dive. The last gains of an LP are lost in rounding.
    penalty: float = 3  # times the dearest column, so that artificial ones do not outlast those few solves
    settings: Mapping[str, Any] = {
        "lp": "primal",
        "stopping": "stall",
        "stall_iterations": 3,
        "pricing_levels": 1,
        "smoothing": 0.5,
        "fixed_share": 0.15,
        "backtracks": 0,  # Another master is a better use of the time.
    }
    dual_step: float = 0.5  # towards a master's duals, for those that the next begins with
    least_rows: int = 400  # On a problem with fewer,
    gap_left: float = 0.35  # or with more of the first gap left, the whole LP is likely to do better,
    trial: tuple[float, int] = (0.5, 30)  # and takes over once so many passes and iterations
    trial_gain: float = 0.08  # have closed less than this share of the gap.
    passes: float = 3  # Otherwise it ends after so many without a gain worth having,
    failure: int = 30  # and so many iterations for each failure that the setting `neighbourhoods` allows.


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
    heuristic_share: float = 0.25  # of the iterations and the time so far, for each turn of the heuristics
    first_heuristic_node: int = 10  # By then the pool has new columns for the heuristics.
    heuristic_spacing: int = 3  # They run again at this multiple of the nodes, and so take a falling share of the time.
    nodes_for_a_solution: int = 100  # in a heuristic search whose dive has found none
    enumeration_time_share: float = 0.6  # of what is left; if it fails, the tree has the rest
    reliable: int = 4  # probes, after which a candidate's pseudo-costs stand in for more
    lookahead: int = 6  # probes in a row without a better candidate
    least_gain: float = 1e-3  # of the best gain, for either child, so that a product still tells the others apart
    first_gap: float = (
        0.002  # of the bound. The tree first looks only so far, which lets a pricer leave out most columns.
    )
    deepening: float = 1.8  # the factor of that gap when nothing is found,
    last_gap: float = 0.02  # up to this share of the bound,
    nearer: float = 0.7  # or of the real gap.
    column_branchings: int = 100  # in a row without a gain. They seldom raise the bound, so the tree might never end.


class CuttingParams(NamedTuple):
    """Of the rounds of cuts at a node. A gap is that between its bound and the best solution."""

    least_violation: float = 0.02  # A cut that is violated by less hardly moves the bound.
    capacity_cuts: int = 60  # in a round
    demand_pulls: tuple[float, ...] = (0.0, 1.0, -1.0, 2.5)  # A set grows by flow, and by so much of the demand.
    subset_rows: int = 50  # in a round. Each makes pricing harder.
    tailing_gain: float = 0.02  # of the gap. A round that gains less is tailing off,
    tailing_rounds: int = 3  # and so many such end the cuts of that kind.
    widest_gap: float = 0.02  # of the bound, for that purpose, since a wider one is mostly the solution's fault
    unsolved: float = 0.05  # of the gap, by which an LP may still be above its bound
    quick_rounds: int = 2  # in a row without exact pricing. The next tells how hard the cuts have made it.
    quick_strain: float = 0.5  # They end at this share of what the pricer can bear, since its work may then explode.
    dive_round: int = 2  # of the cuts that are not robust. A later dive is hardly better, and slower.
    narrowing: float = 0.8  # Arcs are fixed again once the gap is down to this share.
    listed: int = 200_000  # the most columns in a list that replaces the pricer
    listing_gap: float = (
        0.01  # of the bound. At a wider gap so long a list is not tried, since it takes seconds to fail.
    )
    inspected: int = 150  # columns that one look through such a list returns
    mip_columns: int = 1500  # A list so short is left to the MIP solver.
    cells: int = 4_000_000  # of coefficients that are computed at once, which bounds the memory


class PathParams(NamedTuple):
    """Of `PathPricer`."""

    levels: tuple[tuple[int, int], ...] = ((8, 1), (25, 4))  # before the exact one: arcs out of a node, and the beam
    paths: int = 50  # in one call
    strained_labels: int = 150_000  # After an exact call with more, a node gets no more subset-row cuts.
    narrowing_labels: int = 50_000  # the most for fixing arcs and listing paths,
    labels_per_path: int = 6  # or so many for each path that the list may have
    memory: float = 1.5e9  # bytes for one search


LOOP, AGGREGATION, MASTER, PENALTY = LoopParams(), AggregationParams(), MasterParams(), PenaltyParams()
BOXSTEP, TRUST, DIVE, NEIGHBOURHOOD = BoxstepParams(), TrustParams(), DiveParams(), NeighbourhoodParams()
REAGGREGATION, CUTTING, PATHS = ReaggregationParams(), CuttingParams(), PathParams()
RECOMBINATION, POOL_MIP, TREE = RecombinationParams(), PoolMipParams(), TreeParams()
FIRST_ORDER, SMOOTHING, ROOT, ROUNDING_DIVE = FirstOrderParams(), SmoothingParams(), RootParams(), RoundingParams()
