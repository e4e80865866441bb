"""What the compare command prints."""

from textwrap import wrap

from colgen.cli.output import Exit, complain, say, warn
from colgen.comparison.records import Comparison
from colgen.comparison.summary import summary
from colgen.comparison.tables import Table, tables

_WIDTH = 100


def summarise(comparison: Comparison, out: str, report: str | None, full: bool) -> Exit:
    """Prints the tables, where they were written and what went wrong."""
    if comparison.runs:
        shown = [*(tables(comparison.runs) if full else ()), *summary(comparison.runs)]
        say(*(line for table in shown for line in table_lines(table)))
    say(f"Written to {' and '.join(filter(None, (out, report)))}")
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
    return [*wrap(table.title, _WIDTH), *body, *wrap(table.note, _WIDTH), ""]
