"""Writing files whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from colgen.decoding import StrPath
from colgen.errors import InputError

_PENDING = ".colgen-pending"


def check_writable(path: StrPath) -> None:
    """Raises the error that writing would raise, and leaves nothing behind."""
    with _explained(path):
        _refuse_bad_target(path)
        if not _is_stream(path):
            with _draft(Path(os.path.realpath(path))):
                pass


def check_page(path: StrPath) -> None:
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is an HTML page; give it a name that ends in .html")
    check_writable(path)


def check_writable_folder(path: StrPath) -> None:
    """The same for a folder, which may be new."""
    folder = Path(path)
    with _explained(path):
        if not os.fspath(path) or (os.path.lexists(folder) and not folder.is_dir()):
            raise InputError(f"{path}: cannot write: this is not a folder")
        if folder.is_dir():
            with _draft(folder / "draft"):
                return
    check_writable(folder)


def write_text(path: StrPath, text: str) -> None:
    """A name taken from a file name may hold bytes that are not Unicode; they are written as JSON escapes them."""
    write_bytes(path, text.encode(errors="backslashreplace"))


def write_bytes(path: StrPath, data: bytes) -> None:
    """Replaces the file in one step, so that a crash or a full disk leaves the old one as it was."""
    with _explained(path):
        _refuse_bad_target(path)
        if _is_stream(path):
            Path(path).write_bytes(data)
        else:
            with _draft(target := Path(os.path.realpath(path))) as draft:
                _fill(draft, data, target)
                draft.replace(target)


def write_folder(path: StrPath, files: Mapping[str, bytes]) -> None:
    """Replaces all of these files or none. Other files in the folder stay.

    The new files are first put in a hidden folder, from which `finish_writing` takes what a kill has left. Until all
    are in place the first one is absent, so that no other program takes a mix of old and new for a whole.
    """
    check_writable_folder(path)
    finish_writing(folder := Path(path))
    with _explained(path), ExitStack() as undo:
        if not folder.is_dir():
            folder.mkdir()
            undo.callback(_remove_if_empty, folder)
        (drafts := folder / _draft_name()).mkdir()
        undo.callback(shutil.rmtree, drafts, ignore_errors=True)
        for name, data in files.items():
            _refuse_bad_target(folder / name)
            _fill(drafts / name, data, folder / name)
        drafts.rename(pending := folder / _PENDING)
        for name in list(files)[:1]:
            if not (folder / name).is_symlink():
                (folder / name).unlink(missing_ok=True)
        for name in reversed(list(files)):
            if (folder / name).is_symlink():
                write_bytes(folder / name, files[name])
                (pending / name).unlink()
            else:
                (pending / name).replace(folder / name)
        pending.rmdir()


def finish_writing(folder: StrPath) -> None:
    """Completes a `write_folder` that was cut short."""
    pending = Path(folder, _PENDING)
    if not os.path.isdir(pending) or os.path.islink(pending):
        return
    try:
        for draft in sorted(pending.iterdir(), key=lambda draft: not Path(folder, draft.name).exists()):
            draft.replace(Path(folder, draft.name))
        pending.rmdir()
    except OSError as error:
        advice = f"move the files in {pending} into it"
        raise InputError(
            f"{folder}: writing was cut short, and cannot be completed: {error.strerror}; {advice}"
        ) from None


def _fill(draft: Path, data: bytes, target: Path) -> None:
    with draft.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    with suppress(OSError):  # A new file, or a file system without modes.
        shutil.copymode(target, draft)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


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


def _draft_name() -> str:
    return f".colgen-{secrets.token_hex(6)}.tmp"


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    draft = target.with_name(_draft_name())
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
