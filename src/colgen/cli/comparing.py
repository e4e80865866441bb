"""The course of the compare command."""

from typing import Any

import colgen
from colgen.cli.lists import items, seed_list
from colgen.cli.output import Exit, complain, say, warn
from colgen.cli.progress import show_progress
from colgen.comparison.tables import Table, tables


def run_compare(
    instances: list[str], methods: str | None, objectives: str | None, seeds: str, out: str, **options: Any
) -> Exit:
    with show_progress() as progress:
        comparison = colgen.compare(
            instances,
            methods=None if methods is None else items(methods),
            objectives=(None,) if objectives is None else items(objectives),
            seeds=seed_list(seeds),
            out=out,
            progress=progress,
            **options,
        )
    if comparison.runs:
        say(*(line for table in tables(comparison.runs) for line in table_lines(table)))
    say(f"Written to {' and '.join(filter(None, (out, options['report'])))}")
    if comparison.reused:
        warn(f"{comparison.reused} of the runs were read from an earlier comparison; --fresh runs them again.")
    complain(*comparison.failures)
    if comparison.interrupted:
        warn("Interrupted. The finished runs are saved, and the same command resumes after them.")
        return Exit.INTERRUPTED
    if comparison.failures:
        warn("The other runs are saved, and the same command tries the failed ones again.")
        return Exit.JOB_FAILED
    return Exit.OK if all(run.status in ("optimal", "feasible") for run in comparison.runs) else Exit.INCOMPLETE


def table_lines(table: Table) -> list[str]:
    """Headings are broken over two lines, to keep the table narrow."""
    halves = [name.rpartition(" ") for name in table.header]
    rows = [[half[0] for half in halves], [half[2] for half in halves], *table.rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    formats = [f"{'<' if k < table.labels else '>'}{width}" for k, width in enumerate(widths)]
    body = ["  ".join(map(format, row, formats)).rstrip() for row in rows]
    return [table.title, *body, *([table.note] if table.note else []), ""]
