"""Dynamic constraint aggregation for set partitioning: partitions, compatibility and dual disaggregation.

Tasks are grouped into ordered clusters, and a master LP has one row for each cluster. A column is compatible if it
covers each cluster wholly and in order, or not at all. Two consecutive tasks of a cluster form a link. See docs/dca.md.
"""

from dca._kernels import warm_up
from dca.duals import Disaggregation, Split, disaggregate
from dca.partition import Partition
from dca.paths import Paths
from dca.rules import should_split

__all__ = ["Disaggregation", "Partition", "Paths", "Split", "disaggregate", "should_split", "warm_up"]
