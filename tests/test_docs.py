import json
import re

import samples

import colgen


def test_the_documented_solution_is_legal_for_the_documented_instance():
    page = (samples.ROOT / "docs" / "bidlines.md").read_text(encoding="utf-8")
    instance, solution = map(json.loads, re.findall(r"```json\n(.*?)```", page, re.DOTALL))
    assert colgen.check(colgen.read(instance), solution).broken == ()
