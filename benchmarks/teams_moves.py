"""The moves that local-search tries in a second, and its memory."""

import resource

from common import header, parser, row

import colgen
from colgen.core.control import Control
from colgen.teams.arrays.workload import to_workload
from colgen.teams.heuristics.papers.local_search import local_search
from colgen.teams.heuristics.papers.search import Allowance
from colgen.teams.solve.warmup import warm_up


def main() -> None:
    options = parser(__doc__, "the folder with the instances")
    options.add_argument("--time-limit", type=float, default=10)
    arguments = options.parse_args()
    warm_up("local-search", None)
    header("Instance", "Million moves a second", "MB")
    for name in arguments.only or ["B8"]:
        work = to_workload(colgen.read(arguments.data / name))
        allowance = Allowance(control := Control(arguments.time_limit))
        local_search(work, allowance, 0, lambda *_: None)
        row(name, allowance.used / control.elapsed / 1e6, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)


if __name__ == "__main__":
    main()
