"""A comparison as an HTML page."""

from collections.abc import Sequence
from typing import Any

from colgen.comparison.measures import by_case
from colgen.comparison.records import Record
from colgen.comparison.summary import summary
from colgen.comparison.tables import tables
from colgen.core.registry import named
from colgen.io.decoding import StrPath
from colgen.reporting.charts import Series, line_chart
from colgen.reporting.pages import write_page


def write_report(records: Sequence[Record], path: StrPath) -> None:
    colours = {method: f"colour{k}" for k, method in enumerate(dict.fromkeys(record.method for record in records))}
    panels = [_panel(runs, colours) for runs in by_case(records)]
    content = {"summary": summary(records), "panels": panels, "tables": tables(records), "colours": colours}
    write_page(path, __package__, "comparison.html", **content)


def _panel(runs: list[Record], colours: dict[str, str]) -> dict[str, Any]:
    noun = named(runs[0].problem, runs[0].instance).noun

    def series(figure: str, name: str) -> list[Series]:
        return [
            Series(
                f"{run.method}: {name}",
                colours[run.method],
                [(t, v) for t, v in zip(run.trace.seconds, getattr(run.trace, figure), strict=False) if v is not None],
            )
            for run in runs
        ]

    lps, rows = series("lp_value", "LP value"), series("rows", "master rows")
    best = [
        Series(f"{run.method}: best {noun}", colours[run.method], [*run.curve, (run.seconds, run.curve[-1][1])])
        for run in runs
        if run.curve
    ]
    return {
        "runs": runs,
        "noun": noun,
        "longest": max(max(run.seconds for run in runs), 1e-9),
        "best": line_chart(best),
        "lp": line_chart(lps),
        "rows": line_chart(rows, from_zero=True),
    }
