"""Reaches into a JSON document by places such as `crew.0.id`."""

from functools import reduce
from operator import getitem


def changed(document, place, value):
    *parents, last = (int(step) if step.isdigit() else step for step in place.split("."))
    reduce(getitem, parents, document)[last] = value
    return document


def places(node, prefix=""):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield f"{prefix}{key}"
        yield from places(child, f"{prefix}{key}.")
