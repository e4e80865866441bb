"""Technician teams, as the commands and the public functions see them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar

from colgen.core.application import Application

if TYPE_CHECKING:
    from colgen.teams.check.verdict import Verdict
    from colgen.teams.model import Instance
    from colgen.teams.solution import Plan  # noqa: F401


class Teams(Application["Instance", "Plan", "Verdict"]):
    problem = "teams"
    keys = frozenset({"domains", "levels", "budget", "interventions", "bookings"})
    methods = ("auto", "local-search", "grasp")
    compared = ("local-search", "grasp")
    sizes: ClassVar = {
        "technicians": "How many technicians",
        "interventions": "How many interventions",
        "domains": "How many domains of skill",
        "levels": "How many levels in a domain",
    }
    shortfall = "some interventions are neither scheduled nor outsourced"

    def default_objective(self, instance: Instance) -> str:
        return "cost"

    def measures(self, instance: Instance, verdict: Verdict | None) -> Mapping[str, float]:
        if verdict is None:
            return {}
        ends = {f"t{rank}": end for rank, end in enumerate(verdict.ends, 1)}
        return ends | {"outsourced": len(verdict.outsourced), "spent": verdict.spent}


APPLICATION = Teams()
