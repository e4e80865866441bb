import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

from spprc import Extension, Network, TerminalCost


def roads(kind=nx.DiGraph):
    graph = kind()
    graph.add_edge("home", "bridge", weight=1, time=5, load=1)
    graph.add_edge("home", ("ferry", 1), weight=4, time=1, load=1)
    graph.add_edge("bridge", "work", weight=1, time=5, load=1)
    graph.add_edge(("ferry", 1), "work", weight=4, time=1, load=2)
    return graph


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph, nx.MultiDiGraph])
def test_a_networkx_graph_keeps_its_names_and_can_be_solved_again(kind):
    network = Network.from_networkx(roads(kind), "home", "work", resources=["time", "load"], upper=[10, 5])
    assert network.solve().path.nodes == ["home", "bridge", "work"]
    assert network.solve(forbidden=[("home", "bridge")]).path.nodes == ["home", ("ferry", 1), "work"]
    assert network.solve({("bridge", "work"): 20}).path.cost == 8
    path = network.solve().path
    assert (path.cost, list(path.resources)) == (2, [10, 2])
    assert [network.arcs[arc][:2] for arc in path.arcs] == [("home", "bridge"), ("bridge", "work")]


def test_enumerated_paths_keep_their_names():
    network = Network.from_networkx(roads(), "home", "work", resources="time", upper=10)
    assert [path.nodes[1] for path in network.enumerate_paths().paths] == ["bridge", ("ferry", 1)]
    assert [path.cost for path in network.enumerate_paths({("bridge", "work"): 20}).paths] == [8, 21]
    assert network.enumerate_paths(forbidden=network.arcs).status == "infeasible"


def test_enumeration_chooses_a_start():
    network = Network([0, 1], [2, 2], [1, 2], 1.0, source=[0, 1, 1], initial=[[0], [3], [9]], sink=2, upper=5)
    found = [[(p.nodes, *p.resources) for p in network.enumerate_paths(start=start).paths] for start in range(3)]
    assert found == [[([0, 2], 1)], [([1, 2], 4)], []]


def test_windows_by_name_wait_and_lower_limits_do_not():
    def best(**limits):
        return Network.from_networkx(roads(), "home", "work", resources="time", **limits).solve().path

    assert best(earliest={"bridge": 8}).resources[0] == 13
    assert best(lower={"bridge": 8}).cost == 8
    assert best(upper={"work": 9}).cost == 8


def test_a_graph_needs_no_resources_and_no_arcs():
    assert Network.from_networkx(roads(nx.Graph), "home", "work").solve(elementary=True).path.cost == 2
    assert Network([], [], [], source=0, sink=1, nodes=2).solve().status == "infeasible"


def test_threads_can_solve_one_network():
    rng = np.random.default_rng(0)
    tails, heads = np.triu_indices(40, 1)
    network = Network(tails, heads, 0.0, rng.random((len(tails), 2)), source=0, sink=39, upper=3)
    costs = rng.normal(size=(16, len(tails)))
    with ThreadPoolExecutor(4) as pool:
        assert [r.path.cost for r in pool.map(network.solve, costs)] == [network.solve(c).path.cost for c in costs]


def test_importing_loads_no_application():
    code = "import sys, spprc; sys.exit(any(m in sys.modules for m in ('colgen', 'pydantic', 'highspy', 'networkx')))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


WARMED = """
import sys, numba, spprc

def compiled():
    values = [value for name, module in sys.modules.items() if "spprc." in name for value in vars(module).values()]
    return sum(len(value.signatures) for value in values if numba.extending.is_jitted(value))

free = spprc.Extension(lambda arc, values, data: 0.0)
for head, cost, extension in ((2, 1.0, None), (0, 1.0, free), (0, -1.0, None)):
    network = spprc.Network([0, 1, 1], [1, 2, head], cost, 1.0, source=0, sink=2, upper=9.0, extension=extension)
    network.warm_up()
    before = compiled()
    network.solve(below=50.0), network.solve(paths=2, multipliers=[[1.0]])
    assert compiled() == before
"""


def test_a_solve_after_the_warm_up_compiles_nothing():
    assert subprocess.run([sys.executable, "-c", WARMED]).returncode == 0


LINE = {"tails": [0, 1], "heads": [1, 2], "costs": [1, 1], "consumption": [1, 1], "source": 0, "sink": 2}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"costs": [1, np.nan]}, r"costs\[1\] is nan"),
        ({"consumption": [[1, 1], [np.inf, 1]]}, r"consumption\[1, 0\] is inf"),
        ({"consumption": [[1], [2], [3]]}, "consumption has shape"),
        ({"upper": [1, 2]}, "upper has shape"),
        ({"total_upper": np.nan}, "total_upper is nan"),
        ({"heads": [1, 7], "nodes": 3}, r"heads\[1\] is 7"),
        ({"sink": 9}, "sink.* is 9"),
        ({"heads": [1]}, "2 tails but 1 heads"),
        ({"consumption": [0.5, 1], "terminal": TerminalCost([0], [0, 1])}, "whole values"),
    ],
)
def test_a_bad_network_is_refused_by_name(change, message):
    with pytest.raises(ValueError, match=message):
        Network(**LINE | change)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"costs": [1]}, "costs has shape"),
        ({"costs": {(0, 1): np.nan}}, r"costs\[\(0, 1\)\] is nan"),
        ({"forbidden": [(0, 2)]}, r"no arc \(0, 2\)"),
        ({"ng": [[0], [5], []]}, "no node 5"),
        ({"paths": 0}, "paths is 0"),
        ({"time_limit": np.nan}, "time_limit is nan"),
    ],
)
def test_a_bad_option_is_refused_by_name(options, message):
    with pytest.raises(ValueError, match=message):
        Network(**LINE).solve(**options)


@pytest.mark.parametrize(
    "change", [{"resets": [1, 0]}, {"consumption": [1, -1]}, {"total_lower": 1}, {"terminal": TerminalCost([0], [0])}]
)
def test_enumeration_refuses_a_network_that_it_does_not_support(change):
    with pytest.raises(ValueError, match="does not support"):
        Network(**LINE | change).enumerate_paths()


def test_a_bad_graph_is_refused_by_name():
    graph = roads()
    with pytest.raises(ValueError, match="sink: there is no node 'office'"):
        Network.from_networkx(graph, "home", "office")
    with pytest.raises(ValueError, match=r"\('home', 'bridge'\) has no attribute 'fuel'"):
        Network.from_networkx(graph, "home", "work", resources="fuel")
    graph["bridge"]["work"]["time"] = np.nan
    with pytest.raises(ValueError, match=r"'time' of the edge \('bridge', 'work'\) is nan"):
        Network.from_networkx(graph, "home", "work", resources="time")


@pytest.mark.parametrize("function", [lambda arc, values, data: -float(arc), lambda arc, values, data: data[5 * arc]])
def test_an_extension_that_breaks_its_contract_is_reported(function):
    with pytest.raises(ValueError, match="contract on arc 1"):
        Network(**LINE, extension=Extension(function, [0.0])).solve()


def test_a_graph_takes_items_by_node_name():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("s", "a", 1), ("a", "b", -5), ("b", "t", 1), ("a", "t", 2)])
    assert Network.from_networkx(graph, "s", "t").solve(elementary=True).path.cost == -3
    assert Network.from_networkx(graph, "s", "t", items={"a": 0, "b": 0}).solve(elementary=True).path.cost == 3
    with pytest.raises(ValueError, match="items"):
        Network.from_networkx(graph, "s", "t", items={"c": 0})
