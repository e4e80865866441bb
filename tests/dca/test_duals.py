import numpy as np
import pytest
from scipy.optimize import linprog

from dca import Partition, Paths, disaggregate

CLUSTERS = [list(range(k, k + 4)) for k in (0, 4, 8)]
PARTITION = Partition.from_paths(12, Paths.of(CLUSTERS))


def random_system(seed):
    """Columns made of the head of one cluster and the tail of another, with either possibly empty."""
    rng = np.random.default_rng(seed)
    columns = []
    for _ in range(rng.integers(2, 14)):
        a, b = rng.choice(3, 2, replace=False)
        columns.append(CLUSTERS[a][: rng.integers(0, 4)] + CLUSTERS[b][rng.integers(1, 5) :])
    duals = rng.normal(size=3)
    return columns, duals, Paths.of(columns).sums(np.repeat(duals / 4, 4)) + np.abs(rng.normal(size=len(columns))) - 0.5


def solvable(columns, duals, costs):
    def matrix(lists):
        return [[task in tasks for task in range(12)] for tasks in lists]

    return linprog(np.zeros(12), matrix(columns), costs, matrix(CLUSTERS), duals, bounds=(None, None)).success


@pytest.mark.parametrize("method", ["even", "shortest-path", "lp"])
def test_a_split_has_the_right_sums_and_satisfies_every_column_when_an_lp_can(method):
    outcomes = set()
    for seed in range(150):
        columns, duals, costs = random_system(seed)
        costs[[not column for column in columns]] = 0
        paths = Paths.of(columns)
        split = disaggregate(PARTITION, duals, paths, costs, method, np.random.default_rng(seed).normal(size=12))
        assert split.duals.reshape(3, 4).sum(axis=1) == pytest.approx(duals)
        outcomes.add(expected := solvable(columns, duals, costs))
        if method != "even":
            assert (paths.sums(split.duals) <= costs + 1e-7).all() == expected, seed
        if method == "shortest-path":
            on_cycles = np.flatnonzero(split.cycle >= 0)
            assert (len(on_cycles) == 0) == expected
            assert expected or not solvable([columns[k] for k in on_cycles], duals, costs[on_cycles])
    assert outcomes == {True, False}


def test_an_unknown_method_is_refused():
    with pytest.raises(ValueError, match="shortest-path"):
        disaggregate(PARTITION, np.zeros(3), Paths.of([]), np.zeros(0), "odd")
