"""Builds and solves a path instance with spprc, cspy or routepricer, each in the settings that may suit it best.

routepricer is under the GPL: only this benchmark may import it.
"""

import importlib
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from isolation import peak_megabytes

from spprc.files import Instance


class Answer(NamedTuple):
    nodes: list[int] | None
    finished: bool = True
    solver: object = None  # Kept alive, so that freeing its memory is not timed.


class Setting(NamedTuple):
    """`prepare` does the imports, compilation and configuration; `solve` builds and solves, and is timed."""

    prepare: Callable[[Instance], object]
    solve: Callable[[Instance], Answer]


class Run(NamedTuple):
    seconds: float
    nodes: list[int] | None
    finished: bool
    megabytes: float


def timed_runs(setting: Setting, instance: Instance) -> Iterator[Run | None]:
    """Yields None when it is ready, and then one run after another."""
    setting.prepare(instance)
    yield None
    while True:
        start = time.perf_counter()
        answer = setting.solve(instance)
        yield Run(time.perf_counter() - start, answer.nodes, answer.finished, peak_megabytes())
        del answer


def spprc_setting(time_limit: float) -> Setting:
    return Setting(_prepare_spprc, partial(_solve_spprc, time_limit=time_limit))


def _prepare_spprc(instance: Instance) -> None:
    instance.network().warm_up(elementary=instance.elementary)


def _solve_spprc(instance: Instance, time_limit: float) -> Answer:
    network = instance.network()
    result = network.solve(elementary=instance.elementary, time_limit=time_limit)
    return Answer(None if result.path is None else list(result.path.nodes), result.status != "limit", network)


def cspy_settings(instance: Instance) -> dict[str, Setting]:
    choices: dict[str, dict[str, Any]] = {"both": {}}
    if not instance.elementary:
        choices |= {"both, bounds": {"bounds": True}, "forward, bounds": {"direction": "forward", "bounds": True}}
        choices["forward"] = {"direction": "forward"}
    if len(instance.total_upper) > 1:
        choices["both, critical"] = {"critical": True}
    return {name: Setting(_prepare_cspy, partial(_solve_cspy, **options)) for name, options in choices.items()}


def _prepare_cspy(instance: Instance) -> None:
    importlib.import_module("cspy")


def _solve_cspy(instance: Instance, direction: str = "both", bounds: bool = False, critical: bool = False) -> Answer:
    """Drives the C++ class behind `cspy.BiDirectional`, which spares cspy a networkx graph and a copy of it."""
    from cspy.algorithms.pyBiDirectionalCpp import BiDirectionalCpp

    sink = instance.nodes - 1
    lower = np.maximum(instance.total_lower - instance.initial, 0.0)
    upper = instance.total_upper - instance.initial
    solver = BiDirectionalCpp(instance.nodes, len(instance.tails), 0, sink, upper.tolist(), lower.tolist())
    solver.addNodes(list(range(instance.nodes)))
    columns = instance.tails, instance.heads, instance.costs, instance.consumption
    for arc in zip(*(column.tolist() for column in columns), strict=True):
        solver.addEdge(*arc)
    solver.setDirection(direction)
    solver.setBoundsPruning(bounds)
    solver.setFindCriticalRes(critical)
    solver.setElementary(instance.elementary)
    solver.run()
    nodes = list(solver.getPath())
    return Answer(nodes if len(nodes) > 1 else None, solver=solver)  # One node is its way to say infeasible.


def routepricer_settings(instance: Instance) -> dict[str, Setting]:
    """All are bidirectional. Declaring a graph cyclic turns DSSR on; declaring it acyclic lets nodes repeat."""
    if instance.elementary:
        return {"DSSR": _routepricer("PWDefault", True), "buckets": _routepricer("PWBucket", True)}
    if (instance.costs < 0).any():  # Its acyclic mode can go wrong on these.
        return {"DSSR": _routepricer("PWDefault", True), "acyclic": _routepricer("PWDefault", False)}
    settings = {
        "acyclic": _routepricer("PWDefault", False),
        "acyclic, 1 thread": _routepricer("PWDefault", False, parallel=False),
        "acyclic, no preprocessing": _routepricer("PWDefault", False, preprocessing="off"),
    }
    if len(instance.total_upper) == 1:
        settings["A*"] = _routepricer("PWAcyclic", False)
    return settings


def _routepricer(algorithm: str, cyclic: bool, parallel: bool = True, preprocessing: str = "full") -> Setting:
    parameters = {
        "verbosity": 0,
        "problem/decimal_digits": 0,
        "algo_names": algorithm,
        "algo_active": 1,
        "algo/preprocessing/intensity": preprocessing,
        "algo/default/search": "bidirectional",
        "algo/default/parallel": int(parallel),
        "algo/default/dssr": "standard",
        "algo/two_cycle_elimination": int(cyclic),
    }
    return Setting(partial(_prepare_routepricer, parameters=parameters), partial(_solve_routepricer, cyclic=cyclic))


def _prepare_routepricer(instance: Instance, parameters: dict[str, object]) -> None:
    importlib.import_module("routepricer")
    Path("pathwyse.set").write_text("".join(f"{name} = {value}\n" for name, value in parameters.items()))


def _solve_routepricer(instance: Instance, cyclic: bool) -> Answer:
    from routepricer import PWSolver

    solver = PWSolver()
    solver.createProblem()
    solver.setNumNodes(instance.nodes)
    solver.setDirected(True)
    solver.setCyclic(cyclic)
    solver.setOrigin(0)
    solver.setDestination(instance.nodes - 1)
    solver.initProblem()
    for tail, head, cost in zip(instance.tails.tolist(), instance.heads.tolist(), instance.costs.tolist(), strict=True):
        solver.addArc(tail, head)
        solver.setArcCost(tail, head, cost)
    for resource in range(len(instance.total_upper)):
        _add_resource(solver, instance, resource)
    solver.buildProblem()
    solver.setupAlgorithms()
    solver.solve()
    nodes = solver.getSolutionTour(0) if solver.getNumberOfSolutions() else None
    return Answer(nodes or None, solver=solver)


def _add_resource(solver: Any, instance: Instance, resource: int) -> None:
    """A tour's demands are a capacity, which is consumed at nodes; only a time can be consumed on arcs."""
    index = solver.addResource("CAP" if instance.elementary else "TIME")
    lower, upper = (
        limit[resource] - instance.initial[resource] for limit in (instance.total_lower, instance.total_upper)
    )
    solver.setResBounds(index, int(max(lower, 0)), int(upper))
    heads, amounts = instance.heads.tolist(), instance.consumption[:, resource].astype(int).tolist()
    if instance.elementary:
        for node, demand in dict(zip(heads, amounts, strict=True)).items():
            solver.setResNodeConsumption(index, node, demand)
    else:
        for tail, head, amount in zip(instance.tails.tolist(), heads, amounts, strict=True):
            solver.setResArcConsumption(index, tail, head, amount)


PEERS = {"cspy": cspy_settings, "routepricer": routepricer_settings}
