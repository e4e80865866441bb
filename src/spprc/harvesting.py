"""Quickly finds many cheap paths that have few tags in common, as a column-generation master wants them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spprc import _harvest_kernels as harvesting
from spprc._bounds import lay_out
from spprc._graph import Floats, Ints
from spprc._harvest_kernels import PATHS, ROUND, TURN, Output, Plan
from spprc._inputs import check_room, entries, floats, indices, instance, number, poll
from spprc._params import BEST_FIRST
from spprc._workspace import Workspace, make_policy
from spprc.network import Network

_MOST_LABELS = 2**23  # in one search, since its memory is allocated in advance


class Round(NamedTuple):
    """A series of searches by `harvest`, each of which avoids the tags that the earlier ones took.

    Attributes:
        turns: For each search, which of the network's starts it begins with. A start may come several times.
        tag_costs: For each tag, a cost that is added to its arcs in this round.
    """

    turns: ArrayLike
    tag_costs: ArrayLike | None = None


class Harvest(NamedTuple):
    """The paths that `harvest` found, in the order of its searches.

    Attributes:
        starts: The start of each path.
        costs: The cost of each path, under the tag costs of its round.
        resources: The values at the sink, by path and resource.
        tags: The tags of each path, in order.
        bounds: For each start, a lower bound on all its paths, under the tag costs of the last round that it is in. It
            is minus infinity if none is known.
    """

    starts: Ints
    costs: Floats
    resources: Floats
    tags: list[tuple[int, ...]]
    bounds: Floats


def harvest(
    network: Network,
    rounds: Sequence[Round],
    *,
    below: ArrayLike,
    costs: ArrayLike | None = None,
    multipliers: ArrayLike | None = None,
    grain: ArrayLike | None = None,
    paths: int = 1,
    settle_after: int = 1000,
    label_limit: int = 3000,
    renew_after: int = 8,
    stop: Callable[[], bool] | None = None,
) -> Harvest:
    """Finds many cheap paths with few tags in common, by many short searches in one compiled call.

    The tags of each search's best path are forbidden for the rest of its round. This is a heuristic: finding nothing
    proves nothing.

    Args:
        network: An acyclic network without an extension function.
        rounds: The searches to make. Each round begins with all tags allowed.
        below: For each start, or for all, the cost that a path must be under.
        costs: The costs of all arcs, in place of the network's.
        multipliers: As for `Network.solve`, but there are none by default.
        grain: As for `Network.solve`.
        paths: The most paths to keep from one search.
        settle_after: A search ends after so many labels if it has a path.
        label_limit: A search ends after so many labels in any case.
        renew_after: After so many searches that found a path, the completion bounds are computed again, without the
            forbidden tags.
        stop: Is called now and then, and ends the call by returning true.

    Returns:
        The paths, and a lower bound for each start.

    Raises:
        ValueError: If an argument is bad, or the network has a cycle, items or an extension function.
    """
    instance("network", network, Network)
    paths, stop = int(number("paths", paths, 1, 1e7)), poll(stop)
    settle_after, label_limit, renew_after = (
        int(min(number(name, value, 1), _MOST_LABELS))
        for name, value in (("settle_after", settle_after), ("label_limit", label_limit), ("renew_after", renew_after))
    )
    rounds = entries("rounds", rounds)
    for k, part in enumerate(rounds):
        instance(f"rounds[{k}]", part, Round)
    model = network._model
    check_room(model.tag_count * len(rounds), "so many rounds, with tags of such high numbers,")
    if not model.acyclic or model.extension is not None:
        raise ValueError("harvest needs an acyclic network without an extension function")
    graph, relaxation, starts = model.graph, model.relaxation, len(model.sources)
    prices, by_tag = model.prices(costs, None), [model.prices(None, part.tag_costs).tag for part in rounds]
    if len({len(row) for row in by_tag}) > 1:
        raise ValueError("all rounds must have costs for the same number of tags")
    table = np.array(by_tag or [prices.tag])
    prices = prices._replace(tag=table.min(axis=0))
    turns = [indices("turns", part.turns, count=starts, what="start") for part in rounds]
    start = np.concatenate([np.empty(0, np.int32), *turns])
    plan = Plan(
        turn_first=np.cumsum([0, *map(len, turns)], dtype=np.int32),
        tag_costs=table,
        start=start,
        places=relaxation.starts[start],
        initial=model.initial,
        below=floats("below", below, (starts,), allow=(np.inf, -np.inf)),
        least=np.full(starts, -np.inf),
        exhausted=np.zeros(starts, np.bool_),
        settle_after=settle_after,
        label_limit=label_limit,
        renew_after=renew_after,
    )
    policy = make_policy(model, prices, paths, dominators=1, plunge=1.0, grain=grain)
    room = paths * (len(graph.order) + BEST_FIRST.tags_per_path * len(start))
    check_room(room + 16 * paths * len(start), "so many paths")  # A path takes up to 16 numbers besides tags.
    output = _new_output(len(start) * paths, graph.use.shape[1], room)
    with Workspace.borrowed() as space:
        queue = BEST_FIRST.harvest_queue_per_label * label_limit + len(graph.head)
        store = space.store(graph.use.shape[1], paths, label_limit + 2, queue)
        bounds = space.bounds(model, multipliers)
        bounds = space.fitted(bounds, lay_out(graph, prices, bounds, plan.places))
        while output.counts[TURN] < len(start) and not (stop is not None and stop()):
            if output.first[output.counts[PATHS]] + paths * len(graph.order) > len(output.tags):
                output = output._replace(tags=np.concatenate((output.tags, output.tags)))
            harvesting.harvest(graph, prices, bounds, policy, store, plan, output, BEST_FIRST.harvest_work)
    plan.least[start[plan.turn_first[output.counts[ROUND] + 1] :]] = -np.inf  # Their last round was not reached.
    count = int(output.counts[PATHS])
    tags = output.tags[: output.first[count]].tolist()
    lists = [tuple(tags[a:b]) for a, b in pairwise(output.first[: count + 1].tolist())]
    return Harvest(output.start[:count], output.cost[:count], output.resources[:count], lists, plan.least)


def _new_output(paths: int, resources: int, room: int) -> Output:
    return Output(
        counts=np.array([0, -1, 0, 0], np.int64),
        start=np.empty(paths, np.int32),
        cost=np.empty(paths),
        resources=np.empty((paths, resources)),
        first=np.zeros(paths + 1, np.int32),
        tags=np.empty(room, np.int32),
    )
