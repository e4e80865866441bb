"""No argument of spprc or dca reads outside an array, or raises anything but a ValueError."""

import os
import re
import subprocess
import sys

import odd_calls
import pytest


@pytest.mark.parametrize("library", ["spprc", "dca"])
def test_odd_arguments_give_a_result_or_a_value_error(library, tmp_path):
    checked = os.environ | {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, odd_calls.__file__, library, "0", "8000"], env=checked, capture_output=True, text=True
    )
    counts = re.fullmatch(r"(\d+) results, (\d+) refusals\n", done.stdout)
    assert counts, done.stdout + done.stderr
    assert min(map(int, counts.groups())) > 1000
