"""Keeps users' text from being run as a formula or trimmed, with a leading apostrophe that reading takes off."""

import re

ERROR_VALUES = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"})
_INSIDE = re.compile(r"""([,;\t|])('*)(?=[\s"]*[-=+@])""")  # a delimiter before a formula, and the guards between


def guard(text: str) -> str:
    return f"'{text}" if _at_risk(text) else text


def unguard(text: str) -> str | None:
    """The text that `guard` was given, or else the text trimmed. None if it is blank."""
    if text.startswith("'") and _at_risk(text):
        return text[1:]
    return text.strip() or None


def hides_formula(cell: object) -> bool:
    return isinstance(cell, str) and _INSIDE.search(cell) is not None


def guard_inside(text: str, first: bool) -> str:
    """Puts an apostrophe between a delimiter and a formula inside a cell's text.

    A program that splits the row at that delimiter would otherwise run the formula. Quotes are enough to protect only
    the row's `first` cell.
    """
    return _INSIDE.sub(lambda found: found[0] if first and not found[2] else f"{found[0]}'", text)


def unguard_inside(text: str) -> str:
    return _INSIDE.sub(lambda found: found[1] + found[2][1:], text) if "'" in text else text


def _at_risk(text: str) -> bool:
    body = text.lstrip("'")
    return body.startswith(("=", "+", "-", "@")) or body != body.strip() or body in ERROR_VALUES
