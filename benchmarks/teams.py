"""The teams methods on the ROADEF 2007 instances, against the best known costs and the two papers."""

import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import mean

from common import header, parser, read_table, row

import colgen

COLUMNS = {"auto": "best_known", "local-search": "local_search_paper", "grasp": "grasp_paper"}


def checked_cost(folder: Path, result: colgen.Result, checker: Path | None) -> int:
    verdict = colgen.check(folder, result)
    if not verdict.legal:
        sys.exit(f"{folder.name}: {verdict.broken}")
    if checker is not None:
        with tempfile.TemporaryDirectory() as plan:
            colgen.write(result, plan, instance=folder)
            subprocess.run([sys.executable, checker, folder, plan], check=True, capture_output=True)
    return verdict.cost


def main() -> None:
    options = parser(__doc__, "the folder with the instances and reference.csv")
    options.add_argument("--method", choices=COLUMNS, default="auto")
    options.add_argument("--time-limits", type=float, nargs=2, default=(60, 300), metavar=("A", "B"))
    options.add_argument("--threads", type=int)
    options.add_argument("--checker", type=Path, help="an outside checker, which must accept every plan")
    arguments = options.parse_args()
    column, gaps = COLUMNS[arguments.method], {"A": [], "B": []}
    header("Instance", column, "Cost", "Gap %", "Bound", "Paper's bound", "Seconds")
    for entry in read_table(arguments.data / "reference.csv"):
        if (name := entry["instance"]) in (arguments.only or [name]):
            folder, limit = arguments.data / name, arguments.time_limits[name[0] == "B"]
            result = colgen.solve(folder, method=arguments.method, time_limit=limit, threads=arguments.threads)
            cost, bound = checked_cost(folder, result, arguments.checker), result.solution.bound
            assert bound <= int(entry["best_known"])
            gaps[name[0]].append(gap := 100 * (cost / int(entry[column]) - 1))
            paper = f"{int(entry['grasp_paper_bound']):,}"
            row(name, f"{int(entry[column]):,}", f"{cost:,}", f"{gap:.2f}", f"{bound:,.0f}", paper, result.seconds)
    for name, own in (gaps | {"both": gaps["A"] + gaps["B"]}).items():
        if own:
            print(f"Mean gap on {name}: {mean(own):.2f}%")


if __name__ == "__main__":
    main()
