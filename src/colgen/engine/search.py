"""Branch-and-price from start to end: the root, a dive, the MIP heuristic, and the exact tree."""

from collections.abc import Callable, Sequence

import numpy as np

from colgen.core.control import Control
from colgen.core.precision import NOISE, Bound
from colgen.core.statistics import Iteration
from colgen.engine.batch import Batch
from colgen.engine.boxstep import boxstep
from colgen.engine.branching.enumeration import close_by_enumeration
from colgen.engine.branching.node import Node
from colgen.engine.branching.tree import Tree
from colgen.engine.column import Column
from colgen.engine.feasibility import solve_or_refute
from colgen.engine.generation import ColumnGeneration
from colgen.engine.heuristics.dive import dive
from colgen.engine.heuristics.neighbourhoods import Neighbourhoods
from colgen.engine.heuristics.reaggregation import Reaggregation
from colgen.engine.heuristics.rounding import round_off
from colgen.engine.heuristics.selection import Guide
from colgen.engine.incumbent import Incumbent
from colgen.engine.log import Log
from colgen.engine.master.lagrangian import Proof
from colgen.engine.master.lp import LpSolution
from colgen.engine.mip.pool import best_combination
from colgen.engine.outcome import Outcome, Stopped
from colgen.engine.params import BOXSTEP, LOOP, NEIGHBOURHOOD, POOL_MIP, REAGGREGATION, TREE
from colgen.engine.problem import Method, Problem
from colgen.engine.relaxation import Warm
from colgen.engine.root import converge
from colgen.errors import SolverError
from colgen.kernels.arrays import Longs
from colgen.settings import Settings

_TOO_FINE = "the gap that is left is too small for floating point to close at this scale"


def windows_only(rows: int, settings: Settings) -> bool:
    """Whether, with so many rows that have a time, moving windows over a start take the place of the whole LP."""
    whole = settings.exact or settings.root_only or settings.lp != "auto" or not settings.by_gap
    return rows >= NEIGHBOURHOOD.window_rows and not whole


class BranchAndPrice:
    """With `insist`, it makes every effort to find a first solution, which applications find in their own ways.

    With more than one of `threads`, the pricer is called from several at once.
    """

    def __init__(
        self,
        problem: Problem,
        method: Method,
        settings: Settings,
        control: Control,
        on_iteration: Callable[[Iteration], None] | None = None,
        insist: bool = False,
        seed: int = 0,
        threads: int = 1,
        warm: Warm | None = None,
        log: Log | None = None,
    ) -> None:
        self._problem, self._settings, self._control, self._on_iteration = problem, settings, control, on_iteration
        self._generation = ColumnGeneration(problem, method, settings, control, self._record)
        self._root, self._best, self._insist = Node.root(problem), Incumbent(self._generation.pool, control), insist
        self._rng, self._threads = np.random.default_rng(seed), threads
        self._root_proof: Proof | None = None  # the root's proof, while the lister is still to be called
        self._neighbourhoods: Neighbourhoods | None = None
        self._relaxation = Proof(np.empty(0), Bound())  # the root's LP, with its value in place of a bound
        self._latest: tuple[Node, Batch, Longs] | None = None  # the last feasible LP's node and columns, if fractional
        self._heuristic_node = TREE.first_heuristic_node
        self._tree, self._warm, self._printed = Tree(self._generation, self._best), warm, log

    def run(self) -> Outcome:
        best = self._best
        try:
            self._search()
            self._learn_grain()
            stopped, reason = self._ending()
        except (SolverError, MemoryError) as error:
            self._control.note(error)
            stopped, reason = "failed", str(error) or "memory ran out"
        bound = np.inf if best.status == "infeasible" else float(best.bound)
        view, statistics = self._problem.view, self._generation.statistics
        columns = best.columns if best.columns is None or view.plain else tuple(map(view.outward, best.columns))
        variables = dict(zip(view.variables.all, best.variables.tolist(), strict=False))
        if statistics.root_value is not None:
            statistics.root_value = view.turned(statistics.root_value)
        value, bound = view.turned(best.value), view.turned(bound)
        return Outcome(best.status, columns, value, bound, statistics, stopped, reason, variables)

    def _search(self) -> None:
        generation, best, settings = self._generation, self._best, self._settings
        generation.pool.add(self._problem.start)
        best.offer(self._root, self._problem.start)
        first = best.value
        if self._around_incumbent and self._reaggregate():
            return
        if self._too_large:
            self._log()
            self._guided_by(Guide.guessed(self._problem)).search(self._patience(True), best.bound)
            return
        start = best.columns if best.value < first and best.columns else self._problem.start
        generation.restart(self._root, start)
        if self._warm is not None:
            self._warm.restart(generation, self._root)
        if settings.ascent_rounds and best.columns is not None and not self._problem.general:
            boxstep(generation, self._control.within(BOXSTEP.time_share * self._control.remaining), self._boxstep_done)
            best.prove(generation.bound)
            generation.restart(self._root, start)
        lp = self._solve_root()
        if lp is None or settings.root_only or best.closed:
            return
        support, self._relaxation = generation.support(lp), Proof(generation.duals(lp), Bound(lp.value - lp.error))
        if self._patience(lp.rough):
            self._neighbourhoods = self._guided_by(Guide.of(generation, lp, self._relaxation.prices))
        self._root_proof = generation.proof if settings.exact and self._problem.lister is not None else None
        mark = None
        if settings.exact and generation.method == "cg" and lp.feasible and not lp.rough:
            generation.steady()
            mark = generation.bookmark()
        self._enumerate()
        if lp.feasible and not best.closed:
            self._dive(lp, support)
            self._enumerate()
            if not (settings.exact and self._problem.separators):  # Cuts do more for the time.
                self._improve()
            self._enumerate()
        if self._proving or (self._insist and best.columns is None):
            if lp.rough:  # HiGHS takes over, and is far quicker near good duals.
                generation.master.anchor = self._relaxation.prices[: self._problem.rows]
                generation.solve_exactly()
            self._tree.explore(self._root, support, mark, self._between_nodes)
            self._enumerate(even_without_solution=True)

    @property
    def _around_incumbent(self) -> bool:
        settings = self._settings
        return self._generation.method == "bdca" and settings.aggregate_around == "incumbent" and not settings.root_only

    def _reaggregate(self) -> bool:
        """Says whether that ends the search. If not, the whole LP follows, and aggregation would slow a large one."""
        generation, best, enough = self._generation, self._best, False
        if generation.is_large:
            generation.stop_aggregating()
        if best.columns is not None and self._problem.rows > REAGGREGATION.rows and not self._problem.general:
            self._log()
            enough = Reaggregation(generation, best, self._rng, self._log_master).search()
            self._log()
        enough &= not self._proving
        solved = best.closed and bool(generation.statistics.log)  # Otherwise the root checks a start against `bound`.
        return generation.exhausted or enough or solved

    @property
    def _timed(self) -> bool:
        """Whether there is a time limit to use."""
        return self._settings.by_gap and self._settings.neighbourhoods is None and self._control.remaining < np.inf

    @property
    def _proving(self) -> bool:
        return self._settings.exact or (self._timed and self._best.bound > -np.inf)

    @property
    def _too_large(self) -> bool:
        timed_rows = 0 if self._problem.times is None else int((~np.isnan(self._problem.times)).sum())
        return self._best.columns is not None and not self._problem.general and windows_only(timed_rows, self._settings)

    def _guided_by(self, guide: Guide) -> Neighbourhoods:
        return Neighbourhoods(self._generation, self._best, guide, self._rng, self._threads, self._log)

    def _patience(self, rough: bool) -> float:
        if self._problem.general:
            return 0
        if self._settings.neighbourhoods is not None:
            return self._settings.neighbourhoods
        return (
            np.inf
            if self._timed and not self._settings.exact
            else NEIGHBOURHOOD.patience * (rough or self._settings.exact)
        )

    def _dive(self, lp: LpSolution, support: list[Column]) -> None:
        """The rough dive cannot go back, so if it finds no solution, the other has its turn."""
        generation, best = self._generation, self._best
        if not lp.rough:
            return dive(generation, best, lp)
        round_off(generation, lp, best.cutoff, hurried=True)
        if best.columns is None and not generation.exhausted:
            generation.restart(self._root, support)
            again = generation.solve(lp.value + generation.negligible(lp.value), best.limit, insist=self._insist)
            if again is not None and again.feasible:
                dive(generation, best, again)

    def _learn_grain(self) -> None:
        """A gap that rounding leaves is judged by the differences between known costs, of which a few say little."""
        generation, best, proof = self._generation, self._best, self._generation.proof
        doubtful = best.status == "optimal" and best.value - best.bound > NOISE * abs(best.value)
        if doubtful and proof is not None and len(generation.pool) < LOOP.telling_costs:
            duals, least = proof.prices[: self._problem.rows], proof.prices[generation.node.groups]
            generation.price_freely(duals, np.where(np.isfinite(least), least, 0) + 1e-6 * abs(best.value), 0)

    def _ending(self) -> tuple[Stopped, str]:
        best, settings = self._best, self._settings
        if best.status == "optimal":
            return "finished", "the bound meets the solution"
        if best.status == "infeasible":
            promised = self._problem.bound == np.inf or best.bound < np.inf
            given = ", given the problem's bound and ceiling" * bool(promised)
            return "finished", f"there is no solution{given}{self._row_without_columns()}"
        if best.closed:
            return "finished", _TOO_FINE
        if self._control.expired:
            interrupted = self._control.interrupted
            return ("interrupted", "it was interrupted") if interrupted else ("time limit", "time ran out")
        if self._generation.exhausted:
            return "iteration limit", f"it used its max_iterations, {settings.max_iterations}"
        if self._control.setbacks:
            return "finished", f"a part of the search was lost: {self._control.setbacks[0]}"
        if failure := self._generation.pricer_failure:
            cause = f"the pricer fails on the large duals that prove infeasibility ({failure})"
            return "finished", f"{cause}; give a ceiling"
        if best.nearly_closed:
            return "finished", _TOO_FINE
        if settings.root_only:
            return "finished", "the root is solved, and root_only asks for no more"
        if best.bound == -np.inf:
            return "finished", "the search has ended, and proves nothing without a pricer's bounds on every group"
        if not self._proving or self._too_large:
            return "finished", "the heuristics have ended; exact=True searches the whole tree"
        return "finished", "the tree has ended with nodes that the bounds do not close, and that branching cannot split"

    def _row_without_columns(self) -> str:
        problem, pool = self._problem, self._generation.pool
        needed = (problem.limits[: problem.rows, 0] > 0) & ~problem.variables.rows_used
        missed = np.flatnonzero(needed & (pool.least_weight == np.inf))
        return f"; the pricer gave no column with {problem.view.rows.text(missed[0])}" if len(missed) else ""

    @property
    def columns(self) -> list[Column]:
        """Those in the pool."""
        return self._generation.pool.batch.columns()

    @property
    def solution(self) -> Sequence[Column] | None:
        """The best so far, even if `run` has raised an error."""
        return self._best.columns

    def rounded_lp(self) -> Sequence[Column]:
        """Part of a solution: as many of the last LP's largest columns as fit. An application may complete it."""
        if self._latest is None:
            return ()
        node, batch, columns = self._latest
        return node.fixing(batch.columns(columns)).fixed

    def _boxstep_done(self) -> bool:
        self._best.prove(self._generation.bound)
        self._log()
        return self._best.value - self._best.bound <= self._problem.resolution or self._best.closed

    def _solve_root(self) -> LpSolution | None:
        generation, best, settings = self._generation, self._best, self._settings
        studying = settings.exact and settings.root_only
        exact = studying or (settings.exact and self._problem.lister is not None)
        limit, insist = np.inf if studying else best.limit, self._insist and best.columns is None
        lp = None
        if settings.by_gap and (generation.master.rough or not exact) and not self._problem.general:
            lp = converge(generation, best, limit, insist)
        converged = lp is not None and lp.feasible and not exact
        if not converged:
            lp, bound = solve_or_refute(generation, self._problem.bound, limit, exact, insist)
            best.prove(bound)
        if lp is not None:
            if not lp.rough and not settings.exact and not best.closed and lp.value - lp.error > best.bound:
                generation.prove(lp)
            best.prove(generation.bound)
            if not lp.rough and lp.value - lp.error <= best.bound and lp.value + lp.error >= best.value:
                best.conclude(best.bound)
            generation.statistics.nodes, generation.statistics.root_fractional = 1, lp.fractional
            generation.statistics.root_value = lp.value if lp.feasible else None
        return lp

    def _enumerate(self, even_without_solution: bool = False) -> None:
        """Calls the lister, once, when there is a gap for it to close."""
        best, proof = self._best, self._root_proof
        due = best.columns is not None or even_without_solution
        if proof is not None and due and not best.closed and not self._control.expired:
            self._root_proof = None
            close_by_enumeration(self._generation, best, self._root, proof)

    def _between_nodes(self, solved: int) -> bool:
        """Whether the tree is to go on."""
        if solved == self._heuristic_node:
            self._heuristic_node *= TREE.heuristic_spacing
            self._improve()
        self._enumerate()
        return self._proving or (self._best.columns is None and solved < TREE.nodes_for_a_solution)

    def _improve(self) -> None:
        bound = max(self._relaxation.bound.low, self._best.bound)
        enough = (
            bound + NEIGHBOURHOOD.near * abs(bound)
            if self._settings.exact
            else self._best.bound + self._problem.resolution
        )
        self._combine()
        if self._neighbourhoods is not None:
            rough, done = self._neighbourhoods.guide.rough, self._generation.statistics.iterations
            aside = self._settings.exact and self._settings.neighbourhoods is None and not rough
            self._neighbourhoods.search(self._patience(rough), enough, TREE.heuristic_share * done if aside else np.inf)

    def _combine(self) -> None:
        """Gives the MIP solver the columns that looked best at the root, and that could close the gap."""
        pool, best, nodes, root = self._generation.pool, self._best, self._settings.mip_nodes, self._relaxation
        if nodes is None:
            nodes = POOL_MIP.nodes_when_exact * (self._settings.exact or (self._insist and best.columns is None))
        if nodes and len(pool) and not best.closed and not self._generation.exhausted:
            reduced = pool.reduced_costs(root.prices)
            ranking = np.argsort(reduced, kind="stable")[: max(1, (reduced <= best.cutoff - root.bound.low).sum())]
            columns = np.sort(ranking[: max(POOL_MIP.least_columns, POOL_MIP.columns * self._problem.rows)])
            seconds = POOL_MIP.time_share * self._control.remaining
            if self._settings.exact and seconds < np.inf:
                seconds = min(seconds, TREE.heuristic_share * self._control.elapsed)
            control = self._control.within(seconds)
            with self._generation.statistics.timing_master():
                chosen = best_combination(pool, columns, best.cutoff, nodes, control, root)
            best.offer(self._root, chosen)

    def _record(self, lp: LpSolution) -> None:
        self._best.offer_if_whole(self._generation.node, lp)
        if lp.feasible:
            self._latest = (self._generation.node, self._generation.pool.batch, lp.columns) if lp.fractional else None
        self._log(lp)

    def _log(self, lp: LpSolution | None = None) -> None:
        """A round of the boxstep method, or a neighbourhood, has no rows, and the bound as its value."""
        generation, best = self._generation, self._best
        if lp is None:
            return self._log_master(0, len(generation.master.columns), best.bound)
        if generation.node is self._root:
            best.prove(generation.bound)
        self._log_master(len(generation.master.rows), len(generation.master.columns), lp.value, lp.feasible)

    def _log_master(self, rows: int, columns: int, value: float, feasible: bool = True) -> None:
        statistics, best, turned = self._generation.statistics, self._best, self._problem.view.turned
        row = Iteration(
            seconds=self._control.elapsed,
            master_seconds=statistics.master_seconds,
            pricing_seconds=statistics.pricing_seconds,
            node=statistics.nodes,
            rows=rows,
            columns=columns,
            value=turned(value),
            bound=turned(best.bound),
            incumbent=turned(best.value),
        )
        statistics.log.append(row)
        if self._printed is not None:
            counts = statistics.iterations, len(self._tree.queue), len(self._generation.node.cuts)
            self._printed.note(row, *counts, feasible)
        if self._on_iteration is not None:
            self._on_iteration(row)
