"""Compact mixed-integer programs, which have no columns to generate."""

from colgen.engine.program.building import Program

__all__ = ["Program"]
