"""Seeded damage to every kind of input, and the trial that every reader must pass.

DAMAGE=20 in the environment makes each trial 20 times as long.
"""

import copy
import io
import json
import os
import random
import re
import signal
import warnings
import zipfile
from contextlib import contextmanager

import pytest

from colgen import InputError, InputWarning

HANG_SECONDS = 20  # of processor time, so that a busy machine does not matter
NUMBERS = [0, 1, 2, 3, -1, 121, 700, 1.5, 1e-320, 10**6, 2**31 - 2, 2**31, 2**63, -(2**63), 10**30, 1e308, 10**400]
WORDS = [
    *map(str, NUMBERS),
    *("", " ", "x", "E1", "T1", "P1", "true", "nan", "inf", "-inf", "1e999", "9" * 5000, "1_0", "0x10", "٣", "²"),
    *("24:00", "99999999:00", "day 62 23:00", "day 99999999999 8:00", "2027-02-30", "0001-01-01", "9999-12-31"),
    *("0001-01-01T00:00", "9999-12-31T23:59", "2027-01-03T06:10+23:59", "13/13/27", "#REF!", "=1/0", "../x", "{0}%s"),
    *("\0", "a\x01", "\n", "\u2028", "\ufeff", "\uffff", "{}", "[" * 3000, *"[]\"'\\,;.-"),
]
VALUES = [None, True, False, float("nan"), float("inf"), "\ud800", [], [[]], [1], [None], {}, {"x": {"y": 1}}]

_FIELD = re.compile(r"[^\s,;=\"\[\]{}]+")
_XML_VALUE = re.compile(r'(?<==")[^"]*(?=")|(?<=>)[^<]+(?=<)')
_XML_ELEMENT = re.compile(r"<\w+[^<>]*/>|<(c|v|row|si|is|xf|sheetData|sheets)\b[^<>]*>.*?</\1>")
_XML_WORDS = ["A0", "A1", "XFD1", "ZZZ1048576", "A99999999999", "A1:XFD1048576", "s", "b", "d", "e", "n", "str", "&x;"]


def data(content, rng):
    """Cut short, with flipped bits, or with a stretch dropped, repeated or zeroed."""
    at = rng.randrange(len(content))
    head, stretch, tail = content[:at], content[at : (end := at + rng.choice([1, 2, 8, 64]))], content[end:]
    flipped = bytes(byte ^ 1 << rng.randrange(8) for byte in stretch)
    return head + rng.choice([b"", *(new + tail for new in (flipped, flipped, b"", stretch * 2, bytes(len(stretch))))])


def text(content, rng):
    """A line or a field is dropped, repeated or replaced."""
    if rng.random() < 0.25:
        return _edit(content, re.compile(r".*\n|.+"), rng, lambda line, other: rng.choice(["", line * 2, other]))
    if rng.random() < 0.25:
        field = re.compile(_FIELD.pattern + "[,; ]?")
        return _edit(content, field, rng, lambda own, _: rng.choice(["", own * 2, own + rng.choice(WORDS)]))
    return _edit(content, _FIELD, rng, lambda _, other: other if rng.random() < 0.2 else rng.choice(WORDS))


def document(content, rng):
    """A copy in which a value is dropped, repeated, renamed, or replaced by junk or by another of the values."""
    content = copy.deepcopy(content)
    slots = list(_slots(content))
    (parent, key), (other_parent, other_key) = rng.choice(slots), rng.choice(slots)
    if rng.random() < 0.8:
        parent[key] = copy.deepcopy(rng.choice(rng.choice([NUMBERS, WORDS, VALUES, [other_parent[other_key]]])))
    elif rng.random() < 0.5:
        del parent[key]
    elif isinstance(parent, list):
        parent.insert(key, parent[key])
    else:
        parent[rng.choice([*WORDS, "\ud800"])] = parent.pop(key)
    return content


def archive(content, rng):
    """A sound zip file in which one part, most often a sheet, is missing or damaged."""
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(buffer := io.BytesIO(), "w") as new:
        parts = {name: old.read(name) for name in old.namelist()}
        name = rng.choice([name for name in parts if "worksheets" in name] if rng.random() < 0.7 else list(parts))
        if rng.random() < 0.1:
            del parts[name]
        else:
            parts[name] = data(parts[name], rng) if rng.random() < 0.1 else _xml(parts[name].decode(), rng).encode()
        for name, part in parts.items():
            new.writestr(name, part)
    return buffer.getvalue()


def file(content, rng):
    """Any damage that suits this kind of file."""
    if rng.random() < 0.2:
        return data(content, rng)
    if content.startswith(b"PK"):
        return archive(content, rng)
    if content.startswith(b"{") and rng.random() < 0.8:
        return json.dumps(document(json.loads(content), rng)).encode()
    return text(content.decode(), rng).encode()


def trial(path, use, rounds, *, error=InputError):
    """Calls `use` on damaged versions of a file, or of a folder's files, and returns the share that it refused.

    It must return, or raise `error` with a short message that holds the path. After a failure, the damaged file
    is left in place.
    """
    use()
    files = sorted(path.iterdir()) if path.is_dir() else [path]
    rng, refused, rounds = random.Random(path.name), 0, rounds * int(os.environ.get("DAMAGE", 1))
    for _ in range(rounds):
        good = (target := rng.choice(files)).read_bytes()
        target.write_bytes(file(good, rng))
        try:
            with _no_hang(), warnings.catch_warnings(action="error", category=RuntimeWarning):
                warnings.simplefilter("ignore", InputWarning)
                use()
        except error as refusal:
            assert str(path) in str(refusal), f"names no file: {refusal}"
            assert max(map(len, str(refusal).split("\n"))) < 1000, f"too long to read: {refusal}"
            refused += 1
        target.write_bytes(good)
    return refused / rounds


def _edit(content, pattern, rng, change):
    """Replaces one match by `change(that match, another match)`."""
    if not (matches := list(pattern.finditer(content))):
        return content
    match = rng.choice(matches)
    return content[: match.start()] + change(match[0], rng.choice(matches)[0]) + content[match.end() :]


def _xml(content, rng):
    if rng.random() < 0.3:
        return _edit(content, _XML_ELEMENT, rng, lambda own, other: rng.choice(["", own * 2, other]))
    return _edit(content, _XML_VALUE, rng, lambda _, other: rng.choice(rng.choice([WORDS, WORDS, _XML_WORDS, [other]])))


def _slots(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield node, key
        yield from _slots(child)


@contextmanager
def _no_hang():
    if not hasattr(signal, "setitimer"):
        yield
        return
    previous = signal.signal(signal.SIGPROF, lambda *_: pytest.fail("the reader hangs"))
    signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)
