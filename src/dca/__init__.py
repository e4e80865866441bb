"""Dynamic constraint aggregation for set partitioning: partitions, compatibility and dual disaggregation."""

from dca._kernels import warm_up
from dca.duals import Disaggregation, Split, disaggregate
from dca.partition import Partition
from dca.paths import Paths
from dca.rules import should_split

__all__ = ["Disaggregation", "Partition", "Paths", "Split", "disaggregate", "should_split", "warm_up"]
