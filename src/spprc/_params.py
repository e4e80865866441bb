"""The tuning constants. None affects the cost of an optimal path, only the time and memory that finding it takes.

Kernels read the fields as compile-time constants.
"""

from typing import NamedTuple


class BestFirstParams(NamedTuple):
    """For best-first labelling, and for `harvest`, which is built on it."""

    # Labels between two checks of the limits, which must repay the cost of a call from Python.
    labels_per_call: int = 500
    # Finding multipliers takes many shortest-path computations, so we first try this many labels, and one for each
    # node, without them.
    trial_labels: int = 2000
    # The share of the labels that plunges may make. They find paths early, but do not raise the lower bound.
    plunge_share: float = 0.1
    # Steps of plunges for each node besides that share, so that the first plunges can reach the sink.
    plunge_steps_per_node: int = 2
    # Hash values for each unit of a resource, so that labels with different fractional values seldom share a slot.
    hash_resolution: int = 64
    # The first size of the arrays of labels, and of the queue. They double as needed, so small searches stay cheap.
    first_labels: int = 1 << 12
    first_queue: int = 1 << 13
    # A reused array is allocated this share larger than asked for, so that a slightly larger request can use it too.
    headroom: float = 0.25
    # A larger workspace is freed after its search, so that one hard search does not hold its memory for good.
    spare_bytes: int = 1 << 26
    # `harvest`'s work between two calls of `stop`, in labels. It spans many searches, which is the point of `harvest`.
    harvest_work: int = 300_000
    # Computing completion bounds counts as one label of that work for so many arcs, since an arc is much cheaper.
    arcs_per_label: int = 8
    # `harvest` cannot enlarge its queue, so it sets aside so many places for each label, and one for each arc.
    harvest_queue_per_label: int = 8
    # The first room for the tags of each path of `harvest`. It doubles as needed.
    tags_per_path: int = 16


class BoundParams(NamedTuple):
    """For the completion bounds of best-first labelling, and the tightening of limits."""

    # A resource is an axis of the table of bounds only if it has at most so many values at a node. The limit is high
    # for a resource of the terminal cost, which need not be convex; multipliers serve any other nearly as well.
    terminal_axis_values: int = 72
    other_axis_values: int = 8
    # The most cells for each node with two axes, since the work on every arc grows with them.
    axis_cells: int = 400
    # Subgradient ascent ends after so many steps, or at so short a step, since rough multipliers give valid bounds too.
    ascent_steps: int = 150
    least_step: float = 1e-3
    # The step is halved after so many in a row without a better bound. One alone says little: ascent is not monotone.
    ascent_patience: int = 5
    # The best multipliers for a whole path are too high for a label that has used little, and too low for one that has
    # used much. So bounds are also computed for these multiples of the whole vector, and for multiples of one entry.
    scales: tuple[float, ...] = (0.0, 0.5, 0.8, 1.0, 1.25, 2.0)
    entry_scales: tuple[float, ...] = (0.0, 0.6, 1.6, 3.0)
    # Only the entries that weigh most are varied, since each vector adds to the work on every label.
    varied_entries: int = 4
    # Limits that still move after so many rounds of tightening are taken to be driven round a cycle without end.
    tightening_rounds: int = 60


class BidirectionalParams(NamedTuple):
    """For the bidirectional search, and for enumeration, which is built on it."""

    # Extensions between two checks of the limits, which must repay the cost of a call from Python.
    steps_per_call: int = 1000
    # A beam search runs once in so many passes. A better path lowers the cutoff, but it takes a pass of its own.
    passes_per_beam: int = 4
    # The cycles of so many of a pass's best paths are forbidden at once, so that fewer passes are needed.
    relaxed_paths: int = 100
    # The cells in the table of least costs by node and bucket, and the range of buckets for a node. Finer buckets
    # give tighter bounds, but the table is filled anew in each pass.
    table_cells: int = 100_000
    least_buckets: int = 4
    most_buckets: int = 512
    # The first pass does without bounds if the arcs within one bucket need more rounds of relaxation than this, which
    # they do without end if they form a negative cycle.
    bucket_rounds: int = 4
    # The queue tells so many values of the leading resource apart, which leaves room in a float key for the cost.
    queue_ranks: int = 1 << 20
    # A resource that more than this share of the arcs do not use orders labels badly, and leads only if no other can.
    unused_share: float = 0.25
    # The labels in a leaf of a k-d tree. To scan a few adjacent rows is quicker than to descend further.
    leaf_size: int = 12
    # The first room for labels, queued extensions and leaves. It doubles as needed, so small searches stay cheap.
    first_labels: int = 1 << 13
    first_queue: int = 1 << 15
    first_leaves: int = 1 << 10
    # The passes that drop arcs and sharpen bounds before an enumeration. It must be even: the last has to go backwards.
    passes_before_enumeration: int = 8
    # The same for `narrow`, whose passes take longer because of cuts.
    passes_of_narrowing: int = 4
    # The size of enumeration's hash table, a power of two. It is never enlarged, so it suits millions of labels.
    enumeration_slots: int = 1 << 21


class SegmentedParams(NamedTuple):
    """For the searches of a `SegmentNetwork`."""

    # Labels between two checks of the limits, which must repay the cost of a call from Python.
    work_per_call: int = 1_000_000
    # The weights of the pay by path in the means that give completion bounds. Four fill a vector register.
    path_pay_shares: tuple[float, ...] = (0.0, 0.25, 0.6, 1.0)
    # Completion bounds tell so many further segments apart, and the work on every segment grows with that number.
    counted_segments: int = 6
    # They tell so many amounts apart of what is left under a limit, such as the time away.
    buckets: int = 12
    # Estimates this close, as a share of their size, differ only by rounding.
    tie: float = 1e-9
    # The first room for labels and segments, which doubles as needed, and for each path's tags.
    first_room: int = 1 << 12
    tags_per_path: int = 16
    # A search begins with this multiple of the room that the last one used, so that it seldom has to copy.
    headroom: float = 1.3


BEST_FIRST, BOUNDS, BIDIRECTIONAL = BestFirstParams(), BoundParams(), BidirectionalParams()
SEGMENTED = SegmentedParams()
