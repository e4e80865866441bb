"""Checks what a pricer or a lister returns: its form, and its promises against the columns that are known."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from colgen.engine.column import Column
from colgen.engine.pool import ColumnPool
from colgen.engine.pricers.ready import Scope
from colgen.engine.request import Priced, Request
from colgen.errors import BrokenPromise, InputError
from colgen.kernels.arrays import Flags, Floats

_EXTREME = 1e6
_DOUBT = 1e-5  # of the numbers involved. A pricer's own tolerances may explain so much; beyond it, it is wrong.


class DualsTooLarge(Exception):
    """The pricer has failed on duals that dwarf every known cost, which only an LP without a solution has."""


def ask_pricer(pool: ColumnPool, request: Request, scope: Scope | None, magnified: bool = False) -> Priced:
    pricer = scope or pool.problem.pricer
    ordinary = _EXTREME * max(float(np.abs(pool.cost).max(initial=0)), 1e6)
    if not magnified and np.abs(request.duals).max(initial=0) < ordinary:
        return pricer(request)
    try:
        with np.errstate(over="raise", invalid="raise"):  # Or an overflow could pass for an answer.
            return pricer(request)
    except InputError:
        raise
    except Exception as error:
        raise DualsTooLarge(f"{type(error).__name__}: {error}") from error


def checked_prices(prices: Floats, pool: ColumnPool, allowed: Flags, first: int = 0) -> Floats:
    """Row duals and the pricer's bounds, lowered to the net costs of the allowed columns from number `first` on.

    Raises BrokenPromise if a bound is above such a column by more than rounding can explain.
    """
    rows = pool.problem.rows
    columns = first + np.flatnonzero(allowed[first:])
    net, group = pool.net_costs(prices)[columns], pool.group[columns]
    doubt = _DOUBT * (
        np.abs(pool.cost[columns]) + np.abs(np.delete(prices, slice(rows, len(pool.problem.limits)))).max(initial=0)
    )
    refuting = net + doubt < prices[rows + group]
    if pool.tasks_first and refuting.any():  # If not, it is unclear which columns the links allow.
        k, view = refuting.argmax(), pool.problem.view
        cuts = " and the cuts', which are in request.cuts" * (len(prices) > len(pool.problem.limits))
        raise BrokenPromise(
            f"the pricer's bound for {view.groups.text(group[k])} is {view.turned(prices[rows + group[k]]):.12g}, but "
            f"{view.outward(pool.batch.column(columns[k]))!s:.200} has a net cost of {view.turned(net[k]):.12g} "
            f"at those duals{cuts}, and the links allow it"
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
            column = listed.problem.view.outward(column)
            raise BrokenPromise(f"the lister left out {column!s:.200}, which its group's threshold asks for")


def _content(column: Column) -> Any:
    totals = dict.fromkeys(column.rows, 0.0)
    for row, weight in zip(column.rows, column.weights or [1.0] * len(column.rows), strict=True):
        totals[row] += weight
    return column.group, frozenset(totals.items())
