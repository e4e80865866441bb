"""Bidlines, as the commands and the public functions see them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from itertools import product
from typing import TYPE_CHECKING, ClassVar

from colgen.core.application import Application, provided_by

if TYPE_CHECKING:
    from colgen.bidlines.check.verdict import Verdict
    from colgen.bidlines.model import Instance
    from colgen.bidlines.solution import Roster, Solution
    from colgen.bidlines.solve.results import Start
    from colgen.core.control import Listener
    from colgen.core.jobs import Split
    from colgen.core.options import Options
    from colgen.core.results import Result


class Bidlines(Application["Instance", "Roster", "Verdict"]):
    problem = "bidlines"
    keys = frozenset({"horizon", "pairings", "crew", "lines"})
    methods = ("auto", "tabu", "cg", "dca", "mpdca", "bdca")
    compared = ("cg", "mpdca")
    best_aggregated = ("bdca",)
    sizes: ClassVar = {"pairings": "How many pairings"}
    objectives = ("quadratic", "step", "truncated", "bids")
    features = frozenset({"start", "lock", "calendars"})
    shares_start = True
    subject = "Month"
    noun = "roster"
    shortfall = "some pairings are uncovered"

    @provided_by("solve.solving")
    def split(self, instance: Instance, options: Options) -> Split[Result]:
        """A job for each base."""

    @provided_by("solve.solving")
    def split_repair(
        self, instance: Instance, start: Roster, lock: Sequence[str], options: Options, progress: Listener | None
    ) -> Split[Result]:
        """A job for each base, which repairs its part of `start`."""

    @provided_by("solve.solving")
    def solve_from(self, instance: Instance, start: Start, options: Options, progress: Listener) -> Result:
        """From the tabu roster that the runs of a comparison share."""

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

    def proven(self, solution: Roster) -> str:
        return "proven best" if _in_points(solution) else "proven best for its targets"

    def lp_text(self, value: float, result: Result) -> str:
        return f"{-value:,.1f} points" if _in_points(result.solution) else f"{value:.6f}"

    def default_objective(self, instance: Instance) -> str:
        return instance.default_objective

    def measures(self, instance: Instance, verdict: Verdict | None) -> Mapping[str, float]:
        names = () if verdict is None else product(("credits", "days_off"), ("min", "max", "sd"))
        spreads = {f"{what}_{figure}": getattr(getattr(verdict, what), figure) for what, figure in names}
        return {"pairings": len(instance.pairings), **spreads}

    def is_split(self, instance: Instance) -> bool:
        return len({member.base for member in instance.crew}) > 1

    def reports_value(self, stage: str) -> bool:
        return stage == "local search"


APPLICATION = Bidlines()


def _in_points(roster: Roster | None) -> bool:
    return roster is not None and roster.objective is not None and roster.objective.name == "bids"
