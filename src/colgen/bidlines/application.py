"""Bidlines, as the commands and the public functions see them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING, ClassVar

from colgen.core.application import Application, Listener, Row
from colgen.errors import InputError

if TYPE_CHECKING:
    from colgen.bidlines.check.verdict import Verdict
    from colgen.bidlines.model import Instance
    from colgen.bidlines.solution import Roster, Solution
    from colgen.bidlines.solve.start import Start
    from colgen.core.options import Options
    from colgen.core.results import Result
    from colgen.io.decoding import StrPath
    from colgen.io.sources import Document, Source
    from colgen.io.tables.book import Book
    from colgen.io.tables.dialect import Dialect
    from colgen.parallel.lanes import Split

METHODS = ("auto", "tabu", "cg", "dca", "mpdca", "bdca")
OBJECTIVES = ("quadratic", "step", "truncated", "bids")


class Bidlines(Application["Instance", "Roster", "Verdict"]):
    problem = "bidlines"
    keys = frozenset({"horizon", "pairings", "crew", "lines"})
    methods = METHODS
    compared = ("cg", "mpdca")
    sizes: ClassVar = {"pairings": "How many pairings"}
    objectives = OBJECTIVES
    features = frozenset({"start", "lock", "calendars"})
    shares_start = True
    subject = "Month"
    noun = "roster"
    shortfall = "some pairings are uncovered"

    def model(self) -> type[Instance]:
        from colgen.bidlines.model import Instance

        return Instance

    def recognises(self, book: Book) -> bool:
        from colgen.bidlines.io.sheets.layouts import PAIRINGS

        return book.find(PAIRINGS) is not None

    def parse(self, source: Document | Book, dialect: Dialect, rules: str | None, *, solvable: bool) -> Instance:
        from colgen.bidlines.io.files import parse_instance, parse_solvable

        return (parse_solvable if solvable else parse_instance)(source, dialect)

    def read_solution(self, source: Source, instance: Instance, dialect: Dialect) -> Roster:
        from colgen.bidlines.io.files import parse_roster
        from colgen.io.sources import open_source

        return parse_roster(open_source(source, "solution", dialect.encoding), instance)

    def instance_format(self, path: StrPath) -> str:
        from colgen.bidlines.io.files import instance_format

        return instance_format(path)

    def solution_format(self, path: StrPath, instance: Instance) -> str:
        from colgen.bidlines.io.files import roster_format

        return roster_format(path)

    def folder_files(self, folder: str) -> Iterable[str]:
        from colgen.bidlines.io.sheets.layouts import INSTANCE
        from colgen.io.sources import table_files

        return table_files(folder, INSTANCE)

    def write_instance(self, instance: Instance, path: StrPath) -> None:
        from colgen.bidlines.io.files import write_instance

        write_instance(instance, path)

    def write_solution(self, solution: Roster, path: StrPath, instance: Instance | None, result: Result | None) -> None:
        from colgen.bidlines.io.files import write_roster

        write_roster(solution, path, instance, None if result is None else result.changes)

    def write_report(self, instance: Instance, solution: Roster, path: StrPath, result: Result | None) -> None:
        from colgen.bidlines.report.page import write_report

        write_report(instance, solution, path, result)

    def calendars(self, instance: Instance, solution: Roster) -> Mapping[str, bytes]:
        from colgen.bidlines.io.calendars import calendars

        return calendars(instance, solution)

    def generate(self, seed: int, sizes: Mapping[str, int]) -> Instance:
        from colgen.bidlines.generate import generate

        if "pairings" not in sizes:
            raise InputError("generate bidlines needs --pairings")
        return generate(sizes["pairings"], seed)

    def check(self, instance: Instance, solution: Roster) -> Verdict:
        from colgen.bidlines.check.verdict import check

        return check(instance, solution)

    def solve(self, instance: Instance, options: Options, progress: Listener | None) -> Result:
        return self.split(instance, options).run_here(options.cores, progress)

    def split(self, instance: Instance, options: Options) -> Split[Result]:
        from colgen.bidlines.solve.solving import split_month

        return split_month(instance, options)

    def split_repair(
        self, instance: Instance, start: Roster, lock: Sequence[str], options: Options, progress: Listener | None
    ) -> Split[Result]:
        from colgen.bidlines.solve.solving import split_month

        return split_month(instance, options, progress, roster=start, lock=lock)

    def lacking(self, verdict: Verdict) -> float:
        return verdict.uncovered_credits

    def with_best_bound(self, instance: Instance, best: Solution, solutions: Sequence[Solution]) -> Roster:
        """A bound on equity holds only for its own targets. One on points, or on uncovered credits, always holds."""
        if best.status == "partial":
            return best.model_copy(update={"uncovered_bound": max(one.uncovered_bound or 0.0 for one in solutions)})
        targets = best.objective.targets, best.objective.bases
        alike = [
            one for one in solutions if _in_points(best) or (one.objective.targets, one.objective.bases) == targets
        ]
        return super().with_best_bound(instance, best, alike)

    def lockable(self, instance: Instance) -> Collection[str]:
        crew, pairings = [member.id for member in instance.crew], [pairing.id for pairing in instance.pairings]
        return {*crew, *pairings, *(f"crew:{name}" for name in crew), *(f"pairing:{name}" for name in pairings)}

    def size(self, instance: Instance) -> str:
        return f"{len(instance.pairings):,} pairings, {len(instance.crew):,} crew, {instance.horizon.days} days"

    def headline(self, verdict: Verdict) -> str:
        from colgen.bidlines.report.summary_text import headline

        return headline(verdict)

    def rows(self, instance: Instance, solution: Roster, verdict: Verdict, result: Result | None) -> Iterable[Row]:
        from colgen.bidlines.report.summary import figures, solved

        return figures(verdict) if result is None else solved(instance, solution, verdict, result.changes)

    def proven(self, solution: Roster) -> str:
        return "proven best" if _in_points(solution) else "proven best for its targets"

    def lp_text(self, value: float, result: Result) -> str:
        return f"{-value:,.1f} points" if _in_points(result.solution) else f"{value:.6f}"

    def default_objective(self, instance: Instance) -> str:
        return default_objective(instance)

    def measures(self, instance: Instance, verdict: Verdict | None) -> Mapping[str, float]:
        names = () if verdict is None else product(("credits", "days_off"), ("min", "max", "sd"))
        spreads = {f"{what}_{figure}": getattr(getattr(verdict, what), figure) for what, figure in names}
        return {"pairings": len(instance.pairings), **spreads}

    def common_start(self, instance: Instance, options: Options, progress: Listener) -> Start:
        from colgen.bidlines.solve.start import make_start

        return make_start(instance, options.seed, options.iterations, options.time_limit, progress)

    def solve_from(self, instance: Instance, start: Start, options: Options, progress: Listener) -> Result:
        """The budget of iterations went to the start."""
        from colgen.bidlines.solve.solving import split_month

        return split_month(instance, replace(options, iterations=None), start=start).run_here(options.cores, progress)

    def reports_value(self, stage: str) -> bool:
        return stage == "local search"


def default_objective(instance: Instance) -> str:
    wishes = (member.bids for member in instance.crew)
    return "bids" if any(bids and (bids.pairings or bids.days_off) for bids in wishes) else "quadratic"


def _in_points(roster: Roster | None) -> bool:
    return roster is not None and roster.objective is not None and roster.objective.name == "bids"
