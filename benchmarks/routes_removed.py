"""Bouly et al.'s study of d, the tasks that destroy-repair removes, on generated instances of their ten sizes."""

import argparse

import numpy as np
from common import header, row

import colgen
from colgen.core.control import Control
from colgen.routing.heuristics.destroy_repair import destroy_repair
from colgen.routing.heuristics.fixed import fixed_tours
from colgen.routing.solve.run import RoutingRun


def cost(instance, removed: int, seed: int, seconds: float | None, iterations: int | None = None) -> float:
    run = RoutingRun(instance, Control())
    start = fixed_tours(run.work, run.control)
    run.offer(destroy_repair(run.work, start, Control(seconds), seed, iterations, removed, lambda _: None))
    assert run.complete
    return run.cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--time-limit", type=float, default=0.3)
    arguments = parser.parse_args()
    instances, seeds = [colgen.generate("routing", size=size) for size in range(1, 11)], range(arguments.seeds)
    first = np.array([[cost(instance, 1, seed, None, 1) for seed in seeds] for instance in instances])
    costs = np.array(
        [[[cost(i, d, seed, arguments.time_limit) for seed in seeds] for i in instances] for d in range(1, 11)]
    )
    best = costs.min(axis=(0, 2))[:, None]
    gaps = (costs - best) / np.abs(best)
    header("d", *range(1, 11))
    row("Mean gap, %", *(f"{100 * gap:.1f}" for gap in gaps.mean(axis=(1, 2))))
    row("Variance, %", *(f"{100 * gap:.2f}" for gap in gaps.var(axis=(1, 2))))
    print(f"The first construction's mean gap is {100 * ((first - best) / np.abs(best)).mean():.1f}%.")


if __name__ == "__main__":
    main()
