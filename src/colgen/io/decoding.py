"""From the bytes of a file to text and to JSON, with errors that say where the file is wrong."""

import codecs
import json
import os
import re
import warnings
from typing import Any

from colgen.errors import InputError, InputWarning

MAX_BYTES = 64 * 2**20
MAX_DEPTH = 64
MAX_DIGITS = 100
ZIP = b"PK\x03\x04"

StrPath = str | os.PathLike[str]

_OTHER_SCRIPT = re.compile(rb"[\x80-\xff]{4}")
_LONG = re.compile(rf"(?<![0-9])[0-9]{{{MAX_DIGITS + 1}}}")
_TOKEN = re.compile(r'(?P<string>"(?:[^"\\]|\\.)*+")(?P<colon>\s*+:)?|[][{}]|(?P<digits>\d+)')


def read_text(path: StrPath) -> str:
    return decode(read_bytes(path), str(path))


def decode(data: bytes, path: str, encoding: str | None = None) -> str:
    """Reads UTF-8, UTF-16, UTF-32 and Windows-1252. `encoding` is for a file that has no byte-order mark."""
    if data.startswith((ZIP, b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        cause = "this is an archive, an old or password-protected workbook, or a workbook where text is expected"
        raise InputError(f"{path}: {cause}; colgen reads JSON, CSV and plain .xlsx")
    if encoding is None or data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = json.detect_encoding(data)
        if encoding == "utf-8" and _is_western(data):
            encoding = "windows-1252"
            note = f"{path}: not UTF-8, so read as Windows-1252; if names look wrong, give --encoding"
            warnings.warn(note, InputWarning, stacklevel=2)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(encoding, "replace")
        cause = f"byte 0x{error.object[error.start]:02x} is not {encoding.removesuffix('-sig').upper()} text"
        advice = "save the file as UTF-8, or name its encoding with --encoding"
        raise InputError(f"{path}: {_position(before, len(before))}: {cause}; {advice}") from None
    except UnicodeError:
        raise InputError(f"{path}: the file is not {encoding.upper()} text") from None
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _is_western(data: bytes) -> bool:
    """Whether it looks like Windows-1252: scattered accents, but no valid UTF-8 and no words of another script."""
    return not data.isascii() and data.decode("utf-8", "ignore").isascii() and not _OTHER_SCRIPT.search(data)


def read_json(path: StrPath) -> Any:
    return parse_json(read_text(path), str(path))


def parse_json(text: str, path: str) -> Any:
    """Refuses a repeated key. NaN and Infinity are read as floats, so that validation can name their entry."""
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    try:
        return json.loads(text, object_pairs_hook=_unique_keys, parse_int=_whole if _LONG.search(text) else int)
    except json.JSONDecodeError as error:
        offset, cause = error.pos, f"not valid JSON: {_syntax_cause(error)}"
    except (ValueError, RecursionError):
        offset, cause = _first_fault(text)
    raise InputError(f"{path}: {_position(text, offset)}: {cause}")


def check_path(path: object) -> None:
    """Refuses what is no path. `open` would take a number for a file descriptor, and close it."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected the path of a file, not {path!r:.60}")


def read_bytes(path: StrPath) -> bytes:
    check_path(path)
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


def _whole(digits: str) -> int:
    """Parses an integer, but refuses one so long that it could overflow a float later."""
    if len(digits.lstrip("-")) > MAX_DIGITS:
        raise ValueError("endless number")
    return int(digits)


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
