from contextlib import ExitStack

import pytest
from team_plans import example
from threadpoolctl import threadpool_info, threadpool_limits

import colgen
from colgen.teams.solve.blas import one_blas_thread


def threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def two_threads():
    colgen.solve(example(), method="grasp", iterations=1)  # Loads every library that a solve does.
    with threadpool_limits(2, "blas"):
        if threads() != {2}:
            pytest.skip("threadpoolctl cannot steer this BLAS")
        yield


def test_a_solve_sets_the_limit_and_lifts_it():
    seen = set()
    colgen.solve(example(), method="grasp", iterations=1, progress=lambda _: seen.update(threads()))
    assert (seen, threads()) == ({1}, {2})


def test_the_limit_lasts_until_the_last_of_overlapping_solves_ends():
    with ExitStack() as first, ExitStack() as second:
        first.enter_context(one_blas_thread())
        second.enter_context(one_blas_thread())
        first.close()
        assert threads() == {1}
    assert threads() == {2}


def test_an_error_lifts_the_limit():
    with pytest.raises(KeyError), one_blas_thread():
        raise KeyError
    assert threads() == {2}
