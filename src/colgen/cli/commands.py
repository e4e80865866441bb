"""The commands and their options. Each imports what it needs when it runs, which keeps --help quick."""

from dataclasses import replace
from typing import Annotated, Any

import typer
from typer import Argument, Option

import colgen
from colgen.cli.offers import PROBLEMS, offered, with_dialect, with_sizes
from colgen.cli.output import give_up, say
from colgen.cli.progress import show_progress
from colgen.core.registry import named, owner

app = typer.Typer(
    help="Crew pairings, airline rosters, technician routes and teams, by local search and column generation.",
    epilog="Exit codes: 0 success, 1 a broken rule, 2 bad input or usage, 3 no complete solution, 4 a job failed.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

InstanceFile = Annotated[str, Argument(metavar="INSTANCE", help="A JSON file, a workbook or a folder of files.")]
Instances = Annotated[list[str], Argument(metavar="INSTANCE...", help="JSON files, workbooks or folders of files.")]
Seed = Annotated[int, Option(metavar="N", help="Seed of the random choices.")]
Threads = Annotated[int | None, Option(metavar="N", help="The most threads to use, shared among local workers.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Run on this Dask cluster: tcp://HOST:8786.")]
SettingsFile = Annotated[str | None, Option(metavar="FILE", help="The engine's settings, a TOML file.")]
RootOnly = Annotated[bool, Option("--root-only", help="Stop the engine after the root LP.")]
Report = Annotated[str | None, Option(metavar="FILE.html", help="Also write a page with charts.")]
Calendars = Annotated[str | None, Option(metavar="FOLDER", help="Also write an iCalendar file for each crew member.")]
Exports = Annotated[
    list[str] | None, Option("--export", metavar="FILE", help="Also write the solution in this format. Repeatable.")
]
Rules = Annotated[
    str | None, Option(metavar="R", help=f"A workbook's rules. {offered(lambda one: one.rule_sets)} Default: extended.")
]


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        say(f"colgen {version('colgen')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_show_version, help="Show the version and exit.")] = False,
) -> None:
    """Holds the options that come before a command."""


@app.command()
@with_dialect
def solve(
    instances: Instances,
    method: Annotated[str, Option(metavar="M", help=offered(lambda one: one.methods))] = "auto",
    objective: Annotated[
        str | None,
        Option(metavar="O", help=f"{offered(lambda one: one.objectives)} Default: bids if any, else quadratic."),
    ] = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="S", help="Seconds for each instance and seed. Default: 60 for auto without --iterations."),
    ] = None,
    seed: Seed = 0,
    seeds: Annotated[str | None, Option(metavar="N,N", help="Solve with each seed, and keep the best.")] = None,
    iterations: Annotated[int | None, Option(metavar="N", help="Search budget that makes a run repeatable.")] = None,
    threads: Threads = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Processes for bases, seeds and instances. Default: as many as pay.")
    ] = None,
    scheduler: Scheduler = None,
    settings: SettingsFile = None,
    root_only: RootOnly = False,
    out: Annotated[
        str | None,
        Option(metavar="PATH", help="The solution, in its name's format, or a folder. Default: NAME.solution.json."),
    ] = None,
    exports: Exports = None,
    report: Report = None,
    calendars: Calendars = None,
    start: Annotated[
        str | None,
        Option(metavar="FILE", help="A roster to repair with the fewest changes, or pairings to start from."),
    ] = None,
    lock: Annotated[
        list[str] | None, Option(metavar="ID,ID", help="Crew or pairings whose assignments in --start must stay.")
    ] = None,
    rules: Rules = None,
    **dialect_options: str | None,
) -> None:
    """Build a roster or a plan for each instance.

    The time limit and Ctrl-C both write the best one found so far.
    """
    try:
        from colgen.cli.destination import Extras
        from colgen.cli.solving import refuse_single, run_solve, run_solve_many

        dialect = colgen.Dialect(**dialect_options)
        options: dict[str, Any] = {
            **{"method": method, "objective": objective, "time_limit": time_limit, "seed": seed},
            **{"iterations": iterations, "threads": threads, "settings": _settings(settings, root_only)},
            **{"seeds": None if seeds is None else _seed_list(seeds), "workers": workers, "scheduler": scheduler},
        }
        if len(instances) > 1:
            refuse_single(export=exports or None, report=report, calendars=calendars, start=start, lock=lock or None)
            code = run_solve_many(instances, dialect, rules, out, **options)
        else:
            extras = Extras(report, calendars, exports or ())
            code = run_solve(instances[0], dialect, rules, out, extras, start=start, lock=lock or (), **options)
    except KeyboardInterrupt:
        code = give_up("solution")
    raise typer.Exit(code)


@app.command()
@with_dialect
def compare(
    instances: Instances,
    methods: Annotated[
        str | None,
        Option(
            "--method",
            "--methods",
            metavar="M,M",
            help=f"Ratios are against the first. Defaults: {offered(lambda one: one.compared + one.best_aggregated)}",
        ),
    ] = None,
    objectives: Annotated[
        str | None, Option("--objective", "--objectives", metavar="O,O", help="One or more. Default: as for solve.")
    ] = None,
    seeds: Annotated[str, Option("--seed", "--seeds", metavar="N,N", help="One or more.")] = "0",
    time_limit: Annotated[float | None, Option(metavar="S", help="Seconds for each run.")] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Search budget; for bidlines, of the shared start.")
    ] = None,
    threads: Threads = None,
    workers: Annotated[
        int | None, Option(metavar="N", help="Runs at once. Default: 1, so that none slows another; on Dask, all.")
    ] = None,
    scheduler: Scheduler = None,
    settings: SettingsFile = None,
    root_only: RootOnly = False,
    out: Annotated[str, Option(metavar="FILE", help="Where the runs go: .json or .csv.")] = "comparison.json",
    report: Report = None,
    fresh: Annotated[bool, Option("--fresh", help="Repeat the runs that --out already holds.")] = False,
    full: Annotated[bool, Option("--full", help="Also print every run, in the tables of the thesis.")] = False,
    rules: Rules = None,
    **dialect_options: str | None,
) -> None:
    """Run several methods on equal terms.

    Each finished run is saved at once, and the same command resumes an interrupted comparison.
    """
    from colgen.cli.comparing import summarise

    dialect = colgen.Dialect(**dialect_options)
    with show_progress() as progress:
        comparison = colgen.compare(
            instances,
            methods=None if methods is None else _items(methods),
            objectives=(None,) if objectives is None else _items(objectives),
            seeds=_seed_list(seeds),
            time_limit=time_limit,
            iterations=iterations,
            threads=threads,
            settings=_settings(settings, root_only),
            workers=workers,
            scheduler=scheduler,
            out=out,
            report=report,
            resume=not fresh,
            rules=rules,
            dialect=dialect,
            progress=progress,
            with_best=True,
        )
    raise typer.Exit(summarise(comparison, out, report, full))


def _settings(path: str | None, root_only: bool) -> "colgen.Settings":
    from colgen.settings import to_settings

    return replace(to_settings(path), root_only=True) if root_only else to_settings(path)


@app.command()
@with_dialect
def check(
    instance: InstanceFile,
    solution: Annotated[str, Argument(metavar="SOLUTION", help="The roster or plan, from any tool.")],
    exports: Exports = None,
    report: Report = None,
    calendars: Calendars = None,
    rules: Rules = None,
    **dialect_options: str | None,
) -> None:
    """Check a solution against every rule, and print its figures."""
    from colgen.cli.destination import Extras
    from colgen.cli.solving import run_check

    dialect = colgen.Dialect(**dialect_options)
    raise typer.Exit(run_check(instance, solution, dialect, rules, Extras(report, calendars, exports or ())))


@app.command()
@with_sizes
def generate(
    problem: Annotated[str, Argument(metavar="PROBLEM", help=f"The kind of problem: {PROBLEMS}.")],
    out: Annotated[str, Option(metavar="PATH", help="Where the instance goes; the name sets its format.")],
    seed: Seed = 0,
    **sizes: int | None,
) -> None:
    """Write a random instance that has a complete solution."""
    from colgen.cli.destination import check_instance_destination

    check_instance_destination(named(problem, "generate"), out)
    instance = colgen.generate(problem, seed=seed, **sizes)
    colgen.write(instance, out)
    _say_written(instance, out)


@app.command()
@with_dialect
def convert(
    instance: InstanceFile,
    destination: Annotated[
        str | None, Argument(metavar="[DESTINATION]", help="A .json file, an .xlsx workbook, or a folder.")
    ] = None,
    out: Annotated[str | None, Option(metavar="DESTINATION", help="The same, as an option.")] = None,
    rules: Rules = None,
    **dialect_options: str | None,
) -> None:
    """Write an instance in another format.

    Nothing is lost. Tables have every column, so that any instance makes a template.
    """
    from colgen.cli.destination import check_instance_destination
    from colgen.io.inputs import to_instance

    targets = [target for target in (destination, out) if target is not None]
    if len(targets) != 1:
        raise colgen.InputError("convert needs one destination, as in: colgen convert month.json month.xlsx")
    problem = to_instance(instance, colgen.Dialect(**dialect_options), rules)
    check_instance_destination(owner(problem), targets[0], instance)
    _say_written(colgen.convert(problem, targets[0]), targets[0])


@app.command()
@with_dialect
def month(
    schedule: Annotated[str, Argument(metavar="SCHEDULE", help="The flights: an instance of pairings.")],
    plan: Annotated[str, Argument(metavar="PLAN", help="Its pairings, from solve or from any tool.")],
    crew: Annotated[str, Option(metavar="PATH", help="A CSV file of the crew, or a month without its pairings.")],
    out: Annotated[str, Option(metavar="PATH", help="Where the month goes; the name sets its format.")],
    **dialect_options: str | None,
) -> None:
    """Turn pairings and a crew list into a month to roster."""
    from colgen.cli.destination import check_month_destination
    from colgen.cli.summary import staffing

    check_month_destination(out, schedule, plan, crew)
    instance = colgen.month(schedule, plan, crew, dialect=colgen.Dialect(**dialect_options))
    colgen.write(instance, out)
    say(*staffing(instance))
    _say_written(instance, out)


def _say_written(instance: Any, out: str) -> None:
    say(f"Wrote {owner(instance).size(instance)} to {out}")


@app.command()
def schema(problem: Annotated[str, Argument(metavar="[PROBLEM]", help=f"One of {PROBLEMS}.")] = "bidlines") -> None:
    """Print the JSON Schema of an instance."""
    import json

    model = named(problem, "schema").file_model()
    document = {"$schema": "https://json-schema.org/draft/2020-12/schema", **model.model_json_schema()}
    say(*json.dumps(document, indent=2).splitlines())


def _items(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _seed_list(text: str) -> list[int]:
    try:
        return [int(item) for item in _items(text)]
    except ValueError:
        raise colgen.InputError(f"--seeds takes whole numbers separated by commas, not {text!r}") from None
