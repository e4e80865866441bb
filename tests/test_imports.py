import runpy

import pytest
import samples

violations = runpy.run_path(str(samples.ROOT / ".ci" / "imports.py"))["violations"]


def test_imports_point_one_way():
    assert list(violations(samples.ROOT / "src")) == []


MODULES = {
    "spprc/__init__.py": "",
    "spprc/_model.py": "class Model:\n    def _arcs(self): ...",
    "dca/__init__.py": "",
    "colgen/__init__.py": "",
    "colgen/errors.py": "_HIDDEN = 1",
    "colgen/cli/__init__.py": "",
    "colgen/engine/__init__.py": "",
    "colgen/bidlines/__init__.py": "",
    "colgen/bidlines/model.py": "from colgen.bidlines import b",
    "colgen/bidlines/b.py": "",
}


@pytest.mark.parametrize(
    ("file", "code", "message"),
    [
        ("spprc/a.py", "import dca", "must not import"),
        ("dca/a.py", "from colgen.errors import InputError", "must not import"),
        ("colgen/engine/a.py", "from ..bidlines import model", "must not import"),
        ("colgen/routing/a.py", "from colgen import bidlines", "must not import"),
        ("colgen/bidlines/a.py", "def f():\n    from colgen import read", "must not import"),
        ("colgen/core/a.py", "import colgen.engine", "must not import"),
        ("colgen/api.py", "import colgen.cli", "must not import"),
        ("colgen/engine/a.py", "from spprc._model import Model", "is private"),
        ("colgen/engine/a.py", "from colgen.errors import _HIDDEN", "is private"),
        ("colgen/engine/a.py", "def f(model):\n    model._arcs()", "_arcs is private to spprc"),
        ("colgen/bidlines/b.py", "def f():\n    import colgen.bidlines.model", "an import cycle"),
    ],
)
def test_a_wrong_import_is_found(tmp_path, file, code, message):
    for name, text in (MODULES | {file: code}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (found,) = violations(tmp_path)
    assert message in found
