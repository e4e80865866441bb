"""An instance as the files `instance`, `interv_list` and `tech_list`."""

import warnings
from collections.abc import Sequence
from typing import Any

from colgen.core.wording import count
from colgen.errors import InputError, InputWarning
from colgen.io.decoding import StrPath
from colgen.io.fields import show
from colgen.io.tables.places import Places
from colgen.io.validation import Refusal
from colgen.io.writing import write_folder
from colgen.teams.io.challenge.folders import INSTANCE_FILES, Line, is_number, paths, read_lines, read_rows, to_bytes
from colgen.teams.model import Instance

_FIGURES = ("domains", "levels", "technicians", "interventions", "budget")
_LAYOUT = "a name and 5 numbers (domains, levels, technicians, interventions, budget)"

Fields = dict[str, Any]


def read_instance(folder: str, encoding: str | None) -> tuple[Instance, Refusal]:
    """The instance, and a function that reports faults by the lines that its parts came from."""
    head_path, work_path, staff_path = paths(folder, INSTANCE_FILES, "an instance")
    head = _head_line(head_path, encoding)
    stated, places = _head(head), Places(head.place)
    empty = places.validate(Instance, stated | {"technicians": (), "interventions": ()})
    document = dict(stated)
    for field, path, entry in ("interventions", work_path, _intervention), ("technicians", staff_path, _technician):
        rows = read_rows(path, encoding, places, field)
        document[field] = [entry(row, empty) for row in rows]
        if len(rows) != stated[field]:
            raise head.error(f"states {count(stated[field], field[:-1])}, but {path} has {len(rows):,}")
    return places.validate(Instance, document), places.refusal


def _head_line(path: str, encoding: str | None) -> Line:
    """A name may be several words, so here a header is known by not ending in numbers."""
    lines = read_lines(path, encoding)
    numbers = [is_number(word) for word in lines[0].text.split()] if lines else []
    if not all(numbers[-2:]) and (lines[1:] or not any(numbers)):
        lines = lines[1:]
    if not lines:
        raise InputError(f"{path}: there is no line with {_LAYOUT}")
    if len(lines) > 1:
        raise lines[1].error(f"one line too many; the file has a header, then one line with {_LAYOUT}")
    return lines[0]


def _head(line: Line) -> Fields:
    words = line.text.split()
    name, figures = words[: -len(_FIGURES)], words[-len(_FIGURES) :]
    if not name or (len(name) > 1 and is_number(name[-1])):
        raise line.error(f"has {count(len(words), 'value')}, but needs 6: {_LAYOUT}")
    return {"name": " ".join(name), **dict(zip(_FIGURES, map(line.whole, figures), strict=True))}


def _intervention(line: Line, sizes: Instance) -> Fields:
    levels, skills = sizes.levels, sizes.domains * sizes.levels
    needs = f"{count(skills, 'need')} for {count(sizes.domains, 'domain')} of {count(levels, 'level')}"
    items = _items(line, 5 + skills, 2, f"id, duration, [ predecessors ], priority, cost, and {needs}")
    fields = dict(zip(("id", "duration", "predecessors", "priority", "cost"), items, strict=False))
    return fields | {"needs": [items[k : k + levels] for k in range(5, len(items), levels)]}


def _technician(line: Line, sizes: Instance) -> Fields:
    layout = f"id, a level for each of {count(sizes.domains, 'domain')}, and [ days off ]"
    items = _items(line, sizes.domains + 2, sizes.domains + 1, layout)
    return {"id": items[0], "levels": items[1:-1], "days_off": items[-1]}


def _items(line: Line, length: int, list_at: int, layout: str) -> Sequence[Any]:
    items = line.items()
    if len(items) != length:
        raise line.error(f"has {count(len(items), 'value')}, but needs {length:,}: {layout}")
    if [k for k, item in enumerate(items) if isinstance(item, list)] != [list_at]:
        raise line.error(f"value {list_at + 1}, and no other, must be a list in [ ]: {layout}")
    return items


def write_instance(instance: Instance, folder: StrPath) -> None:
    domains, levels = range(1, instance.domains + 1), range(1, instance.levels + 1)
    counts = len(instance.technicians), len(instance.interventions)
    head = _one_word(instance.name, folder), instance.domains, instance.levels, *counts, instance.budget
    work = [
        (each.id, each.duration, each.predecessors, each.priority, each.cost, *(n for row in each.needs for n in row))
        for each in instance.interventions
    ]
    staff = [(each.id, *each.levels, each.days_off) for each in instance.technicians]
    tables: tuple[list[Sequence[Any]], ...] = (
        [["name domains level techs interv abandon"], head],
        [["number time preds prio cost", *(f"d{domain}_{level}" for domain in domains for level in levels)], *work],
        [["tech", *(f"d{domain}" for domain in domains), "dispo"], *staff],
    )
    write_folder(folder, dict(zip(INSTANCE_FILES, map(to_bytes, tables), strict=True)))


def _one_word(name: str, folder: StrPath) -> str:
    word = "_".join(name.split()) or "unnamed"
    if name and word != name:
        note = f"{folder}: a name in these files is one word, so {show(name)} is written {show(word)}"
        warnings.warn(note, InputWarning, stacklevel=2)
    return word
