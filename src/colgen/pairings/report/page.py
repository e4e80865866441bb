"""A plan of pairings as an HTML page."""

from colgen.core.results import Result
from colgen.core.wording import amount
from colgen.io.decoding import StrPath
from colgen.pairings.check.reasons import Cause, Reason, explain
from colgen.pairings.check.verdict import check, flights_of
from colgen.pairings.clock import clock_text
from colgen.pairings.model import Instance
from colgen.pairings.report import summary
from colgen.pairings.report.timeline import axis_of, moment, pairing_rows
from colgen.pairings.solution import Flight, Plan
from colgen.reporting.histograms import histogram
from colgen.reporting.pages import write_page

PAGE_ROWS = 200  # A table shows so many at first: a browser takes many seconds to lay out 10,000.
_PARTS = {
    "flying": "Flown minutes",
    "riding": "Half of the ridden minutes",
    "guarantee": "Added by the duty guarantee",
    "away": "Added by the time away",
    "deadheads": "Charges for deadheads",
    "layovers": "Charges for layovers",
    "uncovered": "Charges for uncovered legs",
}


def write_report(instance: Instance, plan: Plan, path: StrPath, result: Result | None = None) -> None:
    """The plan may be partial or illegal. `result` adds the run and its proofs."""
    verdict, rows = check(instance, plan), list(pairing_rows(instance, plan))
    groups: dict[Cause, list[tuple[Flight, Reason]]] = {cause: [] for cause in Cause}
    for flight, reason in zip(flights_of(instance, verdict.uncovered), explain(instance, plan, verdict), strict=True):
        groups[reason.cause].append((flight, reason))
    run = [] if result is None else [("Run", f"{result.method}, {result.seconds:.1f} s, {result.stopped}")]
    write_page(
        path,
        __package__,
        "pairings.html",
        instance=instance,
        verdict=verdict,
        headline=summary.headline(verdict),
        size=summary.size(instance),
        facts=[*summary.figures(instance, plan, verdict, result), *run],
        impossible=() if result is None else result.impossible,
        cost_parts=[(name, _PARTS[name], part) for name, part in verdict.parts._asdict().items()],
        by_duties=histogram([len(row.lanes) for row in rows]) if rows else None,
        rows=rows,
        axis=axis_of(rows),
        groups=[(cause.value, own) for cause, own in groups.items() if own],
        page_rows=PAGE_ROWS,
        amount=amount,
        clock_text=clock_text,
        moment=moment,
    )
