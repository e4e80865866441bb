"""The master's ordinary variables, which come from no pricer."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from colgen.core.control import Control
from colgen.core.precision import LARGEST_COST
from colgen.engine.highs import MipScale, new_highs, pass_model, run_mip, stop_on
from colgen.engine.limits import as_limits, checked_weight, is_limit, is_number
from colgen.engine.view import View
from colgen.errors import InputError
from colgen.kernels.arrays import Flags, Floats

_OPTIONS = {
    **dict.fromkeys(("mip_rel_gap", "mip_abs_gap"), 0.0),
    **dict.fromkeys(("mip_feasibility_tolerance", "primal_feasibility_tolerance"), 1e-9),
    "mip_max_nodes": 200,  # The engine's own tree does the rest.
    "mip_heuristic_run_feasibility_jump": False,
}


@dataclass(frozen=True, eq=False)
class Variable:
    """An ordinary variable of the master, such as a makespan or a shortage.

    Attributes:
        cost: What one unit costs.
        rows: Its weight, of either sign, in each row that it is part of.
        lower: Its least value; None or an infinity is no limit.
        upper: Its most, likewise.
        whole: Whether it must be a whole number.
    """

    cost: float = 0.0
    rows: Mapping[Any, float] = field(default_factory=dict)
    lower: float | None = 0.0
    upper: float | None = np.inf
    whole: bool = False


class Variables(NamedTuple):
    """All of a problem's, as arrays."""

    cost: Floats
    matrix: Any  # [row, variable], by column
    limits: Floats  # the least values, and the most
    whole: Flags

    @staticmethod
    def of(variables: Mapping[Hashable, Variable], view: View) -> Variables:
        matrix = sparse.dok_array((len(view.rows.all), len(variables)))
        for k, variable in enumerate(variables.values()):
            _check(variable, place := view.variables.text(k))
            for row, weight in variable.rows.items():
                matrix[view.rows.number(row, place), k] = checked_weight(weight, f"{place}: its weight in row {row!r}")
        cost, whole = (
            np.array([getattr(one, name) for one in variables.values()], float) for name in ("cost", "whole")
        )
        least, most = np.reshape([as_limits(one.lower, one.upper) for one in variables.values()], (-1, 2)).T
        limits = np.where(whole, [np.ceil(least), np.floor(most)], [least, most])
        for k in np.flatnonzero(~((limits[0] <= limits[1]) & (limits[0] < np.inf) & (limits[1] > -np.inf))).tolist():
            raise InputError(
                f"{view.variables.text(k)} has the limits {least[k]} and {most[k]}, which nothing can meet"
            )
        return Variables(view.turned(cost), matrix.tocsc(), limits, whole != 0)

    @property
    def size(self) -> int:
        return len(self.cost)

    @property
    def rows_used(self) -> Flags:
        return np.bincount(self.matrix.indices, minlength=self.matrix.shape[0]) > 0

    @property
    def rows_lowered(self) -> Flags:
        """Those to which some variable may add a negative amount."""
        entries = self.matrix.tocoo()
        lowers = np.where(entries.data > 0, self.limits[0, entries.col] < 0, self.limits[1, entries.col] > 0)
        return np.bincount(entries.row[lowers], minlength=self.matrix.shape[0]) > 0

    def fractional(self, values: Floats) -> Flags:
        """The whole ones whose values are not."""
        return self.whole & (np.abs(values - values.round()) > 1e-7)

    def cheapest(self, lower: Floats, upper: Floats, control: Control, known: Floats | None = None) -> Floats | None:
        """The best values found that keep their own rows within these limits. The whole ones are `known`, if given."""
        used, (least, most), whole = self.rows_used, self.limits, self.whole
        if known is not None:
            (least, most), whole = np.where(whole, known.round(), self.limits), np.zeros_like(whole)
        highs = new_highs(control, **_OPTIONS)
        stop_on(control, highs.cbMipInterrupt)
        costs = self.cost / MipScale.of(self.cost).unit
        pass_model(highs, costs, self.matrix[used].tocsc(), lower[used], upper[used], whole, most, least)
        run_mip(highs)
        if highs.getInfo().primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return None
        values = np.array(highs.getSolution().col_value)
        return np.where(self.whole, values.round(), values.clip(least, most)) + 0.0


def _check(variable: Any, place: str) -> None:
    if not isinstance(variable, Variable):
        raise InputError(f"{place} is {variable!r:.60}, but must be a colgen.engine.Variable")
    if not isinstance(variable.rows, Mapping):
        raise InputError(f"{place}: its rows are {variable.rows!r:.60}, but must be a dictionary of weights")
    for name in ("cost", "lower", "upper"):
        value = getattr(variable, name)
        if not (is_number(value, LARGEST_COST) if name == "cost" else is_limit(value)):
            raise InputError(f"{place}: its {name} is {value!r:.60}, but must be a number")
    if not isinstance(variable.whole, bool | np.bool_):
        raise InputError(f"{place}: whole is {variable.whole!r:.60}, but must be true or false")
