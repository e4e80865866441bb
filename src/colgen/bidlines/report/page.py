"""A roster as an HTML page."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from colgen.bidlines.check.legality import measure_roster
from colgen.bidlines.check.shortage import explain, open_pairings
from colgen.bidlines.check.verdict import Verdict, check, open_seats
from colgen.bidlines.model import Instance
from colgen.bidlines.report import summary
from colgen.bidlines.report.timeline import CrewRow, crew_rows, moment, open_lanes
from colgen.bidlines.solution import Roster
from colgen.core.application import Row
from colgen.core.results import Result
from colgen.io.decoding import StrPath
from colgen.reporting.histograms import Bin, histogram
from colgen.reporting.pages import write_page


def write_report(instance: Instance, roster: Roster, path: StrPath, result: Result | None = None) -> None:
    """The roster may be partial or illegal. `result` adds the run, its proofs and a repair's changes."""
    verdict, lines = check(instance, roster), measure_roster(instance, roster)
    empty, changes = open_seats(instance, lines), (result and result.changes) or ()
    rows = list(crew_rows(instance, lines, changes))
    unfilled = [(pairing, empty[pairing.id]) for pairing in open_pairings(instance, empty)]
    lanes = open_lanes(instance.horizon, unfilled)
    bars = [bar for row in rows for lane in (*row.lanes, row.day_bids) for bar in lane]
    write_page(
        path,
        __package__,
        "roster.html",
        instance=instance,
        verdict=verdict,
        headline=summary.headline(verdict),
        facts=list(_facts(roster, verdict, result)),
        days=[instance.horizon.start + timedelta(days=day) for day in range(instance.horizon.days)],
        rows=rows,
        open_lanes=lanes,
        styles={style for bar in bars for style in bar.style.split()} | ({"open"} if lanes else set()),
        histograms=_histograms(rows, verdict),
        open_pairings=unfilled,
        shortage=explain(instance, roster),
        impossible=() if result is None else result.impossible,
        changes=[summary.moved(change) for change in changes],
        moment=moment,
    )


def _facts(roster: Roster, verdict: Verdict, result: Result | None) -> Iterator[Row]:
    yield "Coverage", summary.coverage(verdict)
    yield "Inequity", f"{verdict.inequity:.6f} (0 when all lines are equal)"
    if verdict.bids:
        yield "Bids", summary.granted(verdict)
    yield from summary.reported_rows(roster, verdict)
    if result is not None:
        if result.changes is not None:
            yield "Changes", summary.repair(result.changes)
        yield "Run", f"{result.method}, {result.seconds:.1f} s, {result.stopped}"


def _histograms(rows: Sequence[CrewRow], verdict: Verdict) -> list[tuple[str, str, list[Bin]]]:
    """Each with its title and a note."""
    found = [
        ("Credits", summary.spread(verdict.credits, 2), histogram([row.line.credits for row in rows])),
        ("Days off", summary.spread(verdict.days_off, 3), histogram([row.line.days_off for row in rows])),
    ]
    if verdict.bids:
        found.append(("Points", summary.granted(verdict), histogram([row.points for row in rows])))
    return found
