import runpy

import pytest
import samples

violations = runpy.run_path(str(samples.ROOT / ".ci" / "imports.py"))["violations"]


def test_imports_point_one_way():
    assert list(violations(samples.ROOT / "src")) == []


@pytest.mark.parametrize(
    ("file", "code"),
    [
        ("spprc/a.py", "import dca"),
        ("dca/a.py", "from colgen.errors import InputError"),
        ("colgen/engine/a.py", "from ..bidlines import model"),
        ("colgen/routing/a.py", "from colgen import bidlines"),
        ("colgen/bidlines/a.py", "def f():\n    from colgen import read"),
        ("colgen/a.py", "import colgen.engine"),
        ("colgen/core/application.py", "import colgen.bidlines"),
        ("colgen/bidlines/a.py", "import colgen.core.registry"),
        ("colgen/api.py", "import colgen.cli"),
    ],
)
def test_a_wrong_way_import_is_found(tmp_path, file, code):
    (tmp_path / "colgen" / "bidlines").mkdir(parents=True)
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text(code)
    assert len(list(violations(tmp_path))) == 1
