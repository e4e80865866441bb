"""The settings of the engine and its applications. docs/engine.md explains each."""

import numbers
import tomllib
from collections.abc import Mapping
from dataclasses import Field, dataclass, field, fields
from difflib import get_close_matches
from typing import Any, Literal, get_args, get_origin

from colgen.errors import InputError
from colgen.io.decoding import StrPath, read_text

_ALIASES = {"lambda": "split_ratio", "beta": "frozen_share"}


def _number(default: float | None, least: float = 0, most: float = 1e9) -> Any:
    return field(default=default, metadata={"range": (least, most)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Every field has a tuned default. A bad value raises InputError."""

    # The master and pricing.
    lp: Literal["auto", "primal", "dual", "ipm"] = "auto"
    columns_per_row: float = _number(3.0, 1)
    smoothing: float = _number(0.3, 0, 0.99)
    ascent_rounds: int = _number(0)
    pricing_levels: int = _number(2, 1)
    stall_iterations: int = _number(8, 1)
    stall_gain: float = _number(0.002)
    # Aggregation.
    split_ratio: float = _number(0.5)  # λ
    split_share: float = _number(0.05, 0, 1)
    last_phase: int = _number(2, 0, 50)
    frozen_share: float = _number(0.85, 0, 1)  # β
    disaggregation: Literal["even", "shortest-path", "lp"] = "shortest-path"
    # Branching.
    column_threshold: float = _number(0.75, 0, 1)
    pair_threshold: float = _number(0.75, 0, 1)
    fixed_share: float = _number(0.35, 0, 1)
    backtracks: int = _number(5)
    neighbourhoods: int | None = _number(None)
    mip_nodes: int | None = _number(None)
    # How far to go.
    root_only: bool = False
    exact: bool = False
    max_iterations: int | None = _number(None, 1, 1e18)
    # Bidlines.
    step_levels: int = _number(5, 1, 100)

    def __post_init__(self) -> None:
        for setting in fields(self):
            value = getattr(self, setting.name)
            if wanted := _unmet(setting, value):
                raise InputError(f"the setting {setting.name} is {value!r:.60}, but must be {wanted}")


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


def _unmet(setting: Field[Any], value: Any) -> str | None:
    """What the value has to be, if it is not."""
    kinds = get_args(setting.type) or (setting.type,)
    if get_origin(setting.type) is Literal:
        return None if value in kinds else f"one of {', '.join(map(str, kinds))}"
    if bool in kinds:
        return None if isinstance(value, bool) else "true or false"
    if value is None and type(None) in kinds:
        return None
    least, most = setting.metadata["range"]
    number = isinstance(value, numbers.Integral if int in kinds else numbers.Real) and not isinstance(value, bool)
    if number and least <= value <= most:
        return None
    return f"{'a whole number' if int in kinds else 'a number'} from {least:g} to {most:g}"
