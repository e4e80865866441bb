"""Technician routing, as the commands and the public functions see it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, ClassVar

from colgen.core.application import Application, Listener, Row

if TYPE_CHECKING:
    from colgen.core.options import Options
    from colgen.core.results import Result
    from colgen.io.decoding import StrPath
    from colgen.io.sources import Document, Source
    from colgen.io.tables.book import Book
    from colgen.io.tables.dialect import Dialect
    from colgen.routing.check.verdict import Verdict
    from colgen.routing.model import Instance
    from colgen.routing.solution import Plan

METHODS = ("auto", "mip", "annealing", "destroy-repair", "cg", "mpdca")


class Routing(Application["Instance", "Plan", "Verdict"]):
    problem = "routing"
    keys = frozenset({"places", "technicians", "tasks", "routes"})
    methods = METHODS
    compared = ("annealing", "destroy-repair")
    sizes: ClassVar = {
        "technicians": "How many technicians",
        "tasks": "How many tasks",
        "days": "How many days",
        "size": "1 to 10: a size of Bouly's table 1, instead of the counts",
    }
    rule_sets = ("basic", "extended")
    shortfall = "some compulsory tasks are undone"

    def model(self) -> type[Instance]:
        from colgen.routing.model import Instance

        return Instance

    def recognises(self, book: Book) -> bool:
        from colgen.routing.io.files import recognises

        return recognises(book)

    def parse(self, source: Document | Book, dialect: Dialect, rules: str | None, *, solvable: bool) -> Instance:
        from colgen.routing.io.files import parse_instance, parse_solvable

        return (parse_solvable if solvable else parse_instance)(source, rules)

    def read_solution(self, source: Source, instance: Instance, dialect: Dialect) -> Plan:
        from colgen.routing.io.files import read_plan

        return read_plan(source, instance, dialect.encoding)

    def instance_format(self, path: StrPath) -> str:
        from colgen.routing.io.files import instance_format

        return instance_format(path)

    def solution_format(self, path: StrPath, instance: Instance) -> str:
        from colgen.routing.io.files import plan_format

        return plan_format(path, instance)

    def folder_files(self, folder: str) -> Iterable[str]:
        from colgen.io.sources import table_files
        from colgen.routing.io.sheets.layouts import INSTANCE

        return table_files(folder, INSTANCE)

    def write_instance(self, instance: Instance, path: StrPath) -> None:
        from colgen.routing.io.files import write_instance

        write_instance(instance, path)

    def write_solution(self, solution: Plan, path: StrPath, instance: Instance | None, result: Result | None) -> None:
        from colgen.routing.io.files import write_plan

        write_plan(solution, path, instance)

    def write_report(self, instance: Instance, solution: Plan, path: StrPath, result: Result | None) -> None:
        from colgen.routing.report.page import write_report

        write_report(instance, solution, path, result)

    def generate(self, seed: int, sizes: Mapping[str, int]) -> Instance:
        from colgen.routing.generate import generate

        return generate(seed, **sizes)

    def check(self, instance: Instance, solution: Plan) -> Verdict:
        from colgen.routing.check.verdict import check

        return check(instance, solution)

    def solve(self, instance: Instance, options: Options, progress: Listener | None) -> Result:
        from colgen.routing.solve.solving import solve

        return solve(instance, options, progress)

    def size(self, instance: Instance) -> str:
        from colgen.routing.report.summary import size

        return size(instance)

    def headline(self, verdict: Verdict) -> str:
        from colgen.routing.report.summary import headline

        return headline(verdict)

    def rows(self, instance: Instance, solution: Plan, verdict: Verdict, result: Result | None) -> Iterable[Row]:
        from colgen.routing.report.summary import figures

        return figures(instance, solution, verdict)

    def default_objective(self, instance: Instance) -> str:
        return instance.objective

    def maximises(self, instance: Instance) -> bool:
        return instance.objective == "value"

    def measures(self, instance: Instance, verdict: Verdict | None) -> Mapping[str, float]:
        if verdict is None:
            return {}
        return {"tasks_done": verdict.done, "work_minutes": verdict.work, "travel_minutes": verdict.travel}
