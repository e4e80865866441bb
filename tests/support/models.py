"""Random models with the engine's modelling, cuts, branching and ready-made pricers, and a MIP to judge each."""

from dataclasses import dataclass, replace
from itertools import combinations, pairwise, product

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

import spprc
from colgen.engine import (
    CapacityCuts,
    Column,
    Cut,
    MipPricer,
    PathPricer,
    Priced,
    Problem,
    Subproblem,
    SubsetRowCuts,
    Variable,
    relax,
    solve,
)

ROWS = {"task": (1, 1), "cover": (1, np.inf), "pack": (0, 1), "demand": (3, np.inf), "exact": (2, 2), "range": (1, 4)}


@dataclass
class Model:
    """`columns` are all that there are, by number and in the user's sense. `variables` go by row numbers too."""

    limits: list
    groups: list
    columns: list
    variables: dict
    sign: int
    named: bool
    problem: Problem = None
    strongest: bool = True  # whether the LP has exactly these columns

    def row(self, k):
        return ("row", k) if self.named else k

    def group(self, k):
        return f"group {k}" if self.named else k

    def shown(self, column):
        return column._replace(rows=tuple(map(self.row, column.rows)), group=self.group(column.group))

    def build(self, pricer, **others):
        others |= {"cost_step": 1} if self.columns and not self.variables and len(self.columns) % 2 else {}
        if self.named:
            others |= {"rows": {self.row(k): own for k, own in enumerate(self.limits)}}
            others |= {"groups": {self.group(k): own for k, own in enumerate(self.groups)}}
        else:
            others |= dict(zip(("lower", "upper"), np.transpose(self.limits), strict=True), groups=self.groups)
        variables = {
            name: Variable(one.cost, {self.row(k): w for k, w in one.rows.items()}, one.lower, one.upper, one.whole)
            for name, one in self.variables.items()
        }
        self.problem = Problem(pricer, maximise=self.sign < 0, variables=variables, **others)
        return self

    def matrix(self, columns):
        rows = {self.row(k): k for k in range(len(self.limits))}
        groups = {self.group(k): len(rows) + k for k in range(len(self.groups))}
        matrix = np.zeros((len(rows) + len(groups), len(columns) + len(self.variables)))
        for k, column in enumerate(columns):
            np.add.at(matrix[:, k], [rows[row] for row in column.rows], column.weights or 1)
            matrix[groups[column.group], k] = 1
        for k, one in enumerate(self.variables.values(), len(columns)):
            matrix[list(one.rows), k] = list(one.rows.values())
        return matrix

    def optimum(self, whole=True, costs=None):
        """None if there is no solution. `costs` take the place of those of the columns and the variables."""
        own, count = list(self.variables.values()), len(self.columns)
        matrix = np.pad(self.matrix(list(map(self.shown, self.columns))), ((0, 0), (0, 1)))
        found = milp(
            self.sign * np.append([one.cost for one in (*self.columns, *own)] if costs is None else costs, 0),
            constraints=LinearConstraint(matrix, *np.transpose(self.limits + self.groups)),
            bounds=Bounds([0] * count + [v.lower for v in own] + [0], [np.inf] * count + [v.upper for v in own] + [0]),
            integrality=whole * np.array([1] * count + [one.whole for one in own] + [0]),
            options={"mip_rel_gap": 0, "presolve": False},
        )
        assert found.status in (0, 2)
        return None if found.x is None else self.sign * found.fun

    def is_legal(self, column):
        """Whether the column is one of the model's."""
        known = {(one.group, one.rows, one.weights, round(one.cost, 6)) for one in map(self.shown, self.columns)}
        return (column.group, column.rows, column.weights, round(column.cost, 6)) in known


def counted(cut, column):
    """Its coefficient, from the cut's documented parts."""
    weights = list(zip(column.rows, column.weights or [1] * len(column.rows), strict=True))
    total = sum(cut.steps.get(step, 0) for step in pairwise((None, *column.rows, None)))
    total += sum(cut.rows.get((row, column.group), 0) * weight for row, weight in weights)
    if cut.at_least is not None and cut.group in (None, column.group):
        total += all(sum(w for own, w in weights if own == row) >= least for row, least in cut.at_least.items())
    return total + (cut.coefficient(column) if cut.coefficient else 0)


def tight_cuts(model, rng, parts):
    """A separator of a few random sums over the LP's solution, each at the most that a MIP finds for it."""
    made = []

    def separate(relaxation):
        if len(made) < 3 and (own := [column for column in relaxation.columns if column.rows][-2:]):
            finite = [name for name, one in model.variables.items() if one.upper < np.inf]
            given = {
                "steps": {step: 1 for column in own for step in pairwise((None, *column.rows, None))},
                "rows": {(row, column.group): rng.choice([1, 0.5, -1]) for column in own for row in column.rows},
                "at_least": dict.fromkeys(own[0].rows[:2], 1),
                "variables": dict.fromkeys(finite, 1),
            }
            cut = Cut(len(made), **{part: given[part] for part in parts if rng.random() < 0.6})
            terms = [counted(cut, model.shown(column)) for column in model.columns]
            terms += [cut.variables.get(name, 0) for name in model.variables]
            most = model.optimum(costs=-model.sign * np.array(terms, float))
            made.append(replace(cut, upper=None if most is None else round(-model.sign * most, 3) + 0.001))
        return made

    return [separate] * (rng.random() < 0.3)


def _frame(rng, limits, groups, variables=0.4):
    """Some rows may be missed or passed at a price, by variables that keep the model bounded."""
    sign, own = int(rng.choice([1, 1, -1])), {}
    for k in range(rng.integers(1, 4) if rng.random() < variables else 0):
        rows = {int(row): float(rng.choice([1, 1, -1, -2, 0.5])) for row in rng.choice(len(limits), rng.integers(1, 3))}
        lower, upper = [(0, np.inf), (0, 2), (-2, 3), (1, np.inf)][rng.integers(4)]
        own[f"z{k}"] = Variable(sign * float(rng.integers(1, 12)), rows, lower, upper, bool(rng.random() < 0.5))
    return Model(limits, groups, [], own, sign, bool(rng.random() < 0.5))


def _groups(rng, most=3):
    counts = [(0, 8), (0, 8), (0, 3), (1, 4), (2, 2), (0, 1)]
    return [counts[k] for k in rng.integers(len(counts), size=rng.integers(1, most + 1))]


def listed_model(rng):
    """A pricer of the user's own, which looks through all columns."""
    rule = str(rng.choice(["counts", "counts", "pairs", "own", "hereditary"]))
    kinds = {"pairs": ["task", "pack"], "hereditary": ["task", "cover"]}.get(rule, list(ROWS))
    kinds = [str(kind) for kind in rng.choice(kinds, rng.integers(3, 8))]
    signed = list(range(len(kinds), len(kinds) + (rng.integers(3) if rule in ("counts", "own") else 0)))
    limits = [ROWS[kind] for kind in kinds] + [
        [(0, 0), (-np.inf, -1), (1, 1), (-2, 2)][rng.integers(4)] for _ in signed
    ]
    model = _frame(rng, limits, _groups(rng), 0.4 * (rule in ("counts", "own")))
    sets = [rows for size in (1, 2, 3) for rows in combinations(range(len(kinds)), size)]
    columns = {}
    for group, rows in product(range(len(model.groups)), sets):
        if rng.random() < 30 / len(sets) / len(model.groups):
            weights = [float(rng.integers(1, 3)) if kinds[row] in ("demand", "range") else 1.0 for row in rows]
            weights += [float(rng.choice([-2, -1, -0.5, 1, 2])) for _ in signed]
            columns[group, (*rows, *signed)] = float(rng.integers(-5 * (rule != "hereditary"), 30)), tuple(weights)
    for (group, rows), (cost, _) in list(columns.items()) * (rule == "hereditary"):
        for size in range(len(rows)):
            for fewer in combinations(rows, size):
                if all(kinds[row] == "cover" for row in set(rows) - set(fewer)):
                    columns[group, fewer] = min(cost, columns.get((group, fewer), (cost,))[0]), (1.0,) * size
    model.columns = [Column(model.sign * cost, rows, group, w) for (group, rows), (cost, w) in columns.items()]
    shown, group, most = (
        list(map(model.shown, model.columns)),
        np.array([c.group for c in model.columns]),
        rng.choice([1, 99]),
    )

    def price(request):
        net, thresholds = model.sign * request.net_costs(shown), model.sign * request.thresholds
        if np.isfinite(net).any() and np.abs(request.duals).max() < 1e6:
            _check_by_hand(model, request, model.columns[net.argmin()], model.sign * net.min())
        bounds = {model.group(g): model.sign * net[group == g].min(initial=np.inf) for g in range(len(thresholds))}
        reduced = net - thresholds[group.astype(int)]
        return Priced([shown[k] for k in np.argsort(reduced)[:most] if reduced[k] < 0], bounds)

    def each_column(relaxation):
        return [Cut(own, coefficient=lambda other, own=own: other == own) for own in relaxation.columns]

    def halved(relaxation):
        """Chvátal and Gomory's cuts from half the sum of some rows."""
        rows = [k for k, kind in enumerate(kinds) if limits[k][0] > 0]
        rows = [k for k in rows if not any(k in one.rows for one in model.variables.values())]
        for some in combinations(rows, 3):
            names = frozenset(map(model.row, some))

            def weight(column, names=names):
                return np.ceil(sum(w for row, w in zip(column.rows, column.weights, strict=True) if row in names) / 2)

            yield Cut(some, lower=np.ceil(sum(limits[k][0] for k in some) / 2), coefficient=weight)

    branching = {"counts": ["counts"], "own": [each_column]}.get(rule, rng.permutation(["pairs", "groups"]).tolist())
    cuts = [one for one in (halved, SubsetRowCuts()) if rng.random() < 0.3]
    cuts += tight_cuts(model, rng, ("steps", "rows", "at_least", "variables"))
    signed = list(map(model.row, signed))
    return model.build(price, signed=signed, branching=branching, cuts=cuts, hereditary=rule == "hereditary")


def _check_by_hand(model, request, column, net):
    """A column's net cost, from the parts that the docs offer a pricer."""
    group, shown, stops = model.group(column.group), model.shown(column), [-1, *column.rows, -1]
    paid = (
        request.duals_for(group)[list(column.rows)] @ column.weights + request.step_duals(stops[:-1], stops[1:]).sum()
    )
    paid += sum(dual * counted(replace(cut, steps={}, rows={}), shown) for cut, dual in request.cuts)
    assert np.isclose(column.cost - paid, net, atol=1e-3)
    assert request.threshold(group) == request.thresholds[column.group]
    assert request.dual(model.row(0)) == request.duals[0]


def routing_model(rng):
    """Tours through customers, with a capacity, and perhaps time windows and several kinds of vehicle."""
    count, capacity, timed = int(rng.integers(4, 9)), int(rng.integers(6, 13)), rng.random() < 0.4
    kinds = rng.choice(
        [["task"] * 3, ["task"] * 3, ["task", "pack", "pack"], ["task", "cover", "exact"]][rng.integers(4)], count
    )
    model = _frame(rng, [ROWS[kind] for kind in kinds], _groups(rng, 2), 0.2)
    demand, places = np.append(0, rng.integers(1, 6, count)), rng.integers(0, 30, (count + 1, 2))
    distance = np.abs(places[:, None] - places).sum(axis=2) + rng.integers(0, rng.choice([1, 9]), (count + 1,) * 2)
    due = np.append(300, rng.integers(50, 120, count)) if timed else np.full(count + 1, np.inf)
    ready = np.append(0, rng.integers(0, 40, count)) * timed
    tails, heads = np.nonzero(~np.eye(count + 1, dtype=bool))
    networks, items = [], np.append(-1, rng.integers(0, count - 1, count)) if rng.random() < 0.2 else None
    for group in range(len(model.groups)):
        costs = distance + 7.0 * group * (np.arange(count + 1) == 0) - np.append(0, 25 * (kinds == "pack"))
        use = np.column_stack((demand[heads], distance[tails, heads]))
        limits = {
            "earliest": np.column_stack((0 * ready, ready)),
            "upper": np.column_stack((0 * demand + capacity - group, due)),
        }
        own, limits = model.sign * costs[tails, heads], limits | {"tags": heads - 1, "items": items}
        networks.append(spprc.Network(tails, heads, own, use, source=0, sink=0, **limits))
        routes = [((0,), 0)]
        for route, clock in routes:
            if len(route) > 1 and clock + distance[route[-1], 0] <= due[0]:
                cost = sum(costs[arc] for arc in pairwise((*route, 0)))
                model.columns.append(Column(model.sign * cost, tuple(stop - 1 for stop in route[1:]), group))
            for stop in sorted(set(range(1, count + 1)) - set(route)):
                if items is not None and items[stop] in items[list(route)]:
                    continue
                arrival = max(ready[stop], clock + distance[route[-1], stop])
                if demand[[*route, stop]].sum() <= capacity - group and arrival <= due[stop]:
                    routes.append(((*route, stop), arrival))
    ng = [None, 0, 2][rng.integers(3)]
    elementary = (
        items is not None
        or bool(set(kinds) - {"task", "pack"})
        or any(min(v.rows.values()) < 0 or v.lower < 0 for v in model.variables.values())
    )
    model.strongest = ng is None or elementary
    cuts = [CapacityCuts(demand[1:], capacity)] * (rng.random() < 0.6)
    cuts += tight_cuts(model, rng, ("steps", "rows", "variables"))
    pricer = PathPricer(networks, elementary=elementary, ng=ng, subset_rows=rng.random() < 0.7)
    return model.build(pricer, cuts=cuts)


def acyclic_model(rng):
    """Any arc may have any row or none, so the steps need not settle a path."""
    nodes, kinds = int(rng.integers(4, 8)), rng.choice(list(ROWS), rng.integers(2, 6))
    model = _frame(rng, [ROWS[kind] for kind in kinds], _groups(rng, 2), 0.3)
    arcs = [(a, b) for a in range(nodes) for b in range(a + 1, min(a + 3, nodes)) for _ in range(rng.integers(1, 3))]
    (tails, heads), tags = np.transpose(arcs), np.append(0, rng.integers(-1, len(kinds), len(arcs) - 1))
    costs, use, limit = rng.integers(0, 12, len(arcs)), rng.integers(0, 4, len(arcs)), int(rng.integers(4, 10))
    table = rng.integers(0, 9, limit + 1) if model.sign == 1 and rng.random() < 0.3 else None
    terminal = None if table is None else spprc.TerminalCost([0], table)
    network = spprc.Network(
        tails, heads, model.sign * costs, use, source=0, sink=nodes - 1, upper=limit, tags=tags, terminal=terminal
    )
    paths = [[]]
    for path in paths:
        node = heads[path[-1]] if path else 0
        paths += [[*path, arc] for arc in np.flatnonzero(tails == node) if use[[*path, arc]].sum() <= limit]
        if node == nodes - 1:
            cost = float(costs[path].sum() + (0 if table is None else table[use[path].sum()]))
            rows = tuple(tag for tag in tags[path].tolist() if tag >= 0)
            model.columns += [Column(model.sign * cost, rows, group) for group in range(len(model.groups))]
    return model.build(PathPricer(network), cuts=tight_cuts(model, rng, ("rows", "variables")))


class _Compact(Model):
    """Its subproblems may have continuous variables, so the judge has a copy of one for each column."""

    def optimum(self, whole=True):
        copies = [(group, own) for group, own in enumerate(self.subproblems) for _ in range(self.groups[group][1])]
        size, others = len(copies[0][1].costs) + 1, list(self.variables.values())
        total, master = size * len(copies) + len(others), self.matrix([])
        top, rows = np.hstack((np.zeros((len(master), size * len(copies))), master)), []
        for k, (group, own) in enumerate(copies):
            top[: len(self.limits), k * size : (k + 1) * size - 1] = own.rows
            top[len(self.limits) + group, (k + 1) * size - 1] = 1
            ((matrix, _, most),) = own.constraints
            inner = np.vstack((np.column_stack((matrix, -most)), np.column_stack((np.eye(size - 1), -own.upper))))
            rows.append(LinearConstraint(np.pad(inner, ((0, 0), (k * size, total - (k + 1) * size))), ub=0))
        found = milp(
            self.sign
            * np.array([c for _, own in copies for c in (*own.costs, own.fixed_cost)] + [v.cost for v in others]),
            constraints=[LinearConstraint(top, *np.transpose(self.limits + self.groups)), *rows],
            bounds=Bounds(
                [0] * size * len(copies) + [v.lower for v in others],
                [u for _, own in copies for u in (*own.upper, 1)] + [v.upper for v in others],
            ),
            integrality=[w for _, own in copies for w in (*own.whole, 1)] + [v.whole for v in others],
            options={"mip_rel_gap": 0, "presolve": False},
        )
        assert found.status in (0, 2)
        return None if found.x is None else self.sign * found.fun

    def is_legal(self, column):
        own, values = (
            self.subproblems[[*map(self.group, range(len(self.groups)))].index(column.group)],
            np.array(column.data),
        )
        ((matrix, _, most),) = own.constraints
        inside = (matrix @ values <= most + 1e-6).all() and ((values >= 0) & (values <= own.upper + 1e-9)).all()
        weights = np.allclose(self.matrix([column])[: len(self.limits), 0], own.rows @ values)
        return (
            inside
            and weights
            and not (values[own.whole] % 1).any()
            and np.isclose(own.costs @ values + own.fixed_cost, column.cost)
        )


def mip_model(rng):
    kinds = rng.choice(list(ROWS) if rng.random() < 0.6 else ["task", "pack"], rng.integers(2, 6))
    counts, size = [(0, 3), (0, 1), (1, 1), (1, 2)], len(kinds) + int(rng.integers(2))
    frame = _frame(rng, [ROWS[kind] for kind in kinds], [counts[k] for k in rng.integers(4, size=rng.integers(1, 4))])
    model, mixed = _Compact(**vars(frame) | {"strongest": False}), rng.random() < 0.4
    model.subproblems = []
    for _ in model.groups:
        rows = np.eye(len(kinds), size) + rng.choice([0, 1, -1], (len(kinds), size), p=[0.9, 0.05, 0.05]) * mixed
        knapsacks = rng.integers(1, 7, (2, size)), None, rng.integers(6, 16, 2)
        costs, fixed = model.sign * rng.integers(-3, 12, size), model.sign * int(rng.integers(0, 20))
        whole = (rng.random(size) < 0.6) | (not mixed)
        model.subproblems.append(Subproblem(costs, rows, [knapsacks], 0, rng.integers(1, 4, size), whole, fixed))
    return model.build(MipPricer(model.subproblems))


KINDS = (listed_model, routing_model, acyclic_model, mip_model)


def random_model(seed):
    return KINDS[seed % len(KINDS)](np.random.default_rng(seed))


def falsehoods(seed):
    """What is wrong with the engine's answers for this model, and the status."""
    model, rng, found = random_model(seed), np.random.default_rng(seed + 1), []
    settings = {"max_iterations": 20_000, "probes": int(rng.choice([0, 3])), "cut_rounds": int(rng.choice([1, 100]))}
    settings |= {"mip_nodes": 0, "neighbourhoods": 0, "backtracks": 0} if rng.random() < 0.7 else {}
    method, best = str(rng.choice(["cg", "cg", "dca", "mpdca", "bdca"])), model.optimum()
    relaxation = relax(model.problem, cuts=seed % 8 < 4)
    outcome = solve(
        model.problem, method=method, exact=True, settings=settings, warm=relaxation if seed % 3 == 0 else None
    )
    if outcome.status != ("infeasible" if best is None else "optimal"):
        found.append(f"it is left {outcome.status} at {outcome.value} for {best}: {outcome.reason}")
    elif best is not None and abs(outcome.value - best) > 1e-5:
        found.append(f"{outcome.value} is called optimal, but {best} is")
    bounds = [relaxation.bound, outcome.bound, *(row.bound for row in outcome.statistics.log)]
    if best is not None and max(model.sign * (bound - best) for bound in bounds) > 1e-5:
        found.append(f"a bound is beyond the optimum {best}")
    if outcome.columns is not None:
        found += _faults(model, outcome.columns, np.ones(len(outcome.columns)), outcome.variables, outcome.value)
        found += ["a column is not the model's"] * (not all(map(model.is_legal, outcome.columns)))
        found += ["a variable is fractional"] * any(
            v.whole and outcome.variables[k] % 1 for k, v in model.variables.items()
        )
    if relaxation.status == "optimal":
        found += _faults(model, relaxation.columns, relaxation.amounts, relaxation.variables, relaxation.value)
    if model.strongest and seed % 8 >= 4:
        lp = model.optimum(whole=False)
        if relaxation.status != ("infeasible" if lp is None else "optimal") or (
            lp and abs(lp - relaxation.value) > 1e-5
        ):
            found.append(f"the LP is {relaxation.status} at {relaxation.value}, for {lp}")
    return found, outcome.status


def _faults(model, columns, amounts, variables, value):
    amounts, (lower, upper) = np.append(amounts, list(variables.values())), np.transpose(model.limits + model.groups)
    activity, costs = model.matrix(columns) @ amounts, [one.cost for one in (*columns, *model.variables.values())]
    found = ["a limit is broken"] * bool(((activity < lower - 1e-6) | (activity > upper + 1e-6)).any())
    found += ["a variable is out of range"] * any(
        not v.lower - 1e-9 <= variables[k] <= v.upper + 1e-9 for k, v in model.variables.items()
    )
    return found + ["the value is not the cost"] * bool(abs(costs @ amounts - value) > 1e-6)
