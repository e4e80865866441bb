"""The commands and their options. Each imports what it needs when it runs, which keeps --help quick."""

from typing import Annotated

import typer
from typer import Argument, Option

import colgen
from colgen.cli.output import Exit, say, warn

app = typer.Typer(
    help="Fair airline rosters by local search and column generation.",
    epilog="Exit codes: 0 success, 1 a broken rule, 2 bad input or usage, 3 no complete solution.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

InstanceFile = Annotated[str, Argument(metavar="INSTANCE", help="The instance, a JSON file.")]
Seed = Annotated[int, Option(metavar="N", help="Seed of the random choices.")]
Threads = Annotated[int | None, Option(metavar="N", help="The most threads to use.")]
SettingsFile = Annotated[str | None, Option(metavar="FILE", help="The engine's settings, a TOML file.")]
RootOnly = Annotated[bool, Option("--root-only", help="Stop the engine after the root LP.")]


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
def solve(
    instance: InstanceFile,
    method: Annotated[str, Option(metavar="M", help="auto, tabu, cg, dca, mpdca or bdca.")] = "auto",
    objective: Annotated[str | None, Option(metavar="O", help="quadratic (default), step or truncated.")] = None,
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Seconds. Default: 60 for auto without --iterations, else none.")
    ] = None,
    seed: Seed = 0,
    iterations: Annotated[int | None, Option(metavar="N", help="Search budget that makes a run repeatable.")] = None,
    threads: Threads = None,
    settings: SettingsFile = None,
    root_only: RootOnly = False,
    out: Annotated[
        str | None, Option(metavar="FILE", help="Where the roster goes. Default: NAME.solution.json, here.")
    ] = None,
) -> None:
    """Build a legal, fair roster.

    The time limit and Ctrl-C both write the best roster found so far.
    """
    try:
        from colgen.cli.solving import run_solve

        code = run_solve(
            instance,
            out,
            lambda month, progress: colgen.solve(
                month,
                method=method,
                objective=objective,
                time_limit=time_limit,
                seed=seed,
                iterations=iterations,
                threads=threads,
                settings=_settings(settings, root_only),
                progress=progress,
            ),
        )
    except KeyboardInterrupt:
        warn("Interrupted before a roster was found. Nothing was written.")
        code = Exit.INCOMPLETE
    raise typer.Exit(code)


@app.command()
def compare(
    instances: Annotated[list[str], Argument(metavar="INSTANCE...", help="The instances, JSON files.")],
    methods: Annotated[str, Option(metavar="M,M", help="Ratios are against the first.")] = "cg,mpdca",
    objectives: Annotated[str, Option("--objective", "--objectives", metavar="O,O", help="One or more.")] = "quadratic",
    seeds: Annotated[str, Option("--seed", "--seeds", metavar="N,N", help="One or more.")] = "0",
    time_limit: Annotated[float | None, Option(metavar="S", help="Seconds for each run.")] = None,
    iterations: Annotated[int | None, Option(metavar="N", help="Budget of the shared tabu start.")] = None,
    threads: Threads = None,
    settings: SettingsFile = None,
    root_only: RootOnly = False,
    out: Annotated[str, Option(metavar="FILE", help="Where the runs go: .json or .csv.")] = "comparison.json",
    report: Annotated[str | None, Option(metavar="FILE.html", help="Also write a page with charts.")] = None,
    fresh: Annotated[bool, Option("--fresh", help="Repeat the runs that --out already holds.")] = False,
) -> None:
    """Run several methods on equal terms.

    Each finished run is saved at once, and the same command resumes an interrupted comparison.
    """
    from colgen.cli.comparing import run_compare

    code = run_compare(
        *(instances, methods, objectives, seeds, out),
        time_limit=time_limit,
        iterations=iterations,
        threads=threads,
        settings=_settings(settings, root_only),
        report=report,
        resume=not fresh,
    )
    raise typer.Exit(code)


def _settings(path: str | None, root_only: bool) -> "colgen.Settings":
    from dataclasses import replace

    from colgen.settings import to_settings

    return replace(to_settings(path), root_only=True) if root_only else to_settings(path)


@app.command()
def check(
    instance: InstanceFile,
    solution: Annotated[str, Argument(metavar="SOLUTION", help="The roster, a JSON file from any tool.")],
) -> None:
    """Check a roster against every rule, and print its figures."""
    from colgen.cli.summary import check_summary

    verdict = colgen.check(instance, solution)
    say(*check_summary(verdict))
    raise typer.Exit(Exit.OK if verdict.legal else Exit.BROKEN_RULE)


@app.command()
def generate(
    problem: Annotated[str, Argument(metavar="PROBLEM", help="The kind of problem: bidlines.")],
    pairings: Annotated[int, Option(metavar="N", help="How many pairings.")],
    out: Annotated[str, Option(metavar="FILE", help="Where the instance goes.")],
    seed: Seed = 0,
) -> None:
    """Write a random instance that has a complete roster."""
    from colgen.cli.destination import check_destination

    check_destination(out)
    instance = colgen.generate(problem, pairings=pairings, seed=seed)
    colgen.write(instance, out)
    say(f"Wrote {len(instance.pairings):,} pairings and {len(instance.crew):,} crew to {out}")
