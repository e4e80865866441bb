"""Writes each kind of output under each fault, in the current folder, and prints what became of the old files."""

import gc
import json
import os
import resource
import signal
from functools import partial
from pathlib import Path

import samples
import small_schedules
import team_plans
import workbooks

import colgen
from colgen.comparison.archive import Archive
from colgen.comparison.report import write_report
from colgen.io.inputs import to_solution

OLD = b"the good file"


def outputs():
    """For each name, a function that writes it."""
    month, teams = colgen.read(samples.month()), team_plans.example()
    day = colgen.read(workbooks.save_folder(workbooks.sheets(), Path("source")))
    plan = {"routes": [{"technician": "E1", "visits": [{"task": "T2", "start": 540}], "lunch": 750}]}
    flights = small_schedules.schedule("out A X 8 10", "back X A 11 13")
    for instance, solution, kinds, solution_kinds in [
        (month, samples.roster(), (".json", ".xlsx", "/"), (".json", ".csv", ".xlsx")),
        (flights, small_schedules.plan(flights, "A out back"), (".json", ".xlsx", "/"), (".json", ".csv", ".xlsx")),
        (day, plan, (".json", ".xlsx", "/"), (".json", ".csv", ".txt", ".geojson")),
        (teams, team_plans.example_plan(), (".json", "/"), (".json", "/")),
    ]:
        name, solution = instance.problem, to_solution(solution, instance, colgen.Dialect())
        yield from ((name + kind, partial(colgen.write, instance)) for kind in kinds)
        yield from (
            (f"{name}-plan{kind}", partial(colgen.write, solution, instance=instance)) for kind in solution_kinds
        )
        yield f"{name}.html", partial(colgen.report, instance, solution)
    yield "calendars/", partial(colgen.write_calendars, month, samples.roster())
    records = list(Archive(copied(samples.ROOT / "tests/colgen/comparison/first_comparison.json")).known.values())
    for name in ("study.json", "study.csv"):
        yield name, partial(lambda archive, _: archive.save(records), Archive(name))
    yield "study.html", partial(write_report, records)


def copied(path):
    Path("source", path.name).write_bytes(path.read_bytes())
    return Path("source", path.name)


def limit_size(size, fatal=False):
    """The system refuses a write beyond the limit or, if it is fatal, kills the process in the middle of it."""
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL if fatal else signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def kill_when_written(_):
    os.fsync = lambda _: os.kill(os.getpid(), signal.SIGKILL)


FAULTS = {  # Each takes the size of the largest file.
    "full at once": lambda _: limit_size(0),
    "full halfway": lambda size: limit_size(size // 2),
    "killed halfway": lambda size: limit_size(size // 2, fatal=True),
    "killed when written": kill_when_written,
}


def in_a_child(fault, write):
    """How the write ended."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            fault()
            write()
        except Exception as error:
            os.write(writer, (str(error) if isinstance(error, colgen.InputError) else repr(error)).encode())
        gc.collect()  # What was left open complains now, as it would at exit.
        os._exit(0)
    os.close(writer)
    with open(reader) as pipe:
        message = pipe.read()
    return "killed" if os.WIFSIGNALED(os.waitpid(child, 0)[1]) else message


def outcomes(name, write):
    write(name)
    files = [file for file in Path().rglob("*") if file.is_file()]
    size = max(file.stat().st_size for file in files)
    gc.freeze()
    for fault, start in FAULTS.items():
        for file in files:
            file.write_bytes(OLD)
        end = in_a_child(partial(start, size), partial(write, name))
        states = ["old" if file.is_file() and file.read_bytes() == OLD else "changed" for file in files]
        drafts = [file for file in Path().rglob("*") if file.is_file() and file not in files]
        yield {"name": name, "fault": fault, "end": end, "files": states, "drafts": len(drafts)}
        for draft in drafts:
            draft.unlink()


def main():
    found, top = [], Path.cwd()
    for number, (name, write) in enumerate(list(outputs())):
        (top / str(number)).mkdir()
        os.chdir(top / str(number))
        found += outcomes(name, write)
    print(json.dumps(found))


if __name__ == "__main__":
    main()
