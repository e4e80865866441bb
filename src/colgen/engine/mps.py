"""The master as a free MPS file."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from scipy import sparse

from colgen.engine.batch import Batch
from colgen.engine.cutting.table import CutTable
from colgen.engine.problem import Problem
from colgen.io.decoding import StrPath, check_path
from colgen.io.writing import write_text
from colgen.kernels.arrays import Floats


def write_mps(path: StrPath, problem: Problem, columns: Batch, cuts: CutTable, whole: bool) -> None:
    check_path(path)
    view, variables, each = problem.view, problem.variables, np.arange(columns.size)
    kinds = ("row", view.rows.all), ("group", view.groups.all), ("cut", [cut.name for cut in cuts.cuts])
    rows = _unique(f"{kind}_{_word(name)}" for kind, names in kinds for name in names)
    names = _unique([*(f"column_{k}" for k in each), *(f"variable_{_word(name)}" for name in view.variables.all)])
    weights = sparse.coo_array(
        (columns.weights, (columns.paths.tasks, columns.paths.owner)), (problem.rows, columns.size)
    )
    groups = sparse.coo_array((np.ones(columns.size), (columns.group, each)), (problem.groups, columns.size))
    blocks = [[weights, variables.matrix], [groups, None], [cuts.coefficients(columns).T, cuts.of_variables]]
    costs, limits = view.turned(np.append(columns.cost, variables.cost)), np.vstack((problem.limits, cuts.limits.T))
    integer = np.append(np.full(columns.size, whole), variables.whole & whole)
    ranges = np.hstack((np.tile([[0], [np.inf]], columns.size), variables.limits)).T
    lines = [
        *("NAME master", "OBJSENSE", f" {'MIN' if view.sign == 1 else 'MAX'}", "ROWS", " N objective"),
        *(f" {_sense(*own)} {row}" for row, own in zip(rows, limits, strict=True)),
        "COLUMNS",
        *_columns(names, rows, costs, sparse.block_array(blocks, format="csc"), integer),
        *_right_sides(rows, limits),
        "BOUNDS",
        *(line for name, own in zip(names, ranges.tolist(), strict=True) for line in _bounds(name, *own)),
        "ENDATA\n",
    ]
    write_text(path, "\n".join(lines))


def _word(name: Any) -> str:
    return re.sub(r"[^A-Za-z0-9.-]+", "_", str(name)).strip("_")[:200]


def _unique(names: Iterable[str]) -> list[str]:
    taken: dict[str, None] = {}
    for name in names:
        taken[f"{name}~{len(taken)}" if name in taken else name] = None
    return list(taken)


def _sense(lower: float, upper: float) -> str:
    return "E" if lower == upper else "G" if lower > -np.inf else "L" if upper < np.inf else "N"


def _columns(names: list[str], rows: list[str], costs: Floats, matrix: Any, integer: Any) -> Iterator[str]:
    matrix.sum_duplicates()
    edges = np.diff(integer.astype(int), prepend=0, append=0)
    for k, name in enumerate(names):
        yield from [" marker 'MARKER' 'INTORG'"] * int(edges[k] > 0)
        yield f" {name} objective {float(costs[k])!r}"
        own = slice(*matrix.indptr[k : k + 2])
        yield from (
            f" {name} {rows[row]} {w!r}" for row, w in zip(matrix.indices[own], matrix.data[own].tolist(), strict=True)
        )
        yield from [" marker 'MARKER' 'INTEND'"] * int(edges[k + 1] < 0)


def _right_sides(rows: list[str], limits: Floats) -> Iterator[str]:
    limited = [(rows[k], float(own[0]), float(own[1])) for k, own in enumerate(limits) if np.isfinite(own).any()]
    yield "RHS"
    yield from (f" rhs {row} {lower if lower > -np.inf else upper!r}" for row, lower, upper in limited)
    yield "RANGES"
    yield from (f" range {row} {upper - lower!r}" for row, lower, upper in limited if 0 < upper - lower < np.inf)


def _bounds(name: str, least: float, most: float) -> Iterator[str]:
    """Both are always stated, since readers differ on the default for an integer."""
    yield f" LO bound {name} {least!r}" if least > -np.inf else f" MI bound {name}"
    yield f" UP bound {name} {most!r}" if most < np.inf else f" PL bound {name}"
