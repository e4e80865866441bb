import dataclasses
import json
import re

import pytest
import samples

import colgen


def test_the_documented_solution_is_legal_for_the_documented_instance():
    page = (samples.ROOT / "docs" / "bidlines.md").read_text(encoding="utf-8")
    instance, solution = map(json.loads, re.findall(r"```json\n(.*?)```", page, re.DOTALL))
    assert colgen.check(colgen.read(instance), solution).broken == ()


@pytest.mark.parametrize("name", ["spprc.md", "engine.md"])
def test_the_python_samples_run(name):
    code = re.findall(r"```python\n(.*?)```", (samples.ROOT / "docs" / name).read_text(encoding="utf-8"), re.DOTALL)
    assert code
    for sample in code:
        exec(sample, {})


def test_every_setting_is_documented():
    page = (samples.ROOT / "docs" / "engine.md").read_text(encoding="utf-8")
    assert [field.name for field in dataclasses.fields(colgen.Settings) if f"`{field.name}`" not in page] == []
