"""A comparison as tables, for bidlines with the columns of tables 5.2 to 5.8 of Nantel's thesis."""

from collections.abc import Sequence
from typing import NamedTuple

from colgen.comparison.measures import by_case
from colgen.comparison.records import Record, Spreads

_CASE = ("Instance", "Objective", "Seed", "Method")
_RATIOS = "A ratio is this method's figure over the first one's. The root LP is no bound unless pricing was exact."
_SPREADS = ("Min credits", "Max credits", "Credits sd", "Min off", "Max off", "Days off sd")


class Table(NamedTuple):
    title: str
    header: tuple[str, ...]
    rows: list[tuple[str, ...]]
    labels: int  # how many leading columns hold names rather than figures
    note: str = ""


def _with_first(records: Sequence[Record]) -> list[tuple[Record, Record]]:
    """Pairs the run of the first method, which ratios are against, with each run of its case."""
    return [(runs[0], run) for runs in by_case(records) for run in runs]


def tables(records: Sequence[Record]) -> list[Table]:
    """Each problem has its own table of quality."""
    problems: dict[str, list[Record]] = {}
    for run in records:
        problems.setdefault(run.problem, []).append(run)
    quality = [(_fairness if runs[0].pairings is not None else _quality)(runs) for runs in problems.values()]
    if len(quality) > 1:
        quality = [table._replace(title=f"Quality: {name}") for name, table in zip(problems, quality, strict=True)]
    return [table for table in (_starts(records), _work(records), *quality) if table.rows]


def _starts(records: Sequence[Record]) -> Table:
    header = ("Instance", "Seed", "Pairings", "Legal at iter.", "Legal at s", "Best iter.", "Iterations", "Seconds")
    rows = {}
    for record in records:
        if (start := record.start) is None:
            continue
        rows[record.instance, record.seed] = (
            *(record.instance, str(record.seed), _text(record.pairings)),
            *(_text(start.first_legal_iteration), _text(start.first_legal_seconds, 2)),
            *(_text(start.best_iteration), _text(start.iterations), _text(start.seconds, 2)),
            _text(start.iterations / start.seconds if start.seconds else None),
            *(_text(start.first_legal_credits_sd, 1), _text(start.first_legal_days_off_sd, 3), *_spreads(start)),
        )
    first = ("Iter./s", "First credits sd", "First days off sd")
    return Table("Tabu start", (*header, *first, *_SPREADS), list(rows.values()), 1)


def _work(records: Sequence[Record]) -> Table:
    figures = ("Total s", "Master s", "Pricing s", "Subproblems", "Nodes", "Fractional", "Iterations")
    rows = [
        (
            *_names(run),
            *(_text(run.seconds, 2) + "*" * run.capped, _text(run.master_seconds, 2), _text(run.pricing_seconds, 2)),
            *map(_text, (run.subproblems, run.nodes, None if run.root_value is None else run.root_fractional)),
            _text(run.iterations),
            *(_speed_up(first, run, part) for part in ("seconds", "master_seconds", "pricing_seconds")),
        )
        for first, run in _with_first(records)
    ]
    note = "Total includes the tabu start. " * any(run.start for run in records)
    note += "A speed-up is the first method's time over this one's, whatever values they end with."
    note += " * Capped by the time limit, which leaves no speed-up." * any(run.capped for run in records)
    header = (*_CASE, *figures, "Total speed-up", "in master", "in pricing")
    return Table("Work", header, rows, 4, note + workers_note(records))


def _speed_up(first: Record, run: Record, part: str) -> str:
    return "-" if first.capped or run.capped else _ratio(getattr(first, part), getattr(run, part), 1)


def workers_note(records: Sequence[Record]) -> str:
    workers = max((run.workers for run in records), default=1)
    return f" Up to {workers} runs went at once, which may have slowed each." * (workers > 1)


def _quality(records: Sequence[Record]) -> Table:
    own = list(dict.fromkeys(name for run in records for name in run.figures))
    rows = [
        (
            *(*_names(run), run.status, *(_amount(run.figures.get(name)) for name in own)),
            *(_amount(run.root_value), _amount(run.value), _amount(run.bound), _gap(run)),
            _ratio(run.value, first.value, 3),
        )
        for first, run in _with_first(records)
    ]
    headings = [name.replace("_", " ").capitalize() for name in own]
    figures = (*headings, "Root LP", "Value", "Bound", "Gap", "Value ratio")
    senses = {run.objective: "higher" if run.maximised else "lower" for run in records}
    note = "".join(f'Under the objective "{name}", {sense} is better. ' for name, sense in senses.items())
    return Table("Quality", (*_CASE, "Status", *figures), rows, 5, note + _RATIOS)


def _fairness(records: Sequence[Record]) -> Table:
    rows = [
        (
            *(*_names(run), run.status, *_spreads(run)),
            *(_text(run.root_value, 6), _text(run.value, 6), _text(run.bound, 6)),
            _ratio(run.value, first.value, 3),
            _ratio(run.credits_sd, first.credits_sd, 3),
            _ratio(run.days_off_sd, first.days_off_sd, 3),
        )
        for first, run in _with_first(records)
    ]
    figures = (*_SPREADS, "Root LP", "Value", "Bound", "Value ratio", "Credits ratio", "Days ratio")
    return Table("Quality", (*_CASE, "Status", *figures), rows, 5, _RATIOS)


def _names(run: Record) -> tuple[str, ...]:
    return run.instance, run.objective, str(run.seed), run.method


def _spreads(run: Spreads) -> tuple[str, ...]:
    credits = _text(run.credits_min), _text(run.credits_max), _text(run.credits_sd, 1)
    return *credits, _text(run.days_off_min), _text(run.days_off_max), _text(run.days_off_sd, 3)


def _text(value: float | None, decimals: int = 0) -> str:
    return "-" if value is None else f"{value:,.{decimals}f}"


def _amount(value: float | None) -> str:
    return _text(value, 2).removesuffix(".00")


def gap(run: Record) -> float | None:
    if run.value is None or run.bound is None or (run.bound and not run.value):
        return None
    return abs(run.bound - run.value) / abs(run.value or 1)


def _gap(run: Record) -> str:
    return "-" if (share := gap(run)) is None else f"{share:.2%}"


def _ratio(value: float | None, base: float | None, decimals: int) -> str:
    return _text(value / base if value is not None and base else None, decimals)
