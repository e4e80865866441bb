"""Technician teams, as the commands and the public functions see them."""

from __future__ import annotations

import os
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
    from colgen.teams.check.verdict import Verdict
    from colgen.teams.model import Instance
    from colgen.teams.solution import Plan

METHODS = ("auto", "local-search", "grasp")


class Teams(Application["Instance", "Plan", "Verdict"]):
    problem = "teams"
    keys = frozenset({"domains", "levels", "budget", "interventions", "bookings"})
    methods = METHODS
    compared = ("local-search", "grasp")
    sizes: ClassVar = {
        "technicians": "How many technicians",
        "interventions": "How many interventions",
        "domains": "How many domains of skill",
        "levels": "How many levels in a domain",
    }
    shortfall = "some interventions are neither scheduled nor outsourced"

    def model(self) -> type[Instance]:
        from colgen.teams.model import Instance

        return Instance

    def recognises(self, book: Book) -> bool:
        from colgen.teams.io.files import recognises

        return recognises(book)

    def parse(self, source: Document | Book, dialect: Dialect, rules: str | None, *, solvable: bool) -> Instance:
        from colgen.teams.io.files import parse_instance

        return parse_instance(source, dialect.encoding, solvable=solvable)

    def read_solution(self, source: Source, instance: Instance, dialect: Dialect) -> Plan:
        from colgen.teams.io.files import read_plan

        return read_plan(source, instance, dialect.encoding)

    def instance_format(self, path: StrPath) -> str:
        from colgen.teams.io.files import instance_format

        return instance_format(path)

    def solution_format(self, path: StrPath, instance: Instance) -> str:
        from colgen.teams.io.files import plan_format

        return plan_format(path)

    def folder_files(self, folder: str) -> Iterable[str]:
        from colgen.teams.io.challenge.folders import INSTANCE_FILES

        return [os.path.join(folder, name) for name in INSTANCE_FILES]

    def write_instance(self, instance: Instance, path: StrPath) -> None:
        from colgen.teams.io.files import write_instance

        write_instance(instance, path)

    def write_solution(self, solution: Plan, path: StrPath, instance: Instance | None, result: Result | None) -> None:
        from colgen.teams.io.files import write_plan

        write_plan(solution, path, instance)

    def write_report(self, instance: Instance, solution: Plan, path: StrPath, result: Result | None) -> None:
        from colgen.teams.report.page import write_report

        write_report(instance, solution, path, result)

    def generate(self, seed: int, sizes: Mapping[str, int]) -> Instance:
        from colgen.teams.generate import generate

        return generate(seed, **sizes)

    def check(self, instance: Instance, solution: Plan) -> Verdict:
        from colgen.teams.check.verdict import check

        return check(instance, solution)

    def solve(self, instance: Instance, options: Options, progress: Listener | None) -> Result:
        from colgen.teams.solve.solving import solve

        return solve(instance, options, progress)

    def size(self, instance: Instance) -> str:
        from colgen.teams.report.summary import size

        return size(instance)

    def headline(self, verdict: Verdict) -> str:
        from colgen.teams.report.summary import headline

        return headline(verdict)

    def rows(self, instance: Instance, solution: Plan, verdict: Verdict, result: Result | None) -> Iterable[Row]:
        from colgen.teams.report.summary import figures

        return figures(instance, solution, verdict)

    def default_objective(self, instance: Instance) -> str:
        return "cost"

    def measures(self, instance: Instance, verdict: Verdict | None) -> Mapping[str, float]:
        if verdict is None:
            return {}
        ends = {f"t{rank}": end for rank, end in enumerate(verdict.ends, 1)}
        return ends | {"outsourced": len(verdict.outsourced), "spent": verdict.spent}
