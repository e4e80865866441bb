import io
import sys

from colgen import Progress
from colgen.cli.progress import show_progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_pipe_gets_few_plain_lines_and_every_stage(capsys):
    with show_progress() as report:
        report(Progress("compile", 0.0))
        for tick in range(50):
            report(Progress("tabu", tick / 10, 1.0))
        report(Progress("mpdca", 5.0, 1.0, 0.5, "node 3"))
    out, err = capsys.readouterr()
    notice, *lines = err.splitlines()
    assert (out, "not charged to the time limit" in notice) == ("", True)
    assert [line.split()[0] for line in lines] == ["0.0", "2.0", "4.0", "5.0"]
    assert lines[-1].endswith("mpdca  best 1  bound 0.5  node 3")


def test_a_terminal_gets_a_live_line_without_markup(monkeypatch):
    terminal = Terminal()
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    with show_progress() as report:
        report(Progress("tabu", 1.0, detail="[/bold]"))
    assert "tabu  [/bold]" in terminal.getvalue()
    assert "\x1b[" in terminal.getvalue()
