import pytest
from extreme_routes import falsehoods


@pytest.mark.parametrize("first", range(0, 120, 40))
def test_no_bound_or_status_is_false_at_the_limits_of_penalties_and_weights(first):
    results = {seed: falsehoods(seed) for seed in range(first, first + 40)}
    assert {seed: found for seed, (found, _) in results.items() if found} == {}
    assert sum(status == "optimal" for _, status in results.values()) >= 10


@pytest.mark.parametrize("seed", [7597, 7670], ids=["preferences that cancel", "a seventh decimal of 4e8"])
def test_rounding_makes_no_optimum_false(seed):
    assert falsehoods(seed) == ([], "optimal")
