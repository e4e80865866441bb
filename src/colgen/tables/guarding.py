"""Keeps users' text from being run as a formula or trimmed, with a leading apostrophe that reading takes off."""

ERROR_VALUES = frozenset({"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"})


def guard(text: str) -> str:
    return f"'{text}" if _at_risk(text) else text


def unguard(text: str) -> str | None:
    """The text that `guard` was given, or else the text trimmed. None if it is blank."""
    if text.startswith("'") and _at_risk(text):
        return text[1:]
    return text.strip() or None


def _at_risk(text: str) -> bool:
    body = text.lstrip("'")
    return body.startswith(("=", "+", "-", "@")) or body != body.strip() or body in ERROR_VALUES
