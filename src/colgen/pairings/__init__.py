"""Crew pairings. `colgen.read`, `colgen.solve` and `colgen.check` give and take the types in `__all__`."""

from typing import TYPE_CHECKING

from colgen.core.lazy import lazy_names

if TYPE_CHECKING:
    from colgen.pairings.check.verdict import Verdict
    from colgen.pairings.model import Instance
    from colgen.pairings.solution import Plan

__all__ = ["Instance", "Plan", "Verdict"]
__getattr__, __dir__ = lazy_names(__name__, Instance="model", Plan="solution", Verdict="check.verdict")
