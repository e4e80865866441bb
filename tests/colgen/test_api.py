import subprocess
import sys

import pytest
import samples

import colgen
import colgen.routing


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(colgen, name).__doc__ for name in colgen.__all__)
    assert all(getattr(colgen.routing, name).__doc__ for name in colgen.routing.__all__)
    assert not hasattr(colgen, "nothing")
    assert not hasattr(colgen.routing, "nothing")


def test_the_command_line_loads_no_heavy_library_before_a_command_runs():
    code = "import sys, colgen.cli.commands; print({'numpy', 'numba', 'pydantic', 'highspy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_what_is_written_reads_back(tmp_path):
    instance = colgen.read(samples.month())
    colgen.write(instance, tmp_path / "month.json")
    colgen.write(samples.result(), tmp_path / "roster.json")
    assert colgen.read(tmp_path / "month.json") == instance
    assert colgen.check(tmp_path / "month.json", tmp_path / "roster.json") == colgen.check(instance, samples.result())


def test_a_lock_without_a_start_and_other_problems_are_refused():
    with pytest.raises(colgen.InputError, match="--start"):
        colgen.solve(samples.month(), lock=["C1"])
    with pytest.raises(colgen.InputError, match='"chess" is not supported'):
        colgen.generate("chess", pairings=5)


def test_a_result_without_a_roster_cannot_be_written(tmp_path):
    with pytest.raises(colgen.InputError, match="no solution"):
        colgen.write(colgen.Result(None, "auto", 0.0, "finished"), tmp_path / "a.json")
