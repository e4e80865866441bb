"""A comparison in short: for each instance and objective, a row for each method over all seeds."""

import math
from collections.abc import Callable, Sequence
from statistics import median

from colgen.comparison.measures import Measures, measures
from colgen.comparison.records import Record
from colgen.comparison.tables import Table, gap, workers_note

Figures = dict[str, float | None]
_STATUSES = ("optimal", "feasible", "partial", "none")


def summary(records: Sequence[Record]) -> list[Table]:
    """The last table's note explains them all."""
    cases: dict[tuple[str, str], dict[str, list[tuple[Record, Measures]]]] = {}
    measured = measures(records)
    for run, own in zip(records, measured, strict=True):
        cases.setdefault((run.instance, run.objective), {}).setdefault(run.method, []).append((run, own))
    tables = [_table(list(methods.values())) for methods in cases.values()]
    return [*tables[:-1], *(last._replace(note=_note(records, measured)) for last in tables[-1:])]


def _table(methods: list[list[tuple[Record, Measures]]]) -> Table:
    first, seeds, rows = methods[0][0][0], max(map(len, methods)), []
    for runs in methods:
        figures, capped = [_figures(*each) for each in runs], "*" * any(run.capped for run, _ in runs)
        status = max((run.status for run, _ in runs), key=_STATUSES.index)
        rows.append((runs[0][0].method + capped, status, *_cells(figures, median)))
        if len(runs) > 1:
            rows += [("  least", "", *_cells(figures, min)), ("  most", "", *_cells(figures, max))]
    title = f"{first.instance}, {first.objective} ({'higher' if first.maximised else 'lower'} is better)"
    title += f": medians of {seeds} seeds" if seeds > 1 else f", seed {first.seed}"
    return Table(title, ("Method", "Status", *_figures(*methods[0][0])), rows, 2)


def _figures(run: Record, own: Measures) -> Figures:
    spreads = {} if run.pairings is None else {"Credits sd": run.credits_sd, "Days sd": run.days_off_sd}
    course = {"Total s": run.seconds, "Target s": own.target_seconds, "Speed-up": own.speed_up}
    return {"Value": run.value, "Gap": gap(run), **spreads, **course, "Primal integral": own.primal_integral}


def _cells(figures: list[Figures], choose: Callable[[list[float]], float]) -> list[str]:
    """A figure that one seed lacks is left out, since the others alone would flatter the method."""
    columns = {name: [value for own in figures if (value := own[name]) is not None] for name in figures[0]}
    return [_text(name, choose(values)) if len(values) == len(figures) else "-" for name, values in columns.items()]


def _text(name: str, value: float) -> str:
    if math.isinf(value):
        return "never"
    if name == "Value":
        return f"{value:.6f}" if abs(value) < 100 else f"{value:,.2f}".removesuffix(".00")
    seconds = ",.2f" if value < 100 else ",.0f"
    return format(value, {"Gap": ".2%", "Credits sd": ".1f", "Days sd": ".3f", "Speed-up": ",.1f"}.get(name, seconds))


def _note(records: Sequence[Record], measured: Sequence[Measures]) -> str:
    note = "Target: when a run first had the value with which the first method ends. The speed-up is in that time."
    note += " The primal integral sums the gap to the best run's value over time; lower is better."
    note += " Times include the tabu start." * any(run.start for run in records)
    note += " * Capped by the time limit, which leaves no speed-up." * any(run.capped for run in records)
    if any(own.target_seconds is None for own in measured):
        note += " There is no target where the first method finds no solution of its own."
    note += "".join(f" Terms: {terms}." for terms in dict.fromkeys(run.terms for run in records) if terms)
    if len({run.improvements is None for run in records}) > 1:
        note += " Some runs were made by an earlier release, whose speed differs."
    return note + workers_note(records)
