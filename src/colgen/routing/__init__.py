"""Technicians' daily routes. `colgen.read` gives an `Instance`, `colgen.solve` a `Plan`, `colgen.check` a `Verdict`."""

from typing import TYPE_CHECKING

from colgen.core.lazy import lazy_names

if TYPE_CHECKING:
    from colgen.routing.check.verdict import Verdict
    from colgen.routing.model import Instance
    from colgen.routing.solution import Plan

__all__ = ["Instance", "Plan", "Verdict"]
__getattr__, __dir__ = lazy_names(__name__, Instance="model", Plan="solution", Verdict="check.verdict")
