"""Every kind of output, written over a good one by a process that runs out of disk or is killed."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import samples

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs fork, and a limit on the size of files")


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    """From tests/crashes.py. It forks, which is safe only in a process that has never run a solver."""
    folder, script = tmp_path_factory.mktemp("crashes"), samples.ROOT / "tests" / "support" / "crashes.py"
    environment = os.environ | {"TMPDIR": str(tmp_path_factory.mktemp("temporary"))}
    done = subprocess.run([sys.executable, script], cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)


def test_a_full_disk_is_explained_and_changes_nothing(outcomes):
    full = [outcome for outcome in outcomes if outcome["fault"].startswith("full")]
    assert full
    for outcome in full:
        assert Path(outcome["name"]).stem in outcome["end"] and "cannot write" in outcome["end"], outcome
        assert (set(outcome["files"]), outcome["drafts"]) == ({"old"}, 0), outcome


def test_a_killed_process_leaves_each_file_whole(outcomes):
    killed = [outcome for outcome in outcomes if outcome["fault"].startswith("killed")]
    assert killed
    for outcome in killed:
        assert outcome["end"] == "killed", outcome
        assert set(outcome["files"]) == {"old"}, outcome
