import numpy as np

from colgen.teams.arrays.matrices import product


def test_equals_the_plain_product():
    rng = np.random.default_rng(0)
    left, right = rng.random((203, 90)) < 0.5, rng.integers(0, 5, (90, 70)).astype(np.float32)
    assert np.array_equal(product(left, right), left @ right)
