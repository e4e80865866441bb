"""Validates models that come from a caller: `model_copy` checks nothing, and a dictionary can be edited in place."""

import hashlib
import pickle
from collections import deque
from typing import TypeVar

from pydantic import BaseModel

from colgen.io.validation import validate

M = TypeVar("M", bound=BaseModel)

_valid: deque[bytes] = deque(maxlen=64)  # A digest takes a small part of the time that validation does.


def mark_valid(model: M) -> M:
    """Remembers that a model has just been validated, so that `revalidated` need not do it again."""
    if digest := _digest(model):
        _valid.append(digest)
    return model


def revalidated(model: M, label: str) -> M:
    """The model, or a valid one that equals it. Raises InputError if there is none."""
    return model if _digest(model) in tuple(_valid) else mark_valid(validate(type(model), model, label))


def _digest(model: BaseModel) -> bytes | None:
    try:
        return hashlib.sha256(pickle.dumps(model, pickle.HIGHEST_PROTOCOL)).digest()
    except Exception:  # An edit can have put anything in it.
        return None
