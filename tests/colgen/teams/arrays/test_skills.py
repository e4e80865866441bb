import numpy as np
from numba import njit

from colgen.teams.arrays.skills import add_row, copy_row, lack, lack_swapped, lack_with, raise_row, subtract_row


@njit
def use_all(a, b, c):
    lacks = lack(a, 1, b, 2), lack_with(a, 1, b, 2, c, np.int32(0)), lack_swapped(a, 1, b, 2, c, 0, 3)
    add_row(a, 0, b, 1)
    subtract_row(a, 1, b, 2)
    copy_row(a, 2, b, 3)
    raise_row(a, 3, b, 0)
    return lacks


def test_row_arithmetic_equals_numpy():
    for width in (16, 48):
        a, b, c = np.random.default_rng(width).integers(0, 9, (3, 4, width), np.int16)
        lacks = tuple(np.maximum(a[1] - have, 0).sum() for have in (b[2], b[2] + c[0], b[2] + c[0] - c[3]))
        rows = [a[0] + b[1], a[1] - b[2], b[3], np.maximum(a[3], b[0])]
        assert use_all(a, b, c) == lacks
        assert np.array_equal(a, rows)
