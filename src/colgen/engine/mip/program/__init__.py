"""Compact mixed-integer programs, which have no columns to generate."""

from colgen.engine.mip.program.building import Program

__all__ = ["Program"]
