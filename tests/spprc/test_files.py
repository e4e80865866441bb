import csv
import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from spprc import Network
from spprc.__main__ import main
from spprc.files import read

DATA = Path(__file__).parents[3] / "shared" / "data" / "spprc"
needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="the benchmark data is not beside the checkout")

# The path 1 2 4 costs 2 and consumes 10, over the limit; 1 3 4 costs 7 and consumes 6.
RCSP = """4 4 1
0
9
1
5
0
2
1 2 1 1
2 4 1 1
1 3 3 2
3 4 4 1
"""

# The best tour is 1 2 3 1, of cost -26. If nodes may repeat, 1 2 3 2 1 costs -44.
SPPCC = """NAME : four
COMMENT : capacity 6 (café)
TYPE : SPPCC
DIMENSION : 4
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : FULL_MATRIX
EDGE_WEIGHT_SECTION
0 4 6 9
4 0 2 2
5 3 0 1
9 7 1 0
NODE_WEIGHT_SECTION
3 -20 -20 -1
CAPACITY : 7
DEMAND_SECTION
1 1
2 2
3 2
4 5
EOF
"""

# The cycle 2 3 2 gains 4 and consumes nothing.
CYCLE = "4 4 1  0 9  0 0 0 0  1 2 1 1  2 3 -5 0  3 2 1 0  3 4 1 1"


@pytest.fixture
def write(tmp_path):
    def write(content, name="instance.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def answer(write, capsys):
    def answer(content, *options):
        assert main([str(content if isinstance(content, Path) else write(content)), *options]) == 0
        return json.loads(capsys.readouterr().out)

    return answer


def arcs_of(instance):
    columns = instance.tails, instance.heads, instance.costs, instance.consumption
    return list(zip(*(column.tolist() for column in columns), strict=True))


def contents(instance):
    return {name: np.asarray(value).tolist() for name, value in vars(instance).items()}


def optima(name):
    with (DATA / name / "optima.csv").open(newline="") as file:
        return {line["instance"]: line for line in csv.DictReader(file)}


def test_read_rcsp_moves_node_consumptions_to_the_arcs(write):
    instance = read(write(RCSP, "misnamed.sppcc"))
    assert arcs_of(instance) == [(0, 1, 1, [6]), (1, 3, 1, [3]), (0, 2, 3, [2]), (2, 3, 4, [3])]
    assert [instance.initial, instance.total_lower, instance.total_upper] == [1, 0, 9]
    assert not instance.elementary


def test_read_sppcc_counts_the_depot_once(write):
    instance = read(write(SPPCC))
    arcs = arcs_of(instance)
    assert len(arcs) == 12
    assert all(arc in arcs for arc in [(0, 1, -16, [2]), (1, 2, -18, [2]), (2, 1, -17, [2]), (2, 4, 8, [0])])
    assert [instance.initial, instance.total_upper] == [1, 7]
    assert instance.elementary
    assert instance.file_numbers([0, 1, 2, 4]) == [1, 2, 3, 1]


def test_read_real_numbers_and_infinite_limits(write):
    instance = read(write("2 1 1  -inf inf  0 .5  1.0 2 \N{MINUS SIGN}1.5e1 +0.25"))
    assert arcs_of(instance) == [(0, 1, -15, [0.75])]
    assert [instance.total_lower, instance.total_upper] == [-np.inf, np.inf]


def test_read_demands_in_any_order(write):
    shuffled = SPPCC.replace("1 1\n2 2\n3 2\n4 5", "4 5\n1 1\n3 2\n2 2").removesuffix("EOF\n")
    assert contents(read(write(shuffled))) == contents(read(write(SPPCC)))


@pytest.mark.parametrize("text", [RCSP, SPPCC], ids=["rcsp", "sppcc"])
@pytest.mark.parametrize(
    "save",
    [
        *(lambda t, e=e: t.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        lambda t: t.replace("\n", "\r\n"),
        lambda t: t.replace("\n", "\r"),
        lambda t: "\n" + t.replace("\n", " \n\n"),
        lambda t: t.replace(" : ", ":").replace(" ", "\t"),
        lambda t: t.replace("0 ", "0\n").replace("1\n", "1 "),
        str.lower,
    ],
)
def test_read_is_the_same_however_the_file_was_saved(write, text, save):
    assert contents(read(write(save(text)))) == contents(read(write(text)))


BAD = [
    (RCSP, "3 4 4 1\n", "3 4\n", 11, "too few numbers: the header .* needs 25, found 23"),
    (RCSP, "3 4 4 1\n", "3 4 4 1\n\n7\n", 13, "too many numbers"),
    (RCSP, "4 4 1\n0", "4 3 1\n0", 11, "too many numbers"),
    (RCSP, "4 4 1\n0", "2000000000 2000000000 2000000000\n0", 11, "too few numbers"),
    (RCSP, "4 4 1\n0", "1e30 4 1\n0", 1, "the number of nodes must be a whole number"),
    (RCSP, "4 4 1\n0", "4 -4 1\n0", 1, "the number of arcs must be a whole number"),
    (RCSP, "4 4 1\n0", "4 4 1.5\n0", 1, "the number of resources must be a whole number"),
    (RCSP, RCSP, "2000000000 0 0", 1, "too many for 0 arcs"),
    (RCSP, RCSP, "4 4", 1, "ends before the number of resources"),
    (RCSP, RCSP, '{"nodes": 4}', 1, "neither the number of nodes"),
    (RCSP, "\n9\n", "\n-inf\n", 3, "cannot be an upper limit"),
    (RCSP, "1 3 3 2", "1 3 nan 2", 10, "'nan' is not a number"),
    (RCSP, "1 3 3 2", "1 3 3,5 2", 10, "'3,5' is not a number"),
    (RCSP, "1 3 3 2", "1 3 3 inf", 10, "'inf' is not a finite number"),
    (RCSP, "1 3 3 2", "1 5 3 2", 10, "'5' is not a node"),
    (RCSP, "1 3 3 2", "0 3 3 2", 10, "'0' is not a node"),
    (RCSP, "1 3 3 2", "1 2.5 3 2", 10, "'2.5' is not a node"),
    (SPPCC, "DIMENSION : 4", "DIMENSION : 3", 10, "too many numbers: EDGE_WEIGHT_SECTION needs 9, found 16"),
    (SPPCC, "DIMENSION : 4", "DIMENSION : 999999999", 11, "too few numbers"),
    (SPPCC, "CAPACITY : 7", "CAPACITY :", 14, "too few numbers: CAPACITY"),
    (SPPCC, "CAPACITY : 7\n", "", 19, "without CAPACITY"),
    (SPPCC, "CAPACITY : 7", "CAPACITY : 7\nCAPACITY : 8", 15, "CAPACITY appears twice"),
    (SPPCC, "TYPE : SPPCC", "TYPE : CVRP", 3, "TYPE must be SPPCC"),
    (SPPCC, "TYPE : SPPCC", "TYPE : SPPCC\nVEHICLES : 2", 4, "'VEHICLES' is not a keyword"),
    (SPPCC, "FULL_MATRIX", "LOWER_ROW", 6, "must be FULL_MATRIX"),
    (SPPCC, "NODE_WEIGHT_SECTION", "NODE_COORD_SECTION", 12, "not a keyword"),
    (SPPCC, "5 3 0 1", "5 three 0 1", 10, "'three' is not a number"),
    (SPPCC, "4 5\nEOF\n", "", 18, "too few numbers: DEMAND_SECTION"),
    (SPPCC, "4 5", "5 5", 19, "'5' is not a node"),
    (SPPCC, "4 5", "2 5", 19, "node 2 has two demands"),
    (SPPCC, "EOF", "EOF\n5 1", 21, "after EOF"),
]


@pytest.mark.parametrize(("text", "old", "new", "line", "cause"), BAD, ids=[case[-1] for case in BAD])
def test_read_names_the_line_and_the_cause(write, text, old, new, line, cause):
    with pytest.raises(ValueError, match=rf"instance\.txt, line {line}: .*{cause}"):
        read(write(text.replace(old, new)))


def test_read_refuses_what_is_not_a_text_file(write, tmp_path):
    cases = {
        "folder": tmp_path,
        "cannot read": tmp_path / "absent",
        "empty": write(" \n", "blank"),
        "binary": write(b"PK\x03\x04\x00\x00\xff", "archive"),
    }
    for cause, path in cases.items():
        with pytest.raises(ValueError, match=f"{path.name}: .*{cause}"):
            read(path)


def test_ng_sets_hold_the_nearest_customers(write):
    instance = read(write(SPPCC))
    assert instance.ng_sets(2) == [[], [1, 2], [2, 3], [3, 2], []]
    assert instance.ng_sets(9)[1] == [1, 2, 3]


def test_importing_loads_no_application_dependency():
    code = "import sys, spprc.__main__; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "spprc.files" in loaded
    assert not {"pydantic", "typer", "rich", "colgen"} & set(loaded)


@pytest.mark.parametrize("options", [["--time-limit", "-1"], ["--time-limit", "nan"], ["--ng", "0"], ["--fast"]])
def test_bad_usage_exits_with_2(write, capsys, options):
    with pytest.raises(SystemExit, match="2"):
        main([str(write(SPPCC)), *options])
    assert options[0] in capsys.readouterr().err.splitlines()[-1]


@pytest.mark.parametrize(("text", "options", "cause"), [("4 x", [], "line 1"), (RCSP, ["--ng", "8"], ".sppcc file")])
def test_bad_input_exits_with_2(write, capsys, text, options, cause):
    assert main([str(write(text)), *options]) == 2
    out, err = capsys.readouterr()
    assert not out
    assert "instance.txt" in err
    assert cause in err


def test_solve_as_a_module(write):
    run = subprocess.run([sys.executable, "-m", "spprc", write(RCSP)], capture_output=True, text=True, check=True)
    assert run.stdout == '{"status": "optimal", "cost": 7, "path": [1, 3, 4], "bound": 7}\n'


def test_solve_keeps_a_fractional_cost(answer):
    assert answer(RCSP.replace("1 3 3 2", "1 3 3.5 2"))["cost"] == 7.5


def test_solve_binds_the_totals_by_both_limits(answer):
    assert answer(RCSP.replace("\n0\n9\n", "\n10\n10\n"))["path"] == [1, 2, 4]
    expected = {"status": "infeasible", "cost": None, "path": None, "bound": None}
    assert answer(RCSP.replace("\n0\n9\n", "\n7\n9\n")) == expected


def test_solve_a_free_negative_cycle(answer):
    assert answer(CYCLE) == {"status": "unbounded", "cost": None, "path": None, "bound": None}
    assert answer(CYCLE, "--elementary") == {"status": "optimal", "cost": -3, "path": [1, 2, 3, 4], "bound": -3}


def test_solve_a_tour_and_its_ng_relaxation(answer):
    assert answer(SPPCC) == {"status": "optimal", "cost": -26, "path": [1, 2, 3, 1], "bound": -26}
    assert answer(SPPCC, "--ng", "1")["cost"] == -44
    assert answer(SPPCC, "--ng", "3")["cost"] == -26


@needs_data
def test_solve_stops_at_ctrl_c(answer, monkeypatch):
    solve = Network.solve

    def interrupted(network, **options):
        if options.get("stop"):
            signal.raise_signal(signal.SIGINT)
        return solve(network, **options)

    monkeypatch.setattr(Network, "solve", interrupted)
    handler = signal.getsignal(signal.SIGINT)
    assert answer(DATA / "spprclib" / "G-n262-k25-316.sppcc")["status"] == "limit"
    assert signal.getsignal(signal.SIGINT) is handler


@needs_data
def test_solve_stops_at_the_time_limit(answer):
    found = answer(DATA / "spprclib" / "G-n262-k25-316.sppcc", "--time-limit", "0.01")
    assert found["status"] == "limit"
    assert found["bound"] is None or found["bound"] <= float(optima("spprclib")["G-n262-k25-316"]["optimum"])


@needs_data
@pytest.mark.parametrize("name", [f"rcsp{number}" for number in range(1, 25)])
def test_solve_the_or_library(answer, name):
    optimum, found = optima("rcsp")[name]["optimum"], answer(DATA / "rcsp" / f"{name}.txt")
    expected = ("infeasible", None) if optimum == "infeasible" else ("optimal", int(optimum))
    assert (found["status"], found["cost"]) == expected


@needs_data
@pytest.mark.parametrize(("column", "options"), [("optimum", []), ("ng8", ["--ng", "8"]), ("ng16", ["--ng", "16"])])
def test_solve_a_tour_of_spprclib(answer, column, options):
    found = answer(DATA / "spprclib" / "P-n55-k15-88.sppcc", *options)
    assert (found["status"], found["cost"]) == ("optimal", float(optima("spprclib")["P-n55-k15-88"][column]))
