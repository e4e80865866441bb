"""The self-tuning tabu search of chapter 3 of Nantel's thesis: phase I finds a legal roster, phase II evens it out."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cachedjit import inline, kernel
from colgen.bidlines.arrays.month import Ints, Month
from colgen.bidlines.heuristics import tabu_costs
from colgen.bidlines.heuristics.energy import CREDITS, DAYS_OFF, count_totals, inequity_of, new_tally
from colgen.bidlines.heuristics.journal import assign, new_journal, save
from colgen.bidlines.heuristics.lines import NONE, add, drop, is_legal, to_lines, trim, with_pinned
from colgen.bidlines.heuristics.params import REPORT_SECONDS, TABU
from colgen.bidlines.heuristics.tabu_costs import adjust_weights, assess, new_costs, violation
from colgen.bidlines.heuristics.tabu_moves import EVEN_CREDITS, Context, Move, Search, find_move, new_memory, remember
from colgen.core.control import Control
from colgen.kernels.rng import below, new_rng

_STATUS = np.dtype(
    [
        ("iteration", np.int64),
        ("best_iteration", np.int64),
        ("best", np.float64),  # the least violation in phase I, the least inequity in phase II
        ("phase", np.int64),
        ("kind", np.int64),  # the neighbourhood that phase I tries next
        ("legal_in_period", np.int64),
        ("broken_in_period", np.int64),  # a bit for each of F1 to F4
    ]
)


class TabuResult(NamedTuple):
    """The `first_legal` figures describe the first complete legal roster, and are None if there was none."""

    owner: Ints
    legal: bool
    first_legal_iteration: int | None
    first_legal_seconds: float | None
    best_iteration: int
    iterations: int
    first_legal_credits_sd: float | None
    first_legal_days_off_sd: float | None


def tabu(month: Month, control: Control, seed: int, iterations: int | None = None) -> TabuResult:
    """Searches from a random roster for `iterations` (by default in proportion to the pairings).

    Phase I runs on beyond that budget for as long as it makes progress. If it finds no complete legal roster, the
    result is its best with pairings opened, and `legal` says whether that was enough.
    """
    started, pairings = control.elapsed, len(month.start)
    budget = TABU.iterations_per_pairing * pairings if iterations is None else iterations
    search = new_search(month, seed)
    status, lines = search.status[0], search.lines
    patience = TABU.patience[0] + TABU.patience[1] * pairings if len(month.group) > 1 else 0
    advance(month, search, 0)
    _run(month, search, control, 1, lambda: max(budget, int(status["best_iteration"]) + patience))
    first = int(status["iteration"]), control.elapsed - started
    deviations = float(lines.credits.std()), float(lines.days_off.std())
    _run(month, search, control, 2, lambda: budget)
    best, done = int(status["best_iteration"]), int(status["iteration"])
    if status["phase"] == 1:
        owner = trim(month, search.journal.best)
        return TabuResult(owner, is_legal(month, owner), None, None, best, done, None, None)
    return TabuResult(search.journal.best, True, *first, best, done, *deviations)


def new_search(month: Month, seed: int) -> Search:
    """Starts by giving each pairing that is not pinned to a random line (3.2.8)."""
    generator = np.random.default_rng(seed)
    owner = with_pinned(month, generator.integers(len(month.group), size=len(month.start)))
    lines = to_lines(month, owner, spare=TABU.spare_slots)
    tally, status = new_tally(month, lines, np.zeros((1, 1)), owner), np.array([(0, 0, math.inf, 1, 0, 0, 0)], _STATUS)
    costs, memory = new_costs(month, lines), new_memory(len(owner))
    return Search(lines, costs, memory, new_journal(owner), tally, new_rng(generator), status)


def _run(month: Month, search: Search, control: Control, phase: int, last_iteration: Callable[[], int]) -> None:
    status, reported = search.status[0], control.elapsed
    while status["phase"] == phase and status["iteration"] < last_iteration() and not control.expired:
        advance(month, search, min(last_iteration(), int(status["iteration"]) + TABU.batch))
        if control.elapsed >= reported + REPORT_SECONDS:
            reported = control.elapsed
            value = float(status["best"]) if status["phase"] == 2 else None
            control.report("tabu", value, detail=f"phase {'I' * phase}, iteration {status['iteration']:,}")


@kernel
def advance(month: Month, search: Search, until: int) -> None:
    """Iterates up to iteration `until`, or to the end of phase I."""
    status = search.status[0]
    phase = status["phase"]
    while True:
        _keep_if_best(month, search)
        if status["iteration"] >= until or status["phase"] != phase:
            return
        _iterate(month, search)
        if phase == 2:
            _tune(search)


@inline
def _iterate(month: Month, search: Search) -> None:
    status, costs, crew = search.status[0], search.costs, len(search.lines.size)
    status["iteration"] += 1
    spread = status["phase"] == 2
    aspiration = status["best"] - violation(costs)
    if spread:
        weight = costs.weights[tabu_costs.DAYS_OFF_SPREAD] * crew
        aspiration = weight * (status["best"] - inequity_of(month, search.tally, crew)) - violation(costs)
    means = search.tally[CREDITS] / crew, search.tally[DAYS_OFF] / crew
    now = Context(status["iteration"], spread, *means, aspiration - 1e-6)
    kind = _choose_neighbourhood(search)
    move = find_move(month, search, now, kind)
    status["kind"] = kind if move.change < 0 else (kind + 1) % tabu_costs.FAULTS
    if move.pairing != NONE:
        remember(search.memory, costs, move, kind, now.iteration)
        _apply(month, search, move)


@inline
def _choose_neighbourhood(search: Search) -> int:
    """Phase I stays in a neighbourhood while it improves. Phase II draws one, and mostly mends what is illegal."""
    kind, rng = search.status[0]["kind"], search.rng
    if search.status[0]["phase"] == 2:
        if violation(search.costs) == 0 or below(rng, TABU.balance_odds) == 0:
            return EVEN_CREDITS + below(rng, 2)
        kind = below(rng, tabu_costs.FAULTS)
    while search.costs.violator_count[kind] == 0:
        kind = (kind + 1) % tabu_costs.FAULTS
    return kind


@inline
def _apply(month: Month, search: Search, move: Move) -> None:
    for line in (move.source, move.target):
        count_totals(search.lines, search.tally, line, -1.0)
    drop(month, search.lines, move.source, move.pairing)
    add(month, search.lines, move.target, move.pairing)
    assign(search.journal, move.pairing, move.target)
    for line in (move.source, move.target):
        count_totals(search.lines, search.tally, line, 1.0)
        assess(month, search.lines, search.costs, line)


@inline
def _keep_if_best(month: Month, search: Search) -> None:
    status, value = search.status[0], violation(search.costs)
    if value == 0:
        if status["phase"] == 1:
            status["phase"], status["best"] = 2, math.inf
        value = inequity_of(month, search.tally, len(search.lines.size))
    elif status["phase"] == 2:
        return
    if value < status["best"]:
        status["best"], status["best_iteration"] = value, status["iteration"]
        save(search.journal)


@inline
def _tune(search: Search) -> None:
    status, costs = search.status[0], search.costs
    status["legal_in_period"] += violation(costs) == 0
    for fault in range(tabu_costs.FAULTS):
        if costs.total[fault] > 0:
            status["broken_in_period"] |= 1 << (tabu_costs.OVER_CREDITS if fault == tabu_costs.UNDER_CREDITS else fault)
    if status["iteration"] % TABU.period == 0:
        adjust_weights(costs.weights, status["legal_in_period"], status["broken_in_period"])
        status["legal_in_period"], status["broken_in_period"] = 0, 0
