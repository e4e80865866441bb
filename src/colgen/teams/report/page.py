"""A plan of teams as an HTML page."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from colgen.core.results import Result
from colgen.core.wording import amount
from colgen.io.decoding import StrPath
from colgen.reporting.pages import write_page
from colgen.teams.check.verdict import check
from colgen.teams.model import DAY, WEIGHTS, Instance
from colgen.teams.report import summary
from colgen.teams.report.timeline import Sheet, lay_out, needs
from colgen.teams.solution import Plan


class _Profile(NamedTuple):
    """Head counts over the sheets' days laid end to end, as SVG paths that rise from y = 0."""

    width: int
    height: int
    present: str
    layers: list[str]  # those at work on priority 1, on 1 or 2, and so on


def write_report(instance: Instance, plan: Plan, path: StrPath, result: Result | None = None) -> None:
    """The plan may be illegal. `result` adds the run."""
    verdict = check(instance, plan)
    sheets, bought = lay_out(instance, plan, verdict.ends), set(verdict.outsourced)
    outsourced = [each for each in instance.interventions if each.id in bought]
    run = [] if result is None else [("Run", f"{result.method}, {result.seconds:.1f} s, {result.stopped}")]
    write_page(
        path,
        __package__,
        "teams.html",
        instance=instance,
        verdict=verdict,
        bound=plan.bound,
        headline=summary.headline(verdict),
        size=summary.size(instance),
        facts=[*summary.rows(instance, plan, verdict), *run],
        sheets=sheets,
        profile=_profile(sheets, len(instance.technicians)),
        marks=[(label, (k + share) / len(sheets)) for k, own in enumerate(sheets) for label, share in own.marks],
        outsourced=sorted(outsourced, key=lambda each: (each.priority, each.id)),
        day_length=DAY,
        weights=WEIGHTS,
        amount=amount,
        needs=needs,
        percent=_percent,
    )


def _profile(sheets: Sequence[Sheet], technicians: int) -> _Profile:
    present = [(k * DAY, DAY, technicians - len(sheet.off)) for k, sheet in enumerate(sheets)]
    work = [
        (bar.intervention.priority, (k * DAY + bar.left, bar.intervention.duration, len(row.members)))
        for k, sheet in enumerate(sheets)
        for row in sheet.rows
        for bar in row.bars
    ]
    layers = [_outline([span for priority, span in work if priority <= rank]) for rank in (1, 2, 3, 4)]
    return _Profile(len(sheets) * DAY, max(1, technicians), _outline(present), layers)


def _outline(spans: Sequence[tuple[int, int, int]]) -> str:
    """An SVG path around the sum of spans, each a start, a length and a height."""
    steps = Counter[int]()
    for start, length, height in spans:
        steps[start] += height
        steps[start + length] -= height
    return "M0 0" + "".join(f"H{time}v{-step}" for time, step in sorted(steps.items()) if step) + "z"


def _percent(part: float, whole: float) -> str:
    return f"{part / whole:.3%}"
