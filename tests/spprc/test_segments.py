"""`SegmentNetwork` against the list of all paths."""

import re
from itertools import pairwise

import numpy as np
import pytest

import spprc
from spprc import _segment_search
from spprc._params import SEGMENTED


def random_case(seed):
    rng = np.random.default_rng(seed)
    nodes, arcs, tasks = int(rng.integers(3, 13)), int(rng.integers(10, 34)), 5
    inside = rng.random(nodes) < 0.5
    inside[[0, -1]] = False
    tails = rng.integers(0, nodes - 1, arcs)
    heads = np.minimum(tails + rng.integers(1, 4, arcs), nodes - 1)
    use = np.column_stack([rng.integers(-2, 6, (arcs, 2)), rng.integers(0, 2, arcs)])
    use[inside[tails] | inside[heads], 0] *= rng.integers(2)
    table = -np.sort(-rng.integers(2, 12, (2, 2)))
    network = dict(  # noqa: C408
        inside=inside,
        segment_upper=rng.choice([2, 6, 9, np.inf], 3),
        upper=rng.choice([8, 15, np.inf], 3),
        max_segments=[None, 1, 2, 3][rng.integers(4)],
        tags=np.append(rng.integers(-1, 8, arcs - 1), 7),
        pay=spprc.Pay(0, 1, 1.5, 3) if rng.random() < 0.8 else None,
        limits=[spprc.SegmentLimit(1, 2, table, rng.integers(0, 2, nodes))] * int(rng.integers(2)),
        allowed=(rng.random((2, arcs)) < 0.85) | inside[tails] | inside[heads],
    )
    degrees = rng.choice([0, 0, 1, 1, np.inf], (2, tasks))
    successor = np.where(rng.random(tasks) < 0.7, rng.permutation(tasks), -1)
    order = spprc.Succession(successor, *degrees, [None, 1, 3][rng.integers(3)], rng.integers(0, tasks, (2, 2)))
    query = dict(  # noqa: C408
        tag_costs=np.where(rng.random(8) < 0.05, np.inf, rng.integers(-9, 3, 8)),
        rates=rng.choice([0, 1, 2.5], 2),
        below=rng.choice([0, 10, np.inf], 2),
        succession=order if rng.random() < 0.6 else None,
    )
    return (tails, heads, rng.integers(-3, 5, arcs), use), network, query


def all_paths(tails, heads, node, sink):
    if node == sink:
        yield []
    for arc in np.flatnonzero(tails == node):
        yield from ([arc, *rest] for rest in all_paths(tails, heads, heads[arc], sink))


def keeps_order(order, tags):
    tasks, degree = [tag for tag in tags if tag < len(order.successor)], 0
    for before, after in pairwise([-1, *tasks, -1]):
        if [before, after] in order.forbidden.tolist():
            return False
        if min(before, after) < 0 or order.successor[before] != after:
            degree += (order.leave[before] if before >= 0 else 0) + (order.enter[after] if after >= 0 else 0)
    return degree < np.inf and (order.max_degree is None or degree <= order.max_degree)


def cost_of(path, variant, arrays, network, query):
    (tails, heads, costs, use), inside, pay, segments = arrays, network["inside"], network["pay"], []
    for arc in path:
        if inside[tails[arc]]:
            segments[-1].append(arc)
        elif inside[heads[arc]]:
            segments.append([arc])
    tags = [tag for tag in network["tags"][path] if tag >= 0]
    legal = network["allowed"][variant, path].all() and (use[path].sum(0) <= network["upper"]).all()
    legal &= len(segments) <= (network["max_segments"] or np.inf)
    legal &= query["succession"] is None or keeps_order(query["succession"], tags)
    for segment in segments:
        totals = use[segment].cumsum(0)
        legal &= (totals[-1] <= network["segment_upper"]).all()
        for limit in network["limits"]:
            row = limit.table[limit.rows[tails[segment[0]]]]
            legal &= all(total[1] <= row[min(total[2], 2) - 1] for total in totals[use[segment, 2] > 0])
    paid = max(1.5 * use[path, 0].sum(), sum(max(3, use[each, 1].sum()) for each in segments)) if pay else 0
    cost = costs[path].sum() + query["tag_costs"][tags].sum() + query["rates"][variant] * paid
    return tuple(tags), cost if legal else np.inf


def compare(seed, beam=None):
    arrays, network, query = random_case(seed)
    found = spprc.SegmentNetwork(*arrays, **network).solve(**query, beam=beam)
    paths = list(all_paths(*arrays[:2], 0, len(network["inside"]) - 1))
    for variant, below in enumerate(query["below"]):
        known = {cost_of(path, variant, arrays, network, query) for path in paths}
        best, own = min([below, *(cost for _, cost in known)]), np.flatnonzero(found.variants == variant)
        for k in own:
            tags = tuple(found.tags[found.first[k] : found.first[k + 1]])
            assert found.costs[k] < below and (tags, pytest.approx(found.costs[k])) in list(known), seed
        if beam is None:
            assert found.bounds[variant] == pytest.approx(best), seed
            assert found.costs[own[:1]].tolist() == pytest.approx([best] if best < below else []), seed
        else:
            assert found.bounds[variant] <= best + 1e-9, seed
    return len(found.costs)


def test_finds_the_cheapest_path_and_only_legal_ones():
    assert sum(compare(seed) > 0 for seed in range(500)) > 200


def test_a_beam_gives_legal_paths_and_true_bounds():
    assert sum(compare(seed, beam=1) > 0 for seed in range(200)) > 80


def test_resumes_after_running_out_of_room_or_work(monkeypatch):
    tight = SEGMENTED._replace(first_room=2, tags_per_path=1, work_per_call=3)
    monkeypatch.setattr(_segment_search, "SEGMENTED", tight)
    assert sum(compare(seed) > 0 for seed in range(200)) > 80


def two_duties(**changes):
    arguments = {"inside": [0, 1, 0, 1, 0], "tags": [0, -1, 1, -1]} | changes
    return spprc.SegmentNetwork([0, 1, 2, 3], [1, 2, 3, 4], 1.0, [[1, 1]] * 4, **arguments)


def test_a_stopped_search_proves_nothing():
    assert two_duties().solve().bounds.tolist() == [4]
    assert two_duties().solve(stop=lambda: True).bounds.tolist() == [-np.inf]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: two_duties(inside=[1, 1, 0, 1, 0]), "false for the first and the last"),
        (lambda: two_duties(inside=[0, 2, 0, 1, 0]), "inside must be a list of true and false"),
        (lambda: two_duties(tags=[0]), "tags has 1 entries"),
        (lambda: two_duties(allowed=[[1, 0, 1, 1]]), "allowed[0, 1] bars an arc of a segment"),
        (lambda: two_duties(pay=spprc.Pay(0, 2)), "pay.by_segment"),
        (lambda: two_duties(limits=[spprc.SegmentLimit(0, 1, [[1, 2]])]), "do not rise"),
        (lambda: two_duties(limits=[spprc.SegmentLimit(0, 1, [[1]], 1)]), "limits[0].rows[0] is 1"),
        (lambda: spprc.SegmentNetwork([1], [0], 0, 0, inside=[0, 0]), "must lead to a higher number"),
        (lambda: two_duties().solve(rates=-1), "rates"),
        (lambda: two_duties().solve(beam=0), "beam is 0"),
        (lambda: two_duties().solve([1, 2, 3]), "tag_costs has shape"),
        (lambda: two_duties().solve(succession=spprc.Succession([2, -1], 0, 0)), "successor must"),
        (lambda: two_duties().solve(succession=spprc.Succession([1, -1], 0, 0, None, [[0, 2]])), "forbidden[1] is 2"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call()
