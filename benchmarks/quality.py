"""How fair `auto`'s rosters are beside the reference annealer's."""

from pathlib import Path
from statistics import geometric_mean

from common import checked, header, parser, read_table, row

import colgen


def main() -> None:
    options = parser(__doc__, "a folder of bidlines files with a reference.csv")
    options.add_argument("--time-limit", type=float, default=30)
    options.add_argument("--checker", type=Path, help="a program that also checks each roster")
    arguments = options.parse_args()
    ratios, excess = [], []
    header("Instance", "Reference", "Inequity", "Credits sd", "Days sd", "Bound", "Seconds", "Stages (s, inequity)")
    for reference in read_table(arguments.data / "reference.csv"):
        name = reference["instance"]
        if not reference["inequity"] or (arguments.only and name not in arguments.only):
            continue
        path, baseline = arguments.data / f"{name}.json", float(reference["inequity"])
        result = colgen.solve(path, time_limit=arguments.time_limit)
        verdict = checked(path, result, arguments.checker)
        ratios.append(max(verdict.inequity, 1e-9) / baseline)
        excess.append(verdict.inequity - baseline)
        stages = "; ".join(f"{stage.name} {stage.seconds:.1f}, {stage.inequity or 0:.6g}" for stage in result.stages)
        figures = verdict.inequity, verdict.credits.sd, verdict.days_off.sd, result.solution.bound, result.seconds
        row(name, baseline, *figures, stages)
    print(
        f"\nInequity over the reference's: geometric mean {geometric_mean(ratios):.3f}; worst excess {max(excess):.6f}"
    )


if __name__ == "__main__":
    main()
