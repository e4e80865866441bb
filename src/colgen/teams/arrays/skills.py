"""Arithmetic on rows of skill counts, for kernels, written in LLVM as operations on vectors of 16 counts.

Against plain numba loops, this gives auto about 10 to 25% more rounds a second on large instances with 48 to 96 skills.
On small ones the two are level. benchmarks/teams_skills.py has those loops, and measures both.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from cachedjit import inline
from colgen.kernels.arrays import Counts
from colgen.teams.arrays.workload import LANES

_VECTOR = ir.VectorType(ir.IntType(16), LANES)
_ZERO = ir.Constant(_VECTOR, None)


def _over_rows(context: Any, builder: Any, signature: Any, arguments: Any, step: Callable[..., Any]) -> Any:
    """Calls `step` with a pointer into each row, vector by vector, and returns the sum of what it returns.

    The arguments are tables, each followed by the number of a row.
    """
    rows = []
    for k in range(0, len(arguments), 2):
        table = context.make_array(signature.args[k])(context, builder, arguments[k])
        width = builder.extract_value(table.shape, 1)
        row = context.cast(builder, arguments[k + 1], signature.args[k + 1], types.intp)
        rows.append(builder.bitcast(builder.gep(table.data, [builder.mul(row, width)]), _VECTOR.as_pointer()))
    total = cgutils.alloca_once(builder, _VECTOR)
    builder.store(_ZERO, total)
    with cgutils.for_range(builder, builder.udiv(width, width.type(LANES))) as loop:
        part = step(*(builder.gep(row, [loop.index]) for row in rows))
        builder.store(builder.add(builder.load(total), part), total)
    wide = builder.zext(builder.load(total), ir.VectorType(ir.IntType(32), LANES))
    kind = ir.FunctionType(ir.IntType(32), [wide.type])
    add_up = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.add.v{LANES}i32")
    return builder.zext(builder.call(add_up, [wide]), ir.IntType(64))


def _larger(builder: Any, one: Any, other: Any) -> Any:
    return builder.select(builder.icmp_signed(">", one, other), one, other)


@intrinsic
def _lack(_: Any, rows: Any) -> Any:
    """Sums max(need - have - joins + leaves, 0). `rows` has a table and a row for each; the last two may be missing."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def step(*pointers: Any) -> Any:
            short, *others = (builder.load(pointer, align=2) for pointer in pointers)
            for other, change in zip(others, (builder.sub, builder.sub, builder.add), strict=False):
                short = change(short, other)
            return _larger(builder, short, _ZERO)

        flat = types.int64(*signature.args[0])
        return _over_rows(context, builder, flat, cgutils.unpack_tuple(builder, arguments[0]), step)

    return types.int64(rows), generate


def _update(combine: Callable[[Any, Any, Any], Any]) -> Any:
    """An intrinsic that replaces each vector of a row by its combination with that of another row."""

    @intrinsic
    def update(_: Any, table: Any, row: Any, other: Any, other_row: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            def step(target: Any, source: Any) -> Any:
                values = builder.load(target, align=2), builder.load(source, align=2)
                builder.store(combine(builder, *values), target, align=2)
                return _ZERO

            return _over_rows(context, builder, signature, arguments, step)

        return types.int64(table, row, other, other_row), generate

    return update


# Each changes `table[row]` by `other[other_row]`.
add_row = _update(lambda builder, one, other: builder.add(one, other))
subtract_row = _update(lambda builder, one, other: builder.sub(one, other))
copy_row = _update(lambda _, one, other: other)
raise_row = _update(_larger)


@inline
def lack(need: Counts, job: int, have: Counts, team: int) -> int:
    """The sum, over the skills, of what `have[team]` is short of `need[job]`."""
    return _lack((need, job, have, team))


@inline
def lack_with(need: Counts, job: int, have: Counts, team: int, skill: Counts, joins: int) -> int:
    """The same, once `skill[joins]` is added to the team."""
    return _lack((need, job, have, team, skill, joins))


@inline
def lack_swapped(need: Counts, job: int, have: Counts, team: int, skill: Counts, joins: int, leaves: int) -> int:
    """The same, once `skill[leaves]` has left too. A row of zeros in `skill` stands for nobody."""
    return _lack((need, job, have, team, skill, joins, skill, leaves))
