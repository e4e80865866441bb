"""Matching the names of sheets and columns, whatever their case and spacing."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches

_WORD = re.compile(r"[^\W_]+")
_PLAIN_UNIT = re.compile(r"[(\[]\s*(min|mins|minutes|h?h:mm|days|local|local time)\s*[)\]]")


def key(name: str) -> str:
    """`Crew Required`, `crew_required` and `CrewRequired` have one key, and so have `credits` and `Credits (min)`."""
    return "".join(_WORD.findall(_PLAIN_UNIT.sub("", name[:200].casefold())))


def index(names: Iterable[str], aliases: Mapping[str, str]) -> dict[str, str]:
    """From the key of each spelling to the name that it stands for."""
    return {key(alias): name for alias, name in aliases.items()} | {key(name): name for name in names}


def meant(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that a name misspells, or holds as one of its words."""
    keys = {key(candidate): candidate for candidate in candidates}
    matches = get_close_matches(key(name), keys, n=1, cutoff=0.75)
    matches += [word for word in _WORD.findall(name[:200].casefold()) if word in keys]
    return keys[matches[0]] if matches else None
