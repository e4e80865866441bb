"""Every feature of modelling, cuts, branching and the ready-made pricers, against a MIP."""

import models
import pytest

from colgen.engine.branching.tree import Tree
from colgen.engine.cutting import rounds


@pytest.mark.parametrize("first", range(0, 192, 16))
def test_random_models_are_solved_as_a_mip_solves_them(first, monkeypatch):
    if first % 48:  # Or the MIP solver would close these small trees at their roots.
        monkeypatch.setattr(rounds, "CUTTING", rounds.CUTTING._replace(mip_columns=8))
    assert {seed: found for seed in range(first, first + 16) if (found := models.falsehoods(seed)[0])} == {}


def test_routing_models_reach_every_stage_of_the_tree(monkeypatch):
    seen = set()

    def spy(owner, name):
        original = getattr(owner, name)

        def function(*arguments):
            if (result := original(*arguments)) is not None:
                seen.add((name, type(result).__name__))
            return result

        monkeypatch.setattr(owner, name, function)

    for owner, name in ((Tree, "_tentative_ceiling"), (rounds, "narrowed"), (rounds, "close_listed")):
        spy(owner, name)
    monkeypatch.setattr(rounds, "CUTTING", rounds.CUTTING._replace(mip_columns=8))
    for seed in range(1, 400, 4):
        assert not models.falsehoods(seed)[0]
        if len({name for name, _ in seen}) == 3 and ("narrowed", "Listed") in seen:
            return
    raise AssertionError(f"only {seen}")
