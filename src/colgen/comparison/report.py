"""A comparison as an HTML page."""

from collections.abc import Sequence
from typing import Any

from colgen.comparison.records import Record
from colgen.comparison.tables import by_case, tables
from colgen.core.registry import named
from colgen.io.decoding import StrPath
from colgen.reporting.charts import Series, line_chart
from colgen.reporting.pages import write_page


def write_report(records: Sequence[Record], path: StrPath) -> None:
    colours = {method: f"colour{k}" for k, method in enumerate(dict.fromkeys(record.method for record in records))}
    panels = [_panel(runs, colours) for runs in by_case(records)]
    write_page(path, __package__, "comparison.html", tables=tables(records), panels=panels, colours=colours)


def _panel(runs: list[Record], colours: dict[str, str]) -> dict[str, Any]:
    noun = named(runs[0].problem, runs[0].instance).noun

    def series(figure: str, name: str, style: str = "") -> list[Series]:
        return [
            Series(
                f"{run.method}: {name}",
                f"{colours[run.method]} {style}",
                [(t, v) for t, v in zip(run.trace.seconds, getattr(run.trace, figure), strict=False) if v is not None],
            )
            for run in runs
        ]

    return {
        "runs": runs,
        "noun": noun,
        "longest": max(max(run.seconds for run in runs), 1e-9),
        "convergence": line_chart(series("lp_value", "LP value") + series("best", f"best {noun}", "dashed")),
        "rows": line_chart(series("rows", "master rows"), from_zero=True),
    }
