"""Writing files whole or not at all."""

import json
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from colgen.errors import InputError
from colgen.io.decoding import StrPath, check_path

_PENDING = ".colgen-pending"


def check_writable(path: StrPath) -> None:
    """Raises the error that writing would raise, and leaves nothing behind."""
    with write_errors(path):
        _refuse_bad_target(path)
        if not _is_stream(path):
            with _draft(Path(os.path.realpath(path))):
                pass


def check_page(path: StrPath) -> None:
    check_path(path)
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: a report is an HTML page; give it a name that ends in .html")
    check_writable(path)


def check_writable_folder(path: StrPath) -> None:
    """Like `check_writable`, for a folder, which may be new."""
    folder = Path(path)
    with write_errors(path):
        if not os.fspath(path) or (os.path.lexists(folder) and not folder.is_dir()):
            raise InputError(f"{path}: cannot write: this is not a folder")
        if folder.is_dir():
            with _draft(folder / "draft"):
                return
    check_writable(folder)


def write_text(path: StrPath, text: str) -> None:
    """As UTF-8. What cannot be encoded, as in a name taken from a file name, is written as a backslash escape."""
    write_bytes(path, text.encode(errors="backslashreplace"))


def write_bytes(path: StrPath, data: bytes) -> None:
    """Replaces the file in one step, so that a crash or a full disk leaves the old one as it was."""
    with write_errors(path):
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
    with write_errors(path), ExitStack() as undo:
        if not folder.is_dir():
            folder.mkdir()
            undo.callback(_remove_if_empty, folder)
        (drafts := folder / _draft_name()).mkdir()
        undo.callback(shutil.rmtree, drafts, ignore_errors=True)
        for name, data in files.items():
            _refuse_bad_target(folder / name)
            _fill(drafts / name, data, folder / name)
        drafts.rename(pending := folder / _PENDING)
        drafts.mkdir()  # It now takes the old files.
        try:
            _swap(pending, folder, drafts, files)
        except OSError:
            _put_back(pending, folder, drafts, files)
            raise


def _swap(pending: Path, folder: Path, aside: Path, files: Mapping[str, bytes]) -> None:
    links = [name for name in files if (folder / name).is_symlink()]
    plain = [name for name in files if name not in links]
    for name in plain:
        with suppress(FileNotFoundError):
            (folder / name).rename(aside / name)
    for name in reversed(plain):
        (pending / name).replace(folder / name)
    for name in links:
        write_bytes(folder / name, files[name])
        (pending / name).unlink()
    pending.rmdir()


def _put_back(pending: Path, folder: Path, aside: Path, names: Iterable[str]) -> None:
    """Undoes a `_swap` that has failed. If this fails too, the new files are still pending."""
    for name in names:
        if not (pending / name).exists() and not (folder / name).is_symlink():
            (folder / name).rename(pending / name)
    for old in list(aside.iterdir()):
        old.rename(folder / old.name)
    pending.rename(aside / _PENDING)


def finish_writing(folder: StrPath) -> None:
    """Completes a `write_folder` that was killed."""
    pending = Path(folder, _PENDING)
    if not os.path.isdir(pending) or os.path.islink(pending):
        return
    advice = f"move the files that you want from {pending} into {folder}, and remove it"
    try:
        moves = {draft: Path(folder, draft.name) for draft in pending.iterdir()}
        for draft, target in moves.items():
            if target.exists() and target.stat().st_mtime > draft.stat().st_mtime:
                raise InputError(f"{target}: was changed after the writing of its folder was cut short; {advice}")
        for draft in sorted(moves, key=lambda draft: not moves[draft].exists()):
            draft.replace(moves[draft])
        pending.rmdir()
    except OSError as error:
        raise InputError(f"{folder}: its writing was cut short, and cannot end: {error.strerror}; {advice}") from None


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
def write_errors(path: StrPath) -> Iterator[None]:
    """Turns an OSError inside the block into an InputError that names the path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
