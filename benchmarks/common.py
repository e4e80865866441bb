"""What the benchmarks share."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import Executor
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import colgen


def parser(description: str | None, data: str) -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(description=description)
    result.add_argument("data", type=Path, help=data)
    result.add_argument("--only", nargs="+", metavar="NAME", help="run only these instances")
    return result


def example(name: str) -> ModuleType:
    sys.path.append(str(Path(__file__).parent.parent / "examples"))
    return import_module(name)


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def row(*cells: object) -> None:
    """Prints one row of a Markdown table at once, so that a long run shows its results as they come."""
    print("| " + " | ".join(f"{c:.4g}" if isinstance(c, float) else str(c) for c in cells) + " |", flush=True)


def header(*names: str) -> None:
    row(*names)
    print("|" + "---|" * len(names))


def checked(path: Path, result: colgen.Result, checker: Path | None) -> colgen.Verdict:
    """The verdict on a roster, which must be legal and complete; also by an outside checker, if one is given."""
    verdict = colgen.check(path, result)
    if not (verdict.legal and verdict.complete):
        sys.exit(f"{path.name}: the roster is not legal and complete: {verdict.broken}")
    check_outside(path, result, checker)
    return verdict


def check_outside(path: Path, result: colgen.Result, checker: Path | None) -> None:
    """Ends the program if an outside checker is given, and refuses the solution."""
    if checker is not None:
        with tempfile.TemporaryDirectory() as folder:
            colgen.write(result, solution := Path(folder, "solution.json"))
            report = subprocess.run([sys.executable, checker, path, solution], capture_output=True, text=True)
        if report.returncode:
            sys.exit(f"{path.name}: {checker.name} refuses the solution: {json.loads(report.stdout)['errors']}")


def resumable(task: Callable[[Any], dict[str, Any]], cases: list[tuple], pool: Executor, out: Path) -> list[dict]:
    """The result of each case, with the case under "case". The file keeps them, so that a later run can go on."""
    with out.open("a+") as file, pool:
        file.seek(0)
        known = {tuple(result["case"]): result for result in map(json.loads, file)}
        missing = [case for case in cases if case not in known]
        for case, result in zip(missing, pool.map(task, missing), strict=True):
            known[case] = result
            print(json.dumps({"case": case} | result), file=file, flush=True)
    return [known[case] | {"case": case} for case in cases]
