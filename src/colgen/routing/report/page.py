"""A plan of routes as an HTML page."""

from collections.abc import Sequence
from typing import NamedTuple

from colgen.core.results import Result
from colgen.core.wording import amount, count
from colgen.io.decoding import StrPath
from colgen.reporting.pages import write_page
from colgen.routing.check.legality import breaches, hours, opening_hours
from colgen.routing.check.reasons.diagnosis import TITLES, Cause, Reason, explain
from colgen.routing.check.tours import Tour, lay_out
from colgen.routing.check.verdict import check
from colgen.routing.model import Instance
from colgen.routing.report import map_projection, summary, timeline
from colgen.routing.solution import Plan


class _Row(NamedTuple):
    tour: Tour
    colour: int
    bars: list[timeline.Bar]
    details: str
    broken: bool


def write_report(instance: Instance, plan: Plan, path: StrPath, result: Result | None = None) -> None:
    """The plan may be partial or illegal. `result` adds the run and its proofs."""
    verdict, tours = check(instance, plan), lay_out(instance, plan)
    colours = {technician.id: k for k, technician in enumerate(instance.technicians)}
    rows = [_row(instance, tour, colours[tour.technician.id]) for tour in tours]
    facts = [row for row in summary.rows(instance, plan, verdict) if row[0] not in ("Missing", "Undone")]
    if result is not None:
        facts.append(("Run", f"{result.method}, {result.seconds:.1f} s, {result.stopped}"))
    write_page(
        path,
        __package__,
        "routes.html",
        instance=instance,
        verdict=verdict,
        headline=summary.headline(verdict),
        size=summary.size(instance),
        facts=facts,
        impossible=() if result is None else result.impossible,
        projection=map_projection.draw(instance),
        axis=timeline.axis(tours),
        days=sorted({tour.shift.day for tour in tours}),
        rows=rows,
        styles={bar.style for row in rows for bar in row.bars},
        groups=_by_cause(explain(instance, plan)),
        amount=amount,
        needs=timeline.needs,
        opening_hours=opening_hours,
    )


def _row(instance: Instance, tour: Tour, colour: int) -> _Row:
    shift, technician, faults = tour.shift, tour.technician, list(breaches(instance.rules, tour))
    skills = [f"Level {technician.level}", *(f"{skill} {level}" for skill, level in technician.skills.items())]
    details = [
        tour.name,
        f"{hours(shift.start, shift.end)}, from {shift.start_place} to {shift.last_place}",
        ", ".join(skills),
        f"{count(len(tour.visits), 'task')}, {count(tour.work, 'minute')} of work and {tour.travel:,} of travel",
        *["On call the night before"] * shift.on_call_before,
        *(f"Broken: {fault}" for fault in faults[:5]),
    ]
    return _Row(tour, colour, list(timeline.bars(tour)), "\n".join(details), bool(faults))


def _by_cause(reasons: Sequence[Reason]) -> list[tuple[str, list[Reason]]]:
    """Groups the reasons, the causes that a planner can act on first. Compulsory tasks lead within each group."""
    ordered = sorted(reasons, key=lambda reason: not reason.task.compulsory)
    groups = ((TITLES[cause], [reason for reason in ordered if reason.cause == cause]) for cause in reversed(Cause))
    return [(title, own) for title, own in groups if own]
