"""The settings of the engine and its applications. docs/engine.md explains each."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from difflib import get_close_matches
from functools import cache
from numbers import Real
from typing import Annotated, Any, Literal, get_type_hints

import numpy as np
from pydantic import Field, TypeAdapter, ValidationError

from colgen.errors import InputError
from colgen.io.decoding import StrPath, read_text

_LATER = ("stopping", "gap", "stabilisation", "window_passes", "aggregate_around", "probes", "cut_rounds")
_ALIASES = {"lambda": "split_ratio", "beta": "frozen_share", "boxstep_rounds": "ascent_rounds"}


def _range(least: float, most: float = 10**9) -> Any:
    return Field(ge=least, le=most)


Share = Annotated[float, _range(0, 1)]
Count = Annotated[int, _range(0)]


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings of column generation. Every field has a tuned default, and a bad value raises InputError.

    Attributes:
        lp: The algorithm for the master LP.
        columns_per_row: How many columns the master keeps for each of its rows.
        smoothing: The weight of the last duals in those that pricing gets; 0 turns it off.
        ascent_rounds: The most rounds of the boxstep method, which raises the bound before the root.
        pricing_levels: How many of the pricer's levels of effort a heuristic search may use.
        stall_iterations: An LP ends early if so many iterations gain less than `stall_gain`.
        stall_gain: That gain, as a share of the LP's value.
        split_ratio: λ, which decides when an incompatible column is worth a split of the partition.
        split_share: The share of the clusters that one refinement may split.
        last_phase: The highest degree of incompatibility that a phase of `mpdca` allows.
        frozen_share: β, the share of the clusters that `bdca` keeps whole in pricing for the whole LP.
        disaggregation: How a cluster's dual is shared among its tasks.
        column_threshold: A dive fixes the columns whose amount reaches this.
        pair_threshold: A dive joins the pairs of tasks whose flow reaches this.
        fixed_share: The most of the fractional columns' total that one step of a dive fixes.
        backtracks: How often a dive that has a solution may go back.
        neighbourhoods: After how many failures in a row the search of neighbourhoods ends; None chooses.
        mip_nodes: The most nodes of the MIP over the known columns; None chooses.
        root_only: Whether to stop after the root's LP.
        exact: Whether to search the whole tree.
        max_iterations: The most master LPs in all; None for no limit.
        step_levels: For rosters, the number of flexibility levels of the objective `step`.
        stopping: Whether the root ends by its `gap` to a proven bound, or when it stalls.
        gap: That gap, as a share of the LP's value.
        stabilisation: Whether `smoothing` adapts during the run, or stays fixed.
        window_passes: The most passes of the moving window, where it replaces the whole LP; None for no limit.
        aggregate_around: Whether `bdca` takes its clusters from the best solution, or only from the whole LP's.
        probes: The most candidates that strong branching tries at a node; 0 takes the most fractional one.
        cut_rounds: The most rounds of cuts at a node.
    """

    lp: Literal["auto", "highs", "primal", "dual", "ipm", "central", "first-order"] = "auto"
    columns_per_row: Annotated[float, _range(1)] = 3.0
    smoothing: Annotated[float, _range(0, 0.99)] = 0.3
    ascent_rounds: Count = 0
    pricing_levels: Annotated[int, _range(1)] = 2
    stall_iterations: Annotated[int, _range(1)] = 8
    stall_gain: Annotated[float, _range(0)] = 0.002
    split_ratio: Annotated[float, _range(0)] = 0.5
    split_share: Share = 0.05
    last_phase: Annotated[int, _range(0, 50)] = 2
    frozen_share: Share = 0.85
    disaggregation: Literal["even", "shortest-path", "lp"] = "shortest-path"
    column_threshold: Share = 0.75
    pair_threshold: Share = 0.75
    fixed_share: Share = 0.35
    backtracks: Count = 5
    neighbourhoods: Count | None = None
    mip_nodes: Count | None = None
    root_only: bool = False
    exact: bool = False
    max_iterations: Annotated[int, _range(1, 10**18)] | None = None
    step_levels: Annotated[int, _range(1, 100)] = 5
    stopping: Literal["auto", "gap", "stall"] = "auto"
    gap: Share = 0.0003
    stabilisation: Literal["auto", "adaptive", "fixed"] = "auto"
    window_passes: Annotated[int, _range(1)] | None = None
    aggregate_around: Literal["incumbent", "lp"] = "incumbent"
    probes: Count = 12
    cut_rounds: Count = 100

    def __repr__(self) -> str:
        """Stored comparisons are keyed by this text, so settings that their release lacked show only if changed."""
        shown = (one.name for one in fields(self) if one.name not in _LATER or getattr(self, one.name) != one.default)
        return f"Settings({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @property
    def by_gap(self) -> bool:
        """Whether the root ends by its gap, as the first-order method needs it to."""
        return self.stopping != "stall" or self.lp == "first-order"

    def __post_init__(self) -> None:
        for name, adapter in _adapters().items():
            value = getattr(self, name)
            plain = value.item() if isinstance(value, np.generic) else value
            try:  # pydantic takes anything that converts to a float, such as a Decimal, but arithmetic would not.
                adapter.validate_python(plain if isinstance(plain, Real | str | None) else [plain], strict=True)
            except ValidationError:
                raise InputError(f"the setting {name} is {value!r:.60}, but must be {_wanted(adapter)}") from None


def for_polishing(settings: Settings) -> Settings:
    """With the choices that suit an application whose own search gives the engine a near-optimal start."""
    return replace(settings, stopping="stall") if settings.stopping == "auto" else settings


@cache
def _adapters() -> dict[str, TypeAdapter[Any]]:
    return {name: TypeAdapter(kind) for name, kind in get_type_hints(Settings, include_extras=True).items()}


def _wanted(adapter: TypeAdapter[Any]) -> str:
    """A setting's type, in words."""
    schema = adapter.json_schema()
    schema = schema.get("anyOf", [schema])[0]
    if "enum" in schema:
        return f"one of {', '.join(schema['enum'])}"
    if schema["type"] == "boolean":
        return "true or false"
    return f"a {'whole ' * (schema['type'] == 'integer')}number from {schema['minimum']:g} to {schema['maximum']:g}"


def to_settings(source: Settings | Mapping[str, Any] | StrPath | None) -> Settings:
    """Settings from themselves, from a dictionary or from a TOML file."""
    if source is None or isinstance(source, Settings):
        return source or Settings()
    if isinstance(source, Mapping):
        return _from_mapping(source)
    text = read_text(source)
    try:
        return _from_mapping(tomllib.loads(text))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source}: not valid TOML: {_cause(error)}") from None


def _cause(error: Exception) -> str:
    """The parser's own message may quote a key of any length, before the position."""
    if not isinstance(error, tomllib.TOMLDecodeError):
        return "a number is too long, or values are nested too deeply"
    cause, bracket, position = str(error).rpartition(" (at ")
    return f"{cause:.100}{bracket}{position}"


def _from_mapping(values: Mapping[str, Any]) -> Settings:
    known, named = [setting.name for setting in fields(Settings)], {}
    for key, value in values.items():
        name = _ALIASES.get(key, key)
        if name not in known:
            close = get_close_matches(str(key).lower(), [*known, *_ALIASES], n=2)
            hint = f"did you mean {' or '.join(close)}?" if close else f"the settings are {', '.join(known)}"
            raise InputError(f"unknown setting {key!r:.60}; {hint}")
        if name in named:
            raise InputError(f"the setting {name} is given twice, under its two names")
        named[name] = value
    return Settings(**named)
