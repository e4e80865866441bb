"""Calls spprc and dca with odd sizes and values. Each call must give a result or a ValueError.

Run as a program, under NUMBA_BOUNDSCHECK=1, it prints every call that did neither: odd_calls.py LIBRARY FIRST LAST
"""

import random
import sys
import warnings
from collections import Counter

import networkx as nx
import numpy as np
from walks import random_problem

import dca
import spprc

NUMBERS = [0, 1, -1, 2, 0.5, -0.0, 1e-320, 1e-30, 1e15, -1e15, 1e99, -1e99, 1e308, -1e308, np.inf, -np.inf, np.nan]
NUMBERS += [2**31 - 2, 2**31, sys.maxsize, True, np.int8(3), np.uint64(2**63), np.float32(2.5)]
THINGS = [None, "", "7", "text", b"1", 1j, 10**400, (), [], [[]], [[1], [1, 2]], {}, {1: 2}, {0, 1}, [None], object()]


def odd(rng, usual):
    """Something in the place of a usual argument: often the same array with one entry, its size or its type changed."""
    if not isinstance(usual, np.ndarray) or rng.random() < 0.3:
        return rng.choice(rng.choice([NUMBERS, THINGS]))
    if usual.size and rng.random() < 0.6:
        number = rng.choice(NUMBERS)
        changed = usual.astype(int if type(number) is int and usual.dtype.kind == "i" else float)
        changed.flat[rng.randrange(usual.size) if rng.random() < 0.8 else slice(None)] = number
        return changed
    frozen = usual.copy()
    frozen.flags.writeable = False
    shapes = [usual[:0], usual[1:], usual[::-1], usual.T, usual[None], usual.ravel(), usual[..., :0], frozen]
    return rng.choice([*shapes, np.concatenate((usual, usual)), usual.tolist(), usual > 0, np.asfortranarray(usual)])


def spoiled(rng, share, /, **arguments):
    """About so many of the arguments are made odd."""
    return {
        name: odd(rng, value) if rng.random() < share / len(arguments) else value for name, value in arguments.items()
    }


def wobble(arc, values, data):
    values[arc % 3] = data[arc % 2]
    return data[0]


def call_spprc(rng, seed, extension):
    problem, (priced, table) = random_problem(seed, cyclic=seed % 2, plain=seed % 3 == 0)
    nodes, arcs, resources = problem["nodes"], *problem["consumption"].shape
    if priced:
        problem["terminal"] = spprc.TerminalCost(**spoiled(rng, 0.3, resources=np.array(priced), table=table))
    if rng.random() < 0.1:
        problem["extension"], extension.data = extension, spoiled(rng, 0.7, data=np.array([1.0, 2.0]))["data"]
    if rng.random() < 0.2:
        problem["items"] = np.array([rng.randrange(-1, 3) for _ in range(nodes)])
    if rng.random() < 0.1:
        graph = nx.MultiDiGraph([(0, 1, spoiled(rng, 0.5, weight=1, time=1)), (1, 0, {"weight": 1, "time": 1})])
        named = spoiled(rng, 1, graph=graph, source=0, sink=1, cost="weight", resources=["time"], upper={1: 5})
        network = spprc.Network.from_networkx(**named)
        rng.choice([network.solve, network.enumerate_paths])(label_limit=1000)
    network = spprc.Network(**spoiled(rng, 0.8, **problem))
    shared = {"costs": problem["costs"], "grain": np.ones(resources), "multipliers": np.ones((2, resources))}
    shared = {name: value for name, value in shared.items() if rng.random() < 0.4} | {"paths": 3, "stop": None}
    if seed % 4 == 0:
        rounds = [spprc.Round(**spoiled(rng, 0.3, turns=np.zeros(k, int), tag_costs=np.ones(5))) for k in (2, 0, 1)]
        limits = {"below": np.array([9.0]), "settle_after": 5, "label_limit": 50, "renew_after": 1}
        spprc.harvest(**spoiled(rng, 1.2, network=network, rounds=rounds, **shared, **limits))
        return
    kinds = [{}, {"elementary": True}, {"elementary": True, "beam": 2}, {"ng": np.zeros((nodes, 2), int)}]
    options = {"forbidden": rng.choice([np.array([0]), np.zeros(arcs, bool)]), "tag_costs": np.ones(5), "start": 0}
    options |= {"below": 9.0, "memory_limit": 1e7, "time_limit": 10}
    if seed % 3 == 0 and rng.random() < 0.6:  # These networks are plain, which enumeration needs.
        options |= {"costs": problem["costs"], "path_limit": rng.choice([2, 99]), "label_limit": 3000, "stop": None}
        network.enumerate_paths(**spoiled(rng, 1.2, **options))
        return
    options |= {"true_best": seed % 5 == 0, **rng.choice(kinds)}
    network.solve(**spoiled(rng, 1.2, **shared, **options), label_limit=rng.choice([1, 2.5, 3000, 3000, 3000]))


def call_dca(rng, seed, _):
    tasks = rng.randrange(1, 9)
    columns = [rng.sample(range(tasks), rng.randrange(tasks + 1)) for _ in range(rng.randrange(6))]
    usual = dca.Paths.of(**spoiled(rng, 0.1, columns=columns))
    paths, count = dca.Paths(**spoiled(rng, 0.4, **usual._asdict())), len(usual.first) - 1
    order = np.array([rng.choice([-1, k + 1, k + 1]) for k in range(tasks - 1)] + [-1])
    partition = dca.Partition(**spoiled(rng, 0.15, successor=order))

    def values(size):
        return np.array([rng.uniform(-9, 9) for _ in range(size)])

    splitting = {"partition": partition, "duals": values(len(partition)), "paths": paths, "costs": values(count)}
    calls = [
        (dca.Partition.from_paths, {"tasks": tasks, "paths": paths, "mergeable": values(tasks) > 0}),
        *((method, {"paths": paths}) for method in (partition.degrees, partition.refined, partition.aggregate)),
        (partition.affordable, {"paths": paths, "splits": 1}),
        (paths.take, {"columns": np.arange(count)}),
        (paths.sums, {"values": values(tasks)}),
        (lambda _: (paths.pairs(), paths.owner), {"_": 0}),
        (dca.should_split, {"reduced_costs": values(count), "degrees": np.arange(count), "ratio": 0.5}),
        *((dca.disaggregate, splitting | {"method": m, "guess": values(tasks)}) for m in ("shortest-path", "lp")),
    ]
    function, arguments = calls[seed % len(calls)]
    function(**spoiled(rng, 0.7, **arguments))


def main(library, first, last):
    warnings.simplefilter("ignore")
    call, ends = {"spprc": call_spprc, "dca": call_dca}[library], Counter()
    extension = spprc.Extension(wobble) if library == "spprc" else None
    for seed in range(int(first), int(last)):
        try:
            call(random.Random(seed), seed, extension)
            ends["results"] += 1
        except ValueError:
            ends["refusals"] += 1
        except Exception as error:
            print(f"seed {seed}: {error!r:.200}", flush=True)
    print(ends["results"], "results,", ends["refusals"], "refusals")


if __name__ == "__main__":
    main(*sys.argv[1:])
