"""Checks what `.ci/build FOLDER` made, from outside the checkout. The wheel must be installed in this Python.

python .ci/installs.py git FOLDER     a read-only install from the git URL has the wheel's files, and solves
python .ci/installs.py wheel FOLDER   the installed wheel solves each kind of problem; quick once the kernels are cached
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

SIZES = {
    "bidlines": ["--pairings", "60"],
    "pairings": ["--legs", "60"],
    "routing": ["--technicians", "2", "--tasks", "8"],
    "teams": ["--technicians", "4", "--interventions", "8"],
}
# With no cache, every run compiles: this method has the fewest kernels.
CHEAPEST = ("teams", "--method", "grasp", "--iterations", "2")
# Root ignores the modes of files, unless it gives up that capability.
OBEYING_MODES = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.getuid() == 0 else []


def require(condition: object, fault: str) -> None:
    if not condition:
        sys.exit(f"error: {fault}")


def run(*command: str | Path, environment: dict[str, str] | None = None) -> subprocess.CompletedProcess[str]:
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    require(done.returncode == 0, f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done


def solve(colgen: list[str | Path], problem: str, *options: str, environment: dict[str, str] | None = None) -> str:
    """Generates, solves, reports and checks. Returns what the solve printed on standard error."""
    instance, solution, report = f"{problem}.json", f"{problem}.solution.json", f"{problem}.html"
    run(*colgen, "generate", problem, *SIZES[problem], "--out", instance, environment=environment)
    solved = run(*colgen, "solve", instance, *options, "--out", solution, "--report", report, environment=environment)
    run(*colgen, "check", instance, solution, environment=environment)
    require(Path(report).is_file(), f"no report of {problem}")
    return solved.stderr


def wheel_files(folder: Path) -> dict[str, bytes]:
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/RECORD")}


def require_files(files: dict[str, bytes], folder: Path, what: str) -> None:
    wrong = [name for name in files if not (folder / name).is_file() or (folder / name).read_bytes() != files[name]]
    require(not wrong, f"{what} differs from the wheel in {', '.join(wrong)}")


def check_wheel(folder: Path) -> None:
    files, source = wheel_files(folder), folder / "source" / "src"
    wanted = {*run("git", "-C", source, "ls-files").stdout.splitlines()}
    wanted |= {f"{name.partition('/')[0]}/py.typed" for name in wanted}
    require(wanted <= files.keys(), f"the wheel lacks {', '.join(sorted(wanted - files.keys()))}")
    imported = run(sys.executable, "-c", "import colgen; print(colgen.__path__[0])").stdout.strip()
    require_files(files, Path(imported).parent, "the installed colgen")
    for problem in SIZES:
        said = solve([Path(sys.executable).with_name("colgen")], problem, "--time-limit", "2")
        require("NUMBA_CACHE_DIR" not in said, f"a warning about a cache that works:\n{said}")


def check_git(folder: Path) -> None:
    locked = Path("locked").absolute()
    site, home = locked / "site", locked / "home"
    home.mkdir(parents=True)
    run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", site, f"git+{(folder / 'source').as_uri()}")
    require_files(wheel_files(folder), site, "an install from git, which needs no sdist,")
    run("chmod", "-R", "a-w", locked)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("NUMBA_", "XDG_"))}
    environment |= {"HOME": str(home), "PYTHONPATH": str(site)}
    said = solve([*OBEYING_MODES, sys.executable, "-m", "colgen"], *CHEAPEST, environment=environment)
    require(not [*locked.rglob("*.nbi")], "the install or the home was not read-only")
    require(said.count("NUMBA_CACHE_DIR") == 1, f"expected one warning about the cache in:\n{said}")


if __name__ == "__main__":
    checks = {"git": check_git, "wheel": check_wheel}
    require(len(sys.argv) == 3 and sys.argv[1] in checks, f"bad usage\n{__doc__}")
    built = Path(sys.argv[2]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        checks[sys.argv[1]](built)
    print(f"The install from {'the wheel' if sys.argv[1] == 'wheel' else 'git'} works.")
