"""From the bytes of a file to text and to JSON, with errors that say where the file is wrong."""

import json
import os
import re
from typing import Any

from colgen.errors import InputError

MAX_BYTES = 64 * 2**20
MAX_DEPTH = 64
MAX_DIGITS = 100

StrPath = str | os.PathLike[str]

_TOKEN = re.compile(r'(?P<string>"(?:[^"\\]|\\.)*+")(?P<colon>\s*+:)?|[][{}]|(?P<digits>\d+)')


def read_text(path: StrPath) -> str:
    """Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    data = _read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise InputError(f"{path}: this is a workbook or an archive; only JSON is supported so far")
    encoding = json.detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(encoding, "replace")
        cause = f"byte 0x{error.object[error.start]:02x} is not {error.encoding.upper()} text; save the file as UTF-8"
        raise InputError(f"{path}: {_position(before, len(before))}: {cause}") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def read_json(path: StrPath) -> Any:
    """Refuses a repeated key. NaN and Infinity are read as floats, so that validation can name their entry."""
    text = read_text(path)
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        offset, cause = error.pos, f"not valid JSON: {_syntax_cause(error)}"
    except (ValueError, RecursionError):
        offset, cause = _first_fault(text)
    raise InputError(f"{path}: {_position(text, offset)}: {cause}")


def _read_bytes(path: StrPath) -> bytes:
    if os.path.isdir(path):
        raise InputError(f"{path}: this is a folder, not a file")
    try:
        with open(path, "rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: the file is larger than the limit of {MAX_BYTES // 2**20} MiB")
    return data


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entry = dict(pairs)
    if len(entry) < len(pairs):
        raise ValueError("repeated key")
    return entry


def _syntax_cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if not after:
        return "the file ends too early; it may have been cut short"
    if before.endswith(",") and after[0] in "]}":
        return f"remove the comma before {after[0]}"
    if after.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if after[0] in "'‘’“”":
        return 'text needs straight double quotes (")'
    cause = error.msg.removesuffix(" at").removesuffix(" starting")
    return f"{cause[0].lower()}{cause[1:]} at {after[:20].splitlines()[0]!r}"


def _first_fault(text: str) -> tuple[int, str]:
    """Finds what the parser refused without a position: a repeated key, deep nesting or an endless number."""
    keys: list[set[str]] = []
    for token in _TOKEN.finditer(text):
        if token["colon"]:
            key = json.loads(token["string"])
            if key in keys[-1]:
                return token.start(), f"the field {token['string'][:60]} appears twice in one entry"
            keys[-1].add(key)
        elif len(token["digits"] or "") > MAX_DIGITS:
            return token.start(), f"a number has more than {MAX_DIGITS} digits"
        elif token[0] in ("]", "}"):
            keys.pop()
        elif token[0] in ("[", "{"):
            keys.append(set())
            if len(keys) > MAX_DEPTH:
                return token.start(), f"nested more than {MAX_DEPTH} levels deep"
    return 0, "nested too deeply"


def _position(text: str, offset: int) -> str:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"line {line}, column {column}"
