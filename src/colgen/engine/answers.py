"""Checks what a pricer or a lister returns: its form, and its promises against the columns that are known."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from colgen.engine.pool import ColumnPool
from colgen.engine.problem import Column, Priced, Request
from colgen.errors import BrokenPromise, InputError
from colgen.kernels.arrays import Flags, Floats

_EXTREME = 1e6
_DOUBT = 1e-5  # of the numbers involved. A pricer's own tolerances may explain so much; beyond it, it is wrong.


class DualsTooLarge(Exception):
    """The pricer has failed on duals that dwarf every known cost, which only an LP without a solution has."""


def ask_pricer(pool: ColumnPool, request: Request, magnified: bool = False) -> Priced:
    ordinary = _EXTREME * max(float(np.abs(pool.cost).max(initial=0)), 1e6)
    if not magnified and np.abs(request.duals).max(initial=0) < ordinary:
        return pool.problem.pricer(request)
    try:
        with np.errstate(over="raise", invalid="raise"):  # Or an overflow could pass for an answer.
            return pool.problem.pricer(request)
    except InputError:
        raise
    except Exception as error:
        raise DualsTooLarge(f"{type(error).__name__}: {error}") from error


def pricers_bounds(priced: object, groups: int) -> Floats | None:
    if not isinstance(priced, Priced):
        raise InputError(f"the pricer returned {priced!r:.60}, but must return Priced(columns, bounds)")
    if priced.bounds is None:
        return None
    try:
        given = np.asarray(priced.bounds).reshape(-1)
        bounds = given.astype(float) if given.dtype.kind in "iufO" else np.empty(0)
    except (TypeError, ValueError, OverflowError):
        bounds = np.empty(0)
    if len(bounds) != groups or np.isnan(bounds).any():
        raise InputError(
            f"the pricer's bounds are {priced.bounds!r:.60}, but must be a number for each of the {groups} groups"
        )
    return bounds


def checked_prices(prices: Floats, pool: ColumnPool, allowed: Flags, first: int = 0) -> Floats:
    """Row duals and the pricer's bounds, lowered to the net costs of the allowed columns from number `first` on.

    Raises BrokenPromise if a bound is above such a column by more than rounding can explain.
    """
    rows = pool.problem.rows
    columns = first + np.flatnonzero(allowed[first:])
    net, group = pool.net_costs(prices[:rows])[columns], pool.group[columns]
    doubt = _DOUBT * (np.abs(pool.cost[columns]) + np.abs(prices[:rows]).max(initial=0))
    refuting = net + doubt < prices[rows + group]
    if pool.tasks_first and refuting.any():  # If not, it is unclear which columns the links allow.
        k = refuting.argmax()
        raise BrokenPromise(
            f"the pricer's bound for group {group[k]} is {prices[rows + group[k]]:.12g}, but "
            f"{pool.batch.column(columns[k])!s:.200} has a net cost of {net[k]:.12g} at those duals, "
            "and the links allow it"
        )
    prices = prices.copy()
    np.minimum.at(prices, rows + group, net)
    return prices


def check_listed(listed: ColumnPool, known: Iterable[Column]) -> None:
    """The known columns are all well under the thresholds that the lister was given."""
    cheapest: dict[Any, float] = {}
    for column in listed.batch.columns():
        key = _content(column)
        cheapest[key] = min(column.cost, cheapest.get(key, np.inf))
    for column in known:
        if cheapest.get(_content(column), np.inf) > column.cost + _DOUBT * (abs(column.cost) + listed.least_cost):
            raise BrokenPromise(f"the lister left out {column!s:.200}, which is under its group's threshold")


def _content(column: Column) -> Any:
    totals = dict.fromkeys(column.rows, 0.0)
    for row, weight in zip(column.rows, column.weights or [1.0] * len(column.rows), strict=True):
        totals[row] += weight
    return column.group, frozenset(totals.items())
