"""From a document to a model, with plain messages that name the file, the entry and the cause."""

import hashlib
import pickle
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Any, NamedTuple, Self, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from colgen.errors import InputError
from colgen.io.fields import show

MAX_MESSAGES = 10

M = TypeVar("M", bound=BaseModel)
Place = tuple[str | int, ...]

_EXPECTED = {
    "model_type": "an object in { }",
    "dict_type": "an object in { }",
    "tuple_type": "a list in [ ]",
    "string_type": "text in double quotes",
    "float_type": "a number",
    "finite_number": "a finite number",
}
_valid: deque[bytes] = deque(maxlen=64)  # A digest takes a small part of the time that validation does.


class Fault(NamedTuple):
    place: Place
    cause: str


Refusal = Callable[[Iterable[Fault]], InputError]
"""Turns faults of an instance into an error that names their places in its file: entries, or sheets and rows."""


class Faults(ValueError):
    """What a model's validator raises to report faults at places inside the model."""

    def __init__(self, faults: Sequence[Fault]) -> None:
        super().__init__("; ".join(f"{_describe(None, place)}: {cause}" for place, cause in faults))
        self.faults = faults


class Entry(BaseModel):
    """A part of an instance: frozen, and with no unknown field."""

    model_config = ConfigDict(frozen=True, extra="forbid", revalidate_instances="always", populate_by_name=True)

    def replace(self, **changes: Any) -> Self:
        """A copy with these fields changed, given as in JSON or as objects. Raises InputError if it is not valid."""
        return validate(type(self), vars(self) | changes, "")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if found := list(islice(self._faults(), MAX_MESSAGES + 1)):
            raise Faults(found)
        return self

    def _faults(self) -> Iterator[Fault]:
        """What is wrong between fields that are each valid."""
        return iter(())


class OpenEntry(BaseModel):
    """A part of a solution, which any tool may have written: frozen, and with unknown fields ignored."""

    model_config = ConfigDict(frozen=True, revalidate_instances="always", populate_by_name=True)


def repeated_ids(field: str, entries: Iterable[Any]) -> Iterator[Fault]:
    """A fault for each entry whose id an earlier one has. `field` is the list's name, a plural that ends in s."""
    seen: set[object] = set()
    for k, entry in enumerate(entries):
        if entry.id in seen:
            yield Fault((field, k, "id"), f"{show(entry.id)} is repeated: an earlier {field[:-1]} has the same id")
        seen.add(entry.id)


def looks_like(document: Any, field: str, *, without: str) -> bool:
    """Whether a document has one field and lacks another, which tells an instance from a solution."""
    return isinstance(document, Mapping) and field in document and without not in document


def validate(model: type[M], document: Any, source: str) -> M:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        faults = (fault for detail in error.errors(include_url=False) for fault in _faults(model, detail))
        raise refusal(faults, document, source) from None


def mark_valid(model: M) -> M:
    """Remembers that a model has just been validated, so that `revalidated` need not do it again."""
    if digest := _digest(model):
        _valid.append(digest)
    return model


def revalidated(model: M, label: str) -> M:
    """The model, or a valid one that equals it. Raises InputError if there is none.

    A model from a caller needs this: `model_copy` checks nothing, and a dictionary can be edited in place.
    """
    return model if _digest(model) in tuple(_valid) else mark_valid(validate(type(model), model, label))


def _digest(model: BaseModel) -> bytes | None:
    try:
        return hashlib.sha256(pickle.dumps(model, pickle.HIGHEST_PROTOCOL)).digest()
    except Exception:  # An edit can have put anything in it.
        return None


def refusal(faults: Iterable[Fault], document: Any, source: str) -> InputError:
    """The error for the first few faults of a document, one to a line."""
    lines = (": ".join(filter(None, (source, _describe(document, place), cause))) for place, cause in faults)
    return listing_error(lines, f"{source}: " if source else "")


def listing_error(lines: Iterable[str], prefix: str = "") -> InputError:
    """An error with the first few lines. If there are more, a last line says so after the `prefix`."""
    found = list(islice(lines, MAX_MESSAGES + 1))
    more = [f"{prefix}there are more problems; these are the first {MAX_MESSAGES}"] * (len(found) > MAX_MESSAGES)
    return InputError("\n".join(found[:MAX_MESSAGES] + more))


def _faults(model: type[BaseModel], detail: Mapping[str, Any]) -> Iterator[Fault]:
    place, kind, context = detail["loc"], detail["type"], detail.get("ctx", {})
    if place[-1:] == ("[key]",):  # The cause quotes the key.
        place = place[:-2]
    if isinstance(context.get("error"), Faults):
        yield from (Fault((*place, *inner), cause) for inner, cause in context["error"].faults)
    elif kind == "value_error":
        yield Fault(place, str(context["error"]))
    elif kind == "extra_forbidden":
        yield Fault(place[:-1], _unknown_field(_model_at(model, place[:-1]), place[-1]))
    elif kind == "missing":
        yield from _missing_field(_model_at(model, place[:-1]), place, detail["input"])
    elif expected := _EXPECTED.get(kind) or context.get("expected", "").replace("'", '"'):
        yield Fault(place, f"must be {expected}, not {show(detail['input'])}")
    else:
        yield Fault(place, detail["msg"].replace("Input should", "must"))


def _unknown_field(model: type[BaseModel], name: str) -> str:
    if meant := _meant(model, name):
        return f"unknown field {show(name)}; did you mean {show(meant)}?"
    return f"unknown field {show(name)}; the fields here are {', '.join(_field_names(model))}"


def _missing_field(model: type[BaseModel], place: Place, entry: Mapping[str, Any]) -> Iterator[Fault]:
    misspelt = next((key for key in entry if _meant(model, key) == place[-1]), None)
    if misspelt is None:
        yield Fault(place[:-1], f"the field {show(place[-1])} is missing")
    elif model.model_config.get("extra") != "forbid":  # Otherwise the unknown field has its own error.
        yield Fault(place[:-1], _unknown_field(model, misspelt))


def _meant(model: type[BaseModel], name: object) -> str | None:
    """The field that a name most resembles: by spelling, or else because one contains the other."""
    known, word = _field_names(model), str(name)[:100].strip().lower()
    matches = get_close_matches(word, known, n=1, cutoff=0.65)
    matches += [field for field in known if field in word.split("_") or word in field.split("_")]
    return matches[0] if matches else None


def _field_names(model: type[BaseModel]) -> list[str]:
    """As files spell them."""
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_at(model: type[BaseModel], place: Place) -> type[BaseModel]:
    for name in place:
        if isinstance(name, str):
            model = next(_models_in(model.model_fields[name].annotation))
    return model


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        yield from (model for argument in arguments for model in _models_in(argument))
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _fields_of(node: Any) -> Any:
    return vars(node) if isinstance(node, BaseModel) else node


def _describe(node: Any, place: Place) -> str:
    """Spells a place as `crew[1] (id "C2"), carry_in.end`."""
    text = ""
    node = _fields_of(node)
    for step in place:
        if isinstance(step, int):
            node = _fields_of(node[step]) if isinstance(node, list | tuple) else None
            name = node.get("id") if isinstance(node, Mapping) else None
            text += f"[{step}]" if name is None else f"[{step}] (id {show(name)})"
        else:
            node = _fields_of(node.get(step)) if isinstance(node, Mapping) else None
            text += (", " if text.endswith(")") else "." if text else "") + step
    return text
