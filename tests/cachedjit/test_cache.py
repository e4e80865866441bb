"""A cached kernel is never stale. A cache that is absent, full or damaged costs time, and never the run."""

import errno
import importlib
import sys
import warnings

import numba
import pytest
from numba.core import caching, cpu

from cachedjit import cache, decorators, fingerprint

SOURCES = {
    "probe_constants": "import numpy as np\nFACTOR = 2\nOFFSET = 0\nTABLE = np.array([0, 0])\n",
    "probe_shapes": "from typing import NamedTuple\nclass Pair(NamedTuple):\n    one: int\n    other: int\n",
    "probe_helpers": """from cachedjit import inline
from probe_constants import FACTOR, TABLE
@inline
def times(x, more=0): return FACTOR * x + TABLE[1] + more
""",
    "probe_kernels": """import probe_constants, probe_helpers
from cachedjit import hot_kernel, kernel
from probe_shapes import Pair
@kernel
def double(pair): return probe_helpers.times(pair.one) + probe_constants.OFFSET
@hot_kernel
def triple(x): return 3 * x
""",
}


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Imports the kernels anew, as the next run would, after replacing one text in the sources by another."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)
    cache._warn_of_no_cache.cache_clear()

    def load(old="", new=""):
        for name, source in SOURCES.items():
            (tmp_path / f"{name}.py").write_text(source.replace(old, new))
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        return importlib.import_module("probe_kernels")

    yield load
    for name in SOURCES:
        sys.modules.pop(name, None)


def doubled(kernels):
    """The kernel's answer, and whether it came from the cache."""
    return kernels.double(kernels.Pair(2, 7)), bool(kernels.double.stats.cache_hits)


def fail(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


@pytest.mark.parametrize(
    ("old", "new", "answer"),
    [
        ("FACTOR = 2", "FACTOR = 5", 10),
        ("OFFSET = 0", "OFFSET = 1", 5),
        ("[0, 0]", "[0, 3]", 7),
        ("FACTOR * x", "FACTOR - x", 0),
        ("more=0", "more=9", 13),
        ("one: int\n    other", "other: int\n    one", 14),
    ],
)
def test_a_change_to_anything_that_a_kernel_reaches_compiles_it_again(load, old, new, answer):
    assert [doubled(load()), doubled(load())] == [(4, False), (4, True)]
    assert [doubled(load(old, new)), doubled(load(old, new))] == [(answer, False), (answer, True)]


def test_a_comment_or_another_function_changes_nothing(load):
    doubled(load())
    assert doubled(load("from cachedjit", "# A remark.\nfrom cachedjit")) == (4, True)
    assert doubled(load("3 * x", "4 * x")) == (4, True)


@pytest.mark.parametrize(("owner", "name"), [(fingerprint.np, "__version__"), (numba.config, "BOUNDSCHECK")])
def test_an_upgrade_or_a_setting_compiles_again(load, monkeypatch, owner, name):
    doubled(load())
    monkeypatch.setattr(owner, name, 1 if name == "BOUNDSCHECK" else f"{owner.__version__}1")
    assert doubled(load()) == (4, False)


@pytest.mark.parametrize(
    ("owner", "step"), [(caching._CacheLocator, "ensure_cache_path"), (caching.IndexDataCacheFile, "_save_data")]
)
def test_the_user_is_told_once_that_kernels_cannot_be_saved(load, monkeypatch, owner, step):
    monkeypatch.setattr(owner, step, fail)
    with warnings.catch_warnings(record=True, action="always") as seen:
        kernels = load()
        assert not seen
        assert (doubled(kernels), kernels.triple(2)) == ((4, False), 6)
    assert ["NUMBA_CACHE_DIR" in str(warning.message) for warning in seen] == [True]


def test_a_failed_save_does_not_revive_the_old_code(load, monkeypatch):
    doubled(load())
    with monkeypatch.context() as full, pytest.warns(UserWarning, match="cannot be saved"):
        full.setattr(caching.IndexDataCacheFile, "_save_data", fail)
        assert doubled(load("FACTOR = 2", "FACTOR = 20")) == (40, False)
    assert doubled(load("FACTOR = 2", "FACTOR = 20")) == (40, False)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", ["empty", "cut", "changed"])
def test_a_damaged_cache_is_rebuilt(load, tmp_path, suffix, damage):
    doubled(load())
    (file,) = tmp_path.rglob(f"*.{suffix}")
    data, middle = file.read_bytes(), file.stat().st_size // 4
    file.write_bytes(
        {"empty": b"", "cut": data[:50], "changed": data[:middle] + b"?" * 20 + data[middle + 20 :]}[damage]
    )
    assert [doubled(load()), doubled(load())] == [(4, False), (4, True)]


@pytest.mark.parametrize(
    ("owner", "name"),
    [(caching, "IndexDataCacheFile"), (caching, "CompileResultCacheImpl"), (caching.CacheImpl, "locator")],
)
def test_kernels_run_when_numba_has_changed_its_cache(load, monkeypatch, owner, name):
    monkeypatch.delattr(owner, name)
    with pytest.warns(UserWarning, match="this version of numba"):
        assert doubled(load()) == (4, False)


def test_kernels_run_when_numba_has_lost_an_option(load, monkeypatch):
    monkeypatch.delattr(cpu.CPUTargetOptions.__mro__[1], "_nrt")
    monkeypatch.setattr(decorators, "_is_option", decorators._is_option.__wrapped__)
    kernels = load()
    assert (doubled(kernels), kernels.triple(2)) == ((4, False), 6)


def test_no_kernel_of_ours_has_an_address_in_its_fingerprint():
    """It would differ from run to run, and the kernel would be compiled every time."""
    for name in ("colgen.bidlines.solve.warmup", "colgen.routing.solve.warmup", "colgen.teams.solve.warmup"):
        importlib.import_module(name)
    ours = [module for name, module in list(sys.modules.items()) if name.startswith(("colgen.", "spprc.", "dca."))]
    waiting = [value for module in ours for value in vars(module).values() if numba.extending.is_jitted(value)]
    assert len(waiting) > 100
    for function in waiting:
        description, called = fingerprint._own_part(function)
        waiting += [other for other in called if other not in waiting]
        assert " at 0x" not in description, function
