"""The DecisionBrain workbooks: our plans and bounds beside the published plans, a baseline and OR-Tools routing."""

import json
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from pathlib import Path

from common import header, parser, read_table, row

import colgen
from colgen.routing.model import Instance
from colgen.routing.solution import Plan


def checked_value(path: Path, rules: str, instance: Instance, plan: Plan, checker: Path | None) -> float:
    """The objective's value for a plan, which must be legal and complete; also by an outside checker, if given."""
    verdict = colgen.check(instance, plan)
    if not (verdict.legal and verdict.complete):
        sys.exit(f"{path.name}: the plan is not legal and complete: {verdict.broken or verdict.missing}")
    if checker is not None:
        with tempfile.TemporaryDirectory() as folder:
            colgen.write(plan, text := Path(folder, "plan.txt"), instance=instance)
            report = subprocess.run([sys.executable, checker, path, text, rules], capture_output=True, text=True)
        if report.returncode:
            sys.exit(f"{path.name}: {checker.name} refuses the plan: {report.stdout or report.stderr}")
        theirs = json.loads(report.stdout)["travel" if rules == "basic" else "value"]
        if theirs != verdict.value:
            sys.exit(f"{path.name}: {checker.name} finds {theirs}, not {verdict.value}")
    return verdict.value


def amount(value: float | str | None) -> str:
    return "-" if value in (None, "") else f"{float(value):,.1f}".removesuffix(".0")


def run(case: dict[str, str], arguments: Namespace) -> None:
    name, rules, limit = case["instance"], case["rules"], arguments.time_limit
    path = arguments.data / f"Instance{name}.xlsx"
    instance = colgen.read(path, rules=rules)
    published = case["published_travel" if rules == "basic" else "published_value"]

    def show(method: str, plan: Plan | None, seconds: float) -> None:
        figures = "-", "-", "-", "no complete plan"
        if plan is not None and plan.status != "partial":
            value = checked_value(path, rules, instance, plan, arguments.checker)
            gap = "-" if plan.bound is None else f"{100 * abs(plan.bound - value) / (abs(value) or 1):.2f}"
            figures = amount(value), amount(plan.bound), gap, plan.status or "feasible"
        row(name, rules, amount(published), amount(case["baseline_value"]), method, *figures, f"{seconds:.1f}")

    for method in arguments.methods:
        try:
            result = colgen.solve(instance, method=method, time_limit=limit, threads=arguments.threads)
        except colgen.InputError as error:
            print(f"{name}, {method}: {error}", file=sys.stderr)
        else:
            show(method, result.solution, result.seconds)
    if arguments.peer:
        import routes_peer

        started = time.perf_counter()
        plan = routes_peer.solve(instance, limit, arguments.peer)
        show("OR-Tools", plan, time.perf_counter() - started)


def main() -> None:
    options = parser(__doc__, "the folder of the workbooks, with a reference.csv")
    options.add_argument("--time-limit", type=float, default=60)
    options.add_argument("--methods", nargs="*", default=["auto"], metavar="METHOD")
    options.add_argument("--threads", type=int)
    options.add_argument("--checker", type=Path, help="a program that also checks each plan")
    options.add_argument(
        "--peer", nargs="?", const="clock", choices=["clock", "breaks"], help="also run OR-Tools, with this lunch model"
    )
    arguments = options.parse_args()
    cases = {case["instance"]: case for case in read_table(arguments.data / "reference.csv")}
    if unknown := [name for name in arguments.only or () if name not in cases]:
        options.error(f"no instance {', '.join(unknown)}; choose from {', '.join(cases)}")
    print("Under the basic rules the value is travel, and lower is better. Under the extended ones, higher is.\n")
    header("Instance", "Rules", "Published", "Baseline", "Method", "Value", "Bound", "Gap %", "Status", "Seconds")
    for name in arguments.only or cases:
        run(cases[name], arguments)


if __name__ == "__main__":
    main()
