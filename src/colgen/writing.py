"""Writing files whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from colgen.decoding import StrPath
from colgen.errors import InputError


def check_writable(path: StrPath) -> None:
    """Raises the error that writing would raise, and leaves nothing behind."""
    with _explained(path):
        _refuse_bad_target(path)
        if not _is_stream(path):
            with _draft(Path(os.path.realpath(path))):
                pass


def write_text(path: StrPath, text: str) -> None:
    """Replaces the file in one step, so that a crash or a full disk leaves the old one as it was."""
    with _explained(path):
        _refuse_bad_target(path)
        if _is_stream(path):
            Path(path).write_bytes(text.encode())
            return
        target = Path(os.path.realpath(path))
        with _draft(target) as draft:
            with draft.open("wb") as file:
                file.write(text.encode())
                file.flush()
                os.fsync(file.fileno())
            with suppress(OSError):  # A new file, or a file system without modes.
                shutil.copymode(target, draft)
            draft.replace(target)


def write_json(path: StrPath, document: Mapping[str, Any]) -> None:
    """Puts each field, and each entry of a list, on a line of its own."""
    fields = ",\n".join(f"  {_compact(name)}: {_listed(value)}" for name, value in document.items())
    write_text(path, f"{{\n{fields}\n}}\n")


def _listed(value: Any) -> str:
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join(f"    {_compact(entry)}" for entry in value) + "\n  ]"
    return _compact(value)


def _compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _refuse_bad_target(path: StrPath) -> None:
    target = Path(path)
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"{path}: cannot write: this is a folder; give a file name")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot write: there is no folder {target.parent}")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"{path}: cannot write: the file is read-only")


def _is_stream(path: StrPath) -> bool:
    """A device or a pipe must be written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path)


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".colgen-{secrets.token_hex(6)}.tmp")
    draft.touch(exist_ok=False)
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def _explained(path: StrPath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
