"""Compact models for trees.py: as they are for HiGHS, and with a block for each column's owner for GCG."""

import math
from collections import defaultdict
from collections.abc import Hashable
from typing import Any

import highspy
import numpy as np

Answer = tuple[bool, float, float]  # whether the value is proven, the value, and the bound


class Model:
    """Variables are named, and a row is a dictionary of their weights. A row without a block is the master's."""

    def __init__(self) -> None:
        self.variables: dict[Hashable, tuple[float, float, float, bool]] = {}
        self.rows: list[tuple[dict[Hashable, float], float, float, int | None]] = []

    def variable(self, name: Hashable, cost: float = 0, lower: float = 0, upper: float = 1, whole: bool = True) -> None:
        self.variables[name] = float(cost), float(lower), float(upper), whole

    def row(self, weights: Any, lower: float = -math.inf, upper: float = math.inf, block: int | None = None) -> None:
        weights = weights if isinstance(weights, dict) else dict.fromkeys(weights, 1)
        self.rows.append(({name: float(w) for name, w in weights.items() if w}, float(lower), float(upper), block))


def assignment(costs: np.ndarray, weights: np.ndarray, capacities: np.ndarray) -> Model:
    model, (machines, jobs) = Model(), map(range, costs.shape)
    for name in np.ndindex(costs.shape):
        model.variable(name, costs[name])
    for job in jobs:
        model.row([(machine, job) for machine in machines], 1, 1)
    for machine in machines:
        model.row({(machine, job): weights[machine, job] for job in jobs}, upper=capacities[machine], block=machine)
    return model


def cutting(roll: int, widths: list[int], demands: list[int]) -> Model:
    """Kantorovich's, whose equal blocks GCG merges. It has a quarter more rolls than the pieces' widths need."""
    model, rolls = Model(), range(math.ceil(1.25 * np.dot(widths, demands) / roll))
    for each in rolls:
        model.variable(each, 1)
        for k, demand in enumerate(demands):
            model.variable((each, k), upper=demand)
        model.row({(each, k): width for k, width in enumerate(widths)} | {each: -roll}, upper=0, block=each)
    for k, demand in enumerate(demands):
        model.row([(each, k) for each in rolls], demand)
    return model


def arc_flow(roll: int, widths: list[int], demands: list[int]) -> Model:
    """Valério de Carvalho's, with the widest pieces first. It is the best compact model of cutting stock."""
    model, reached, balance = Model(), {0}, defaultdict(dict)
    for k in np.argsort(widths)[::-1].tolist():
        starts = {at + copies * widths[k] for at in reached for copies in range(demands[k])}
        starts = [at for at in sorted(starts) if at + widths[k] <= roll]
        for at in starts:
            model.variable((at, k), at == 0, upper=demands[k])
            balance[at][at, k], balance[at + widths[k]][at, k] = -1, 1
        model.row([(at, k) for at in starts], demands[k])
        reached |= {at + widths[k] for at in starts}
    for at in reached - {0}:
        model.row(balance[at], 0)
    return model


def routing(distance: Any, demand: Any, capacity: int, routes: tuple[int, int], windows: Any, copies: int) -> Model:
    """Arcs, with a flow of load, and times by Miller, Tucker and Zemlin.

    With `copies`, each vehicle has arcs of its own, which make a block.
    """
    model, nodes = Model(), range(len(demand))
    arcs = [(a, b) for a in nodes for b in nodes if a != b and demand[a] + demand[b] <= capacity]
    if windows is not None:
        ready, due, service = windows
        arcs = [(a, b) for a, b in arcs if ready[a] + service[a] + distance[a, b] <= due[b]]
    into, out = ([[arc for arc in arcs if arc[end] == node] for node in nodes] for end in (1, 0))
    vehicles = range(copies) if copies else [None]
    for own in vehicles:
        for a, b in arcs:
            model.variable((own, a, b), distance[a, b])
            model.variable(("load", own, a, b), upper=capacity * (b > 0), whole=False)
            model.row({("load", own, a, b): 1, (own, a, b): demand[a] - capacity}, upper=0, block=own)
        for node in nodes[1:]:
            model.row({(own, *arc): 1 for arc in into[node]} | {(own, *arc): -1 for arc in out[node]}, 0, 0, own)
            load = {("load", own, *arc): 1 for arc in into[node]} | {("load", own, *arc): -1 for arc in out[node]}
            model.row(load | {(own, *arc): -demand[node] for arc in into[node]}, 0, 0, own)
            if copies:
                model.row([(own, *arc) for arc in into[node]], upper=1, block=own)
        if copies:
            model.row([(own, *arc) for arc in out[0]], upper=1, block=own)
        for node in nodes[1:] if windows is not None else ():
            last = min(due[node], due[0] - service[node] - distance[node, 0])
            model.variable(("time", own, node), 0, max(ready[node], distance[0, node]), last, whole=False)
        for a, b in arcs if windows is not None else ():
            if a and b and (slack := due[a] + service[a] + distance[a, b] - ready[b]) > 0:
                weights = {("time", own, a): 1, ("time", own, b): -1, (own, a, b): slack}
                model.row(weights, upper=due[a] - ready[b], block=own)
    for node in nodes:
        model.row([(own, *arc) for own in vehicles for arc in into[node]], *(routes if node == 0 else (1, 1)))
    return model


def model_of(family: str, case: tuple[Any, ...], blocks: bool) -> Model:
    if family == "gap":
        return assignment(*case)
    if family == "triplets":
        return (cutting if blocks else arc_flow)(*case)
    if family == "cvrp":
        return routing(*case[:3], (case[3], case[3]), None, case[3] * blocks)
    capacity, (x, y, demand, *windows) = case[0], case[1].T
    distance = np.floor(10 * np.hypot(x[:, None] - x, y[:, None] - y) + 1e-9) / 10
    return routing(distance, demand, capacity, (0, 25), windows, 25 * blocks)


def by_highs(family: str, case: tuple[Any, ...], seconds: float) -> Answer:
    model, highs = model_of(family, case, blocks=False), highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "time_limit": float(seconds), "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(name, value)
    numbers, (costs, lower, upper, whole) = (
        {name: k for k, name in enumerate(model.variables)},
        np.transpose(list(model.variables.values())).copy(),
    )
    each = np.arange(len(costs), dtype=np.int32)
    highs.addVars(len(costs), lower, upper)
    highs.changeColsCost(len(costs), each, costs)
    highs.changeColsIntegrality(len(costs), each, whole.astype(np.uint8))
    for weights, least, most, _ in model.rows:
        highs.addRow(least, most, len(weights), [numbers[name] for name in weights], list(weights.values()))
    highs.run()
    info = highs.getInfo()
    return (
        highs.getModelStatus() == highspy.HighsModelStatus.kOptimal,
        info.objective_function_value,
        info.mip_dual_bound,
    )


def by_gcg(family: str, case: tuple[Any, ...], seconds: float) -> Answer:
    """It is given the decomposition, and otherwise keeps its defaults."""
    import pygcgopt

    model, gcg, variables, blocks = model_of(family, case, blocks=True), pygcgopt.Model(), {}, defaultdict(list)
    for k, (name, (cost, lower, upper, whole)) in enumerate(model.variables.items()):
        kind = "C" if not whole else "B" if (lower, upper) == (0, 1) else "I"
        variables[name] = gcg.addVar(f"x{k}", kind, lower, upper, cost)
    for k, (weights, lower, upper, block) in enumerate(model.rows):
        total = pygcgopt.quicksum(weight * variables[name] for name, weight in weights.items())
        row = (
            total <= upper if lower == -math.inf else total >= lower if upper == math.inf else lower <= (total <= upper)
        )
        blocks[block].append(gcg.addCons(row, f"r{k}"))
    gcg.addDecompositionFromConss(blocks.pop(None), *blocks.values())
    gcg.setParam("limits/time", seconds)
    gcg.optimize()
    value, bound = (
        figure if abs(figure) < 1e19 else math.copysign(math.inf, figure)
        for figure in (gcg.getPrimalbound(), gcg.getDualbound())
    )
    return gcg.getStatus() == "optimal", value, bound
