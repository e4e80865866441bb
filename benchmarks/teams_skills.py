"""What the LLVM of colgen/teams/arrays/skills.py gains over plain numba loops. Run it with and without --plain.

Both do the same seeded work, on one thread, and the fastest of a few runs counts. Each switch compiles the kernels
again, unless each side has its own NUMBA_CACHE_DIR.
"""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from common import header, parser, row

import colgen
from cachedjit import inline
from colgen.core.control import Control
from colgen.teams.arrays import skills
from colgen.teams.arrays.workload import LANES, Workload, to_workload

MOVES, PATIENCE = 2_000_000, 2000
# Narrow types fill a vector, though a sum over all skills needs 32 bits. Unsigned indices need no test of their sign.
short, wide, index = np.int16, np.int32, np.uint64


@inline
def width(table):
    """Tells the compiler that a row is whole vectors."""
    return index(table.shape[1] // LANES * LANES)


@inline
def lack(need, job, have, team):
    total, job, team = wide(0), index(job), index(team)
    for k in range(width(need)):
        total = wide(total + max(short(need[job, k] - have[team, k]), short(0)))
    return np.int64(total)


@inline
def lack_with(need, job, have, team, skill, joins):
    total, job, team, joins = wide(0), index(job), index(team), index(joins)
    for k in range(width(need)):
        total = wide(total + max(short(need[job, k] - have[team, k] - skill[joins, k]), short(0)))
    return np.int64(total)


@inline
def lack_swapped(need, job, have, team, skill, joins, leaves):
    total, job, team, joins, leaves = wide(0), index(job), index(team), index(joins), index(leaves)
    for k in range(width(need)):
        total = wide(total + max(short(need[job, k] - have[team, k] - skill[joins, k] + skill[leaves, k]), short(0)))
    return np.int64(total)


def updating(combine):
    @inline
    def update(table, row, other, other_row):
        row, other_row = index(row), index(other_row)
        for k in range(width(table)):
            table[row, k] = combine(table[row, k], other[other_row, k])

    return update


def use_plain_loops() -> None:
    """Before any kernel's module is imported."""
    skills.lack, skills.lack_with, skills.lack_swapped = lack, lack_with, lack_swapped
    skills.add_row, skills.subtract_row = updating(inline(lambda a, b: a + b)), updating(inline(lambda a, b: a - b))
    skills.copy_row, skills.raise_row = updating(inline(lambda _, b: b)), updating(inline(lambda a, b: max(a, b)))


def moves(work: Workload) -> int:
    from colgen.teams.heuristics.papers.local_search import local_search
    from colgen.teams.heuristics.papers.search import Allowance

    local_search(work, allowance := Allowance(Control(), MOVES), 0, lambda *_: None)
    return allowance.used


def rounds(work: Workload) -> int:
    """Of one fresh attempt of auto. A batch that meets its deadlines ends early, but counts in full."""
    from colgen.teams.heuristics.packing import attempts, packer, rounds, state

    batches = []
    packer.run_rounds = lambda *arguments: batches.append(arguments[-1]) or rounds.run_rounds(*arguments)
    own = packer.Packer(work, state.worth_of(work), np.random.default_rng(0), Control(), rebuilds=False)
    attempts.Attempts(own, attempts.Knapsack(work)).fresh((0, 1, 2, 3), PATIENCE)
    return sum(batches)


def speed(run: Callable[[], int]) -> float:
    """Steps in a second of CPU time."""
    speeds = []
    for _ in range(6):
        began = time.process_time()
        speeds.append(run() / (time.process_time() - began))
    return max(speeds)


def main() -> None:
    options = parser(__doc__, "the folder of ROADEF 2007 instances")
    options.add_argument("--plain", action="store_true", help="use the plain loops")
    arguments = options.parse_args()
    if arguments.plain:
        use_plain_loops()
    header("Instance", "Skills, padded", "local-search, million moves a second", "auto, thousand rounds a second")
    for name in arguments.only or ["A5", "A7", "B4", "B8"]:
        work = to_workload(colgen.read(arguments.data / name))
        row(name, work.need.shape[1], speed(partial(moves, work)) / 1e6, speed(partial(rounds, work)) / 1e3)


if __name__ == "__main__":
    main()
