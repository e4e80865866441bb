"""The method `mip`: an exact arc-flow model, solved by HiGHS."""

from colgen.routing.solve.mip.solving import solve_mip

__all__ = ["solve_mip"]
