"""Completion bounds for the first bidirectional pass, which has no opposite pass to take them from.

They come from a dynamic programme over nodes and buckets of resource 0 that allows cycles, as for q-routes.
"""

import numpy as np

from cachedjit import kernel
from spprc._bidirectional_kernels import OrientedGraph, bucket_of
from spprc._graph import Floats
from spprc._params import BIDIRECTIONAL


@kernel
def fill_bucket_bounds(graph: OrientedGraph, table: Floats) -> bool:
    """Sets table[node, bucket] to a bound on the cost to the goal, with that much of resource 0 left.

    Consumption is rounded down to whole buckets, so some arcs stay within a bucket and have to be relaxed repeatedly.
    Returns False, and leaves the table invalid, if that does not settle.
    """
    (nodes, buckets), high = table.shape, graph.low + graph.width + 2 * graph.slack[0]
    step = np.empty(len(graph.head), np.int32)
    for arc in range(len(step)):
        step[arc] = int(min(graph.use[arc, 0] / graph.width, 2.0) * (buckets - 1) * (1 - 1e-9))
    least, most, stays = np.empty(nodes, np.int32), np.empty(nodes, np.int32), np.zeros(nodes, np.bool_)
    for node in range(nodes):
        least[node] = bucket_of(high - graph.upper[node, 0] - 4 * graph.slack[0], graph.width, buckets)
        most[node] = bucket_of(high - graph.earliest[node, 0], graph.width, buckets)
        for arc in range(graph.first[node], graph.first[node + 1]):
            stays[node] |= step[arc] == 0
    for bucket in range(buckets):
        for node in range(nodes):
            table[node, bucket] = table[node, bucket - 1] if bucket else np.inf
        table[graph.goal, bucket] = 0.0 if bucket >= least[graph.goal] else np.inf
        for iteration in range(BIDIRECTIONAL.bucket_rounds + 1):
            changed = False
            for node in range(nodes):
                if least[node] <= bucket <= most[node] and (iteration == 0 or stays[node]):
                    best = table[node, bucket]
                    for arc in range(graph.first[node], graph.first[node + 1]):
                        if step[arc] <= bucket:
                            best = min(best, graph.cost[arc] + table[graph.head[arc], bucket - step[arc]])
                    changed |= best < table[node, bucket]
                    table[node, bucket] = best
            if not changed:
                break
            if iteration == BIDIRECTIONAL.bucket_rounds:
                return False
    return True
