"""A cache that is absent, full or damaged costs time, and never the run."""

import errno
import runpy
import sys
import types
import warnings

import numba
import pytest
from numba.core import caching

from spprc import _jit

SOURCE = """from spprc._jit import kernel
@kernel
def double(x): return 2 * x
@kernel
def triple(x): return 3 * x
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports the kernels anew, as the next run would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setitem(sys.modules, "kernels", types.ModuleType("kernels"))
    _jit._warn_of_no_cache.cache_clear()

    def load(source=SOURCE):
        (tmp_path / "kernels.py").write_text(source)
        _jit._digest.cache_clear()
        return runpy.run_path(str(tmp_path / "kernels.py"), run_name="kernels")

    return load


def fail(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("owner", "step"), [(caching._CacheLocator, "ensure_cache_path"), (caching.IndexDataCacheFile, "_save_data")]
)
def test_the_user_is_told_once_that_kernels_cannot_be_saved(load, monkeypatch, owner, step):
    monkeypatch.setattr(owner, step, fail)
    with warnings.catch_warnings(record=True, action="always") as seen:
        kernels = load()
        assert not seen
        assert (kernels["double"](2), kernels["triple"](2)) == (4, 6)
    assert ["NUMBA_CACHE_DIR" in str(warning.message) for warning in seen] == [True]


def test_a_failed_save_does_not_revive_the_old_code(load, monkeypatch):
    assert load()["double"](2) == 4
    changed = SOURCE.replace("2 * x", "20 * x")
    with monkeypatch.context() as full, pytest.warns(UserWarning, match="cannot be saved"):
        full.setattr(caching.IndexDataCacheFile, "_save_data", fail)
        assert load(changed)["double"](2) == 40
    assert load(changed)["double"](2) == 40


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_rebuilt(load, tmp_path, suffix):
    load()["double"](2)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:50])
    for hits in (0, 1):
        double = load()["double"]
        assert (double(2), len(double.stats.cache_hits)) == (4, hits)
