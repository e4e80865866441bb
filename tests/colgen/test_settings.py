from decimal import Decimal

import numpy as np
import pytest

import colgen
from colgen.settings import to_settings


def test_a_toml_file_sets_fields_under_their_names_or_the_thesis_s(tmp_path):
    (path := tmp_path / "s.toml").write_text(
        'lambda = 1\nbeta = 0.25\nlast_phase = 3\nlp = "ipm"', encoding="utf-8-sig"
    )
    assert to_settings(path) == colgen.Settings(split_ratio=1, frozen_share=0.25, last_phase=3, lp="ipm")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("last_phaze = 1", "did you mean last_phase"),
        ("last_phase = 1.5", "last_phase is 1.5, but must be a whole number"),
        ("smoothing = nan", "smoothing is nan"),
        ("smoothing = true", "must be a number from 0 to 0.99"),
        ('lp = "barrier"', "one of auto, highs, primal, dual, ipm"),
        ("root_only = 1", "true or false"),
        ("beta = 0.1\nfrozen_share = 0.2", "twice"),
        ("\nlp = ", "not valid TOML"),
        ("[engine]\nlp = 1", "unknown setting 'engine'"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, text, message):
    (path := tmp_path / "s.toml").write_text(text)
    with pytest.raises(colgen.InputError, match=rf"s\.toml: .*{message}"):
        to_settings(path)


def test_more_flexibility_levels_make_the_best_one_cheaper():
    month = colgen.generate("bidlines", pairings=30)
    results = [colgen.solve(month, method="tabu", objective="step", settings={"step_levels": z}) for z in (1, 5, 10)]
    one, five, ten = (result.solution.bound for result in results)
    assert one == 2 > five > ten


@pytest.mark.parametrize("text", ["{0} = 1", 'lp = "{0}"', "backtracks = {0}", "backtracks = 0x{0}", "[{0}]\n[{0}]"])
def test_an_endless_word_gets_a_short_message(tmp_path, text):
    (path := tmp_path / "s.toml").write_text(text.format("9" * 5000))
    with pytest.raises(colgen.InputError, match=r"s\.toml: .{10,500}$"):
        to_settings(path)


@pytest.mark.parametrize("value", [Decimal("0.5"), np.array(0.5), "0.5"])
def test_what_only_converts_to_a_number_is_refused(value):
    with pytest.raises(colgen.InputError, match="the setting smoothing is"):
        colgen.Settings(smoothing=value)


def test_numpy_numbers_and_the_clear_name_of_a_setting_are_taken():
    assert to_settings({"boxstep_rounds": np.int64(3), "smoothing": np.float32(0.5)}).ascent_rounds == 3
