"""The folders that hold an instance or a plan."""

import os
import secrets
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from colgen.decoding import StrPath
from colgen.errors import InputError
from colgen.writing import check_writable, write_folder

INSTANCE_FILES = ("instance", "interv_list", "tech_list")
PLAN_FILES = ("interv_dates", "tech_teams")


def holds_any(folder: str, names: Sequence[str]) -> bool:
    return any(os.path.isfile(os.path.join(folder, name)) for name in names)


def misnamed(folder: str, name: str) -> list[str]:
    """The files that have this name but for an extension or capitals."""
    with suppress(OSError):
        return [own for own in sorted(os.listdir(folder)) if own != name and Path(own).stem.lower() == name]
    return []


def paths(folder: str, names: Sequence[str], noun: str) -> list[str]:
    """Raises InputError if any of the files is missing."""
    advice = f"{noun} is a folder with the files {', '.join(names[:-1])} and {names[-1]}"
    missing = [
        f"{os.path.join(folder, name)}: the file is missing; {advice}"
        + "".join(f"; rename {other} if it is this one" for other in misnamed(folder, name)[:1])
        for name in names
        if not os.path.lexists(os.path.join(folder, name))
    ]
    if missing:
        raise InputError("\n".join(missing))
    return [os.path.join(folder, name) for name in names]


def write_together(path: StrPath, files: Mapping[str, bytes]) -> None:
    """A crash leaves the old files, the new ones, or a folder that lacks the last file and so cannot be read."""
    folder, token = Path(path), secrets.token_hex(6)
    drafts = {folder / name: folder / f".colgen-{token}-{name}.tmp" for name in files}
    if folder.is_dir():
        for target in drafts:
            check_writable(target)
    try:
        write_folder(path, {draft.name: files[target.name] for target, draft in drafts.items()})
        list(drafts)[-1].unlink(missing_ok=True)
        for target, draft in drafts.items():
            draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()
