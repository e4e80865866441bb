from itertools import pairwise

import numpy as np
import pytest

from dca import Partition, Paths, should_split


def random_columns(rng, tasks, count):
    return [sorted(rng.choice(tasks, rng.integers(0, 5), replace=False).tolist()) for _ in range(count)]


def random_partition(rng, tasks, clusters):
    owner = rng.integers(clusters, size=tasks)
    return Partition.from_paths(tasks, Paths.of([np.flatnonzero(owner == k) for k in range(clusters)]))


def broken_links(partition, column):
    inside = set(pairwise(column))
    links = [(a, b) for a, b in enumerate(partition.successor) if b >= 0 and (a, b) not in inside]
    return [(a, b) for a, b in links for task in (a, b) if task in column]


@pytest.mark.parametrize("seed", range(30))
def test_degrees_refinement_and_aggregation_follow_their_definitions(seed):
    rng = np.random.default_rng(seed)
    partition, columns = random_partition(rng, 12, 4), random_columns(rng, 12, 4)
    paths = Paths.of(columns)
    assert list(partition.degrees(paths)) == [len(broken_links(partition, column)) for column in columns]
    refined = partition.refined(paths)
    assert not refined.degrees(paths).any()
    assert len(refined) == len(partition) + len({link for c in columns for link in broken_links(partition, c)})
    aggregated = refined.aggregate(paths)
    for k, column in enumerate(columns):
        clusters = aggregated.tasks[aggregated.first[k] : aggregated.first[k + 1]]
        assert np.flatnonzero(np.isin(refined.cluster, clusters)).tolist() == column
    sizes = [len(partition.refined(Paths.of(columns[:k]))) - len(partition) for k in range(5)]
    assert partition.affordable(paths, 3) == max(k for k in range(5) if sizes[k] <= 3)


@pytest.mark.parametrize("seed", range(30))
def test_the_partition_of_some_columns_is_the_coarsest_that_suits_them(seed):
    columns = random_columns(np.random.default_rng(seed), 14, 3)
    partition = Partition.from_paths(14, Paths.of(columns))
    for a, b in {pair for column in columns for pair in pairwise(column)}:
        together = all((a, b) in pairwise(column) for column in columns if a in column or b in column)
        assert (partition.successor[a] == b) == together
    assert not partition.degrees(Paths.of(columns)).any()


def test_rows_that_are_not_mergeable_stay_alone():
    partition = Partition.from_paths(4, Paths.of([[0, 1, 2, 3]]), [True, True, False, False])
    assert list(partition.successor) == [1, -1, -1, -1]


@pytest.mark.parametrize("successor", [[1, 0], [2, 2, -1], [5, -1], [1, 2, 1]])
def test_successors_that_are_not_chains_are_refused(successor):
    with pytest.raises(ValueError, match="successor"):
        Partition(successor)


def test_the_lambda_rule_compares_the_best_column_of_each_kind():
    degrees = np.array([0, 2])
    assert should_split(np.array([-1.0, -3.0]), degrees, 0.5)
    assert not should_split(np.array([-2.0, -3.0]), degrees, 0.5)
    assert not should_split(np.array([1.0, 0.5]), degrees, 0.5)
