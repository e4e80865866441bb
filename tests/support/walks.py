"""Small random networks for spprc, and their paths by plain enumeration."""

import numpy as np

from spprc import TerminalCost

TABLE = 12


def random_problem(seed, cyclic=False, plain=False):
    """Keyword arguments for a network with a random choice of features, and its terminal table.

    A `plain` one has only upper limits and waiting. In a cyclic one, resource 0 limits the length of walks.
    """
    rng = np.random.default_rng(seed)
    nodes, resources = rng.integers(3, 7 if cyclic else 9), rng.integers(1, 4) + cyclic
    arcs = rng.integers(6, 3 * nodes + 1) if cyclic else rng.integers(8, 34)
    ends = rng.integers(nodes, size=(arcs, 2))
    if not cyclic:
        ends = np.sort([rng.choice(nodes, 2, replace=False) for _ in range(arcs)], axis=1)
    name, some = rng.permutation(nodes), lambda share: not plain and rng.random() < share
    use = rng.integers(-2 if some(0.3) else 0, 5, (arcs, resources)).astype(float)
    shape = (nodes, resources)
    problem = {
        "tails": name[ends[:, 0]],
        "heads": name[ends[:, 1]],
        "costs": rng.integers(-9, 10, arcs) / 2,
        "consumption": use,
        "source": name[0],
        "sink": name[0 if cyclic and seed % 4 == 0 else -1],
        "nodes": nodes,
        "initial": rng.integers(0, 3, resources),
        "upper": np.where(rng.random(shape) < 0.8, rng.integers(5, 16, shape), np.inf),
        "lower": np.full(shape, -np.inf),
        "earliest": np.full(shape, -np.inf),
        "total_lower": rng.integers(0, 7, resources) if some(0.5) else np.full(resources, -np.inf),
        "total_upper": np.where(rng.random(resources) < 0.3, rng.integers(4, 12, resources), np.inf),
        "resets": np.zeros((arcs, resources), bool),
        "tags": rng.integers(-1, 5, arcs),
    }
    if some(0.3):
        problem["lower"][name[1], 0] = rng.integers(0, 4)
    if rng.random() < 0.3:
        problem["earliest"][name[1:], 0] = rng.integers(0, 6, nodes - 1)
    if some(0.3):
        problem["resets"][:, -1] = rng.random(arcs) < 0.3
    if cyclic:
        use[:, 0], problem["upper"][:, 0] = rng.integers(1, 4, arcs), rng.integers(8, 12)
    table, priced = None, ()
    if some(0.5):
        priced = tuple(rng.permutation(resources)[: rng.integers(1, min(resources, 3) + 1)])
        size = (TABLE,) * len(priced)
        table = np.where(rng.random(size) < 0.8, rng.integers(-6, 7, size), np.inf)
        problem["terminal"] = TerminalCost(priced, table)
    for r in set(range(resources)) - set(priced) - ({0} if cyclic else set()):
        use[:, r] *= rng.choice([1, 0.75])
    return problem, (priced, table)


def all_paths(problem, terminal=((), None), tag_costs=(0,) * 5, ng=None, extend=None):
    """Every feasible path, as arcs -> (cost, resources). `ng` has a set for each node."""
    found, (priced, table), sink = {}, terminal, problem["sink"]

    def walk(node, values, cost, arcs, memory):
        values = np.maximum(values, problem["earliest"][node])
        if (values < problem["lower"][node]).any() or (values > problem["upper"][node]).any() or cost == np.inf:
            return
        if node == sink and arcs:
            cell = tuple(int(values[r]) for r in priced)
            within = (problem["total_lower"] <= values).all() and (values <= problem["total_upper"]).all()
            if within and all(0 <= k < TABLE for k in cell) and (table is None or table[cell] < np.inf):
                found[arcs] = cost + (0 if table is None else table[cell]), values
            if sink == problem["source"]:
                return
        for arc in np.flatnonzero(problem["tails"] == node):
            head, tag = problem["heads"][arc], problem["tags"][arc]
            if head in memory and not head == sink == problem["source"]:
                continue
            after = np.where(problem["resets"][arc], 0, values) + problem["consumption"][arc]
            price = problem["costs"][arc] + (tag_costs[tag] if tag >= 0 else 0) + (extend(arc, after) if extend else 0)
            walk(head, after, cost + price, (*arcs, arc), set() if ng is None else (memory & ng[head]) | {head})

    walk(problem["source"], problem["initial"], 0.0, (), set() if ng is None else {problem["source"]})
    return found
