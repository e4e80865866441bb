import errno
import os
import stat
from contextlib import suppress

import pytest

import colgen
from colgen import InputError
from colgen.io.writing import check_writable, write_folder, write_text


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_text(tmp_path / "a", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="a: cannot write: No space"):
        write_text(tmp_path / "a", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_folder_is_written_whole_or_not_at_all(tmp_path, monkeypatch):
    def full_at_the_second(descriptor):
        if os.fstat(descriptor).st_size > 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    write_folder(tmp_path / "old", {"a": b"old"})
    monkeypatch.setattr(os, "fsync", full_at_the_second)
    for name in ("old", "new"):
        with pytest.raises(InputError, match="No space"):
            write_folder(tmp_path / name, {"a": b"new", "b": b"longer"})
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a", "old"]
    assert (tmp_path / "old" / "a").read_text() == "old"


class Killed(BaseException):
    pass


@pytest.mark.parametrize(
    ("problem", "sizes"), [("bidlines", {"pairings": 9}), ("pairings", {"legs": 9}), ("teams", {"technicians": 3})]
)
def test_a_folder_cut_short_at_any_step_reads_as_the_old_or_the_new(tmp_path, monkeypatch, problem, sizes):
    instances = [colgen.generate(problem, seed=seed, **sizes) for seed in (1, 2)]
    whole = []
    for instance in instances:
        colgen.write(instance, f"{tmp_path}/")
        whole.append(colgen.read(tmp_path))

    def counted(function):
        def call(*arguments, **options):
            if not steps:
                raise Killed
            steps.pop()
            return function(*arguments, **options)

        return call

    seen = []
    for last in range(30):
        colgen.write(instances[0], f"{tmp_path}/")
        steps = list(range(last))
        with monkeypatch.context() as patch, suppress(Killed):
            for name in ("replace", "rename", "unlink", "rmdir"):
                patch.setattr(os, name, counted(getattr(os, name)))
            colgen.write(instances[1], f"{tmp_path}/")
        seen.append(whole.index(colgen.read(tmp_path)))
    assert (seen[0], seen[-1], seen) == (0, 1, sorted(seen))


def test_an_edit_after_a_kill_is_not_overwritten(tmp_path):
    (tmp_path / ".colgen-pending").mkdir()
    (draft := tmp_path / ".colgen-pending" / "crew.csv").write_text("written")
    os.utime(draft, (1, 1))
    (tmp_path / "crew.csv").write_text("edited")
    with pytest.raises(InputError, match=r"crew\.csv: was changed after"):
        colgen.read(tmp_path)
    assert (tmp_path / "crew.csv").read_text() == "edited"


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_link_and_the_mode_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    write_text(link, "new")
    assert (link.is_symlink(), target.read_text(), stat.S_IMODE(target.stat().st_mode)) == (True, "new", 0o600)
    write_folder(tmp_path, {"link": b"newer"})
    assert (link.is_symlink(), target.read_text(), stat.S_IMODE(target.stat().st_mode)) == (True, "newer", 0o600)


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_text(tmp_path / "pipe", "text")
    assert os.read(reader, 10) == b"text"
    os.close(reader)


def test_the_writability_check_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "a.json")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("name", "cause"), [("", "folder"), ("no/a", "there is no folder"), ("x" * 300, "")])
def test_unwritable_places_are_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=f"cannot write: .*{cause}"):
        check_writable(tmp_path / name)


def test_a_name_that_is_not_unicode_is_escaped(tmp_path):
    write_text(tmp_path / "a", "caf\udce9")
    assert (tmp_path / "a").read_text() == r"caf\udce9"
