"""Every feature of modelling, cuts, branching and the ready-made pricers, against a MIP."""

import models
import pytest

from colgen.engine.cutting import rounds


@pytest.mark.parametrize("first", range(0, 192, 16))
def test_random_models_are_solved_as_a_mip_solves_them(first, monkeypatch):
    if first % 48:  # Or the MIP solver would close these small trees at their roots.
        monkeypatch.setattr(rounds, "CUTTING", rounds.CUTTING._replace(mip_columns=8))
    assert {seed: found for seed in range(first, first + 16) if (found := models.falsehoods(seed)[0])} == {}
