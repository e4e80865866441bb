"""The progress log that `solve` prints on request."""

import math
import sys
from typing import TextIO

from colgen.core.statistics import Iteration
from colgen.engine.outcome import Outcome
from colgen.engine.problem import Problem
from colgen.engine.relaxation import Relaxation

_HEADINGS = "Seconds", "Nodes", "Open", "Iterations", "Rows", "Columns", "Cuts", "LP", "Bound", "Best", "Gap"
_WIDTHS = 8, 7, 6, 10, 6, 7, 5, 12, 12, 12, 8
_SECONDS_BETWEEN_LINES, _LINES_BETWEEN_HEADINGS = 1.0, 20


class Log:
    """A line for each better solution, which has a star, and otherwise one a second."""

    def __init__(self, problem: Problem, stream: TextIO | None = None) -> None:
        self._stream, self._due, self._lines, self._best = stream or sys.stdout, 0.0, 0, math.inf
        sizes = f"{problem.rows:,} rows ({problem.is_task.sum():,} tasks), {problem.groups:,} groups"
        self._print(
            f"{'Minimising' if problem.view.sign == 1 else 'Maximising'}: {sizes}, {problem.variables.size:,} variables"
        )

    def note(self, row: Iteration, iterations: int, open_nodes: int, cuts: int, feasible: bool) -> None:
        """The LP's value is shown only if it is `feasible`, without artificial columns."""
        better = math.isfinite(row.incumbent) and row.incumbent != self._best
        if not better and row.seconds < self._due:
            return
        if self._lines % _LINES_BETWEEN_HEADINGS == 0:
            self._line(" ", *_HEADINGS)
        self._due, self._lines, self._best = row.seconds + _SECONDS_BETWEEN_LINES, self._lines + 1, row.incumbent
        counts = row.node, open_nodes, iterations, row.rows, row.columns, cuts
        values = row.value if row.rows and feasible else math.inf, row.bound, row.incumbent
        self._line(
            "*" if better else " ", f"{row.seconds:.1f}", *map(str, counts), *map(_text, values), _gap(*values[:0:-1])
        )

    def end(self, outcome: Outcome | Relaxation, reason: str, seconds: float) -> None:
        own = outcome.statistics
        figures = (
            f"value {_text(outcome.value)}, bound {_text(outcome.bound)}, gap {_gap(outcome.value, outcome.bound)}"
        )
        self._print(f"Status {outcome.status}: {reason}; {figures}")
        times = f"{seconds:.1f} s (master {own.master_seconds:.1f}, pricing {own.pricing_seconds:.1f})"
        self._print(f"{own.nodes:,} nodes, {own.iterations:,} iterations and {own.cuts:,} cuts in {times}")

    def _line(self, mark: str, *cells: str) -> None:
        self._print(mark + " ".join(map(str.rjust, cells, _WIDTHS))[1:])

    def _print(self, line: str) -> None:
        print(line, file=self._stream, flush=True)


def _text(value: float) -> str:
    return f"{value:.8g}" if math.isfinite(value) else "-"


def _gap(value: float, bound: float) -> str:
    return f"{abs(value - bound) / abs(value):.2%}" if value and abs(value - bound) < 10 * abs(value) else "-"
