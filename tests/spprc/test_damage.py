import json

import damage
import pytest

from spprc.__main__ import main

RCSP = """4 5 2
0 1
9 20
1 0  5 1  0 2  2 0
1 2 1 1 3
2 4 1 1 0
1 3 3 2 1
3 2 -2 1 1
3 4 4 1 2
"""
SPPCC = """NAME : three
TYPE : SPPCC
DIMENSION : 3
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
0 4 6
4 0 2
5 3 0
NODE_WEIGHT_SECTION
3 -20 -20
CAPACITY : 7
DEMAND_SECTION
1 1
2 2
3 2
EOF
"""


class RefusalError(Exception):
    pass


@pytest.mark.parametrize(("name", "text"), [("a.txt", RCSP), ("a.sppcc", SPPCC)], ids=["rcsp", "sppcc"])
def test_a_damaged_file_is_solved_or_refused(tmp_path, capsys, name, text):
    (path := tmp_path / name).write_text(text)

    def use():
        code, printed = main([str(path), "--time-limit", "0.1"]), capsys.readouterr()
        if code == 2:
            raise RefusalError(printed.err)
        assert json.loads(printed.out)["status"] in ("optimal", "infeasible", "unbounded", "limit")

    assert 0 < damage.trial(path, use, 400, error=RefusalError) < 1


def test_a_vast_capacity_is_no_slower_than_an_ample_one(tmp_path, capsys):
    (path := tmp_path / "a.sppcc").write_text(SPPCC.replace("CAPACITY : 7", "CAPACITY : 2000000000"))
    assert main([str(path), "--time-limit", "5"]) == 0
    assert json.loads(capsys.readouterr().out) == {"status": "optimal", "cost": -26, "path": [1, 2, 3, 1], "bound": -26}
