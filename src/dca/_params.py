"""The tuning constants. They affect which duals `disaggregate` chooses, and never their sums."""

from typing import NamedTuple


class DisaggregationParams(NamedTuple):
    """For `disaggregate`."""

    # A reduced cost counts as zero within this share of the largest dual, which is about its rounding error.
    tolerance: float = 1e-14
    # The LP's cost for a unit of transfer on every link, against 1 for a unit of negative reduced cost. It is small so
    # that it mainly breaks ties, in favour of duals near the even split.
    transfer_cost: float = 1e-3
    # The LP sees no reduced cost above this multiple of the most negative one's size, which keeps it well scaled.
    largest_ratio: float = 1e9


DISAGGREGATION = DisaggregationParams()
