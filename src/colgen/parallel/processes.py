"""Local workers. Each is a fresh interpreter, so nothing is forked and the caller's script is not run again.

loky 3.7 and concurrent.futures were tried instead. With both, a SIGTERM to the whole process group while workers start
breaks the pool, and a killed client leaves its workers running. loky also fails every pending job when one worker dies,
and concurrent.futures, with spawn, runs a caller's script again unless that guards its `__main__`.
"""

import pickle
import threading
from contextlib import suppress
from queue import SimpleQueue

from colgen.parallel.children import await_greeting, start_child
from colgen.parallel.process_worker import receive, send
from colgen.parallel.serving import Message, Order
from colgen.parallel.tasks import WorkerError


class Processes:
    """A process starts with its first job and serves the later ones. One that dies is replaced."""

    share_cache = True

    def __init__(self, size: int, threads: int) -> None:
        self.size, self.most, self._threads = size, size, threads
        self.messages: SimpleQueue[tuple[int, Message]] = SimpleQueue()
        self._idle: list[_Process] = []
        self._busy: dict[int, _Process] = {}

    def vacancy(self) -> int | None:
        return self._threads

    def start(self, number: int, order: Order) -> None:
        self._busy[number] = self._idle.pop() if self._idle else _Process(self.messages)
        self._busy[number].start(number, order)

    def interrupt(self, number: int) -> None:
        self._busy[number].tell(None)

    def release(self, number: int, *, abandon: bool) -> None:
        process = self._busy.pop(number)
        if abandon:
            process.close()
        else:
            self._idle.append(process)

    def breakdown(self) -> str | None:
        return None

    def close(self) -> None:
        for process in (*self._idle, *self._busy.values()):
            process.close()


class _Process:
    def __init__(self, messages: SimpleQueue[tuple[int, Message]]) -> None:
        try:
            self._popen = start_child("colgen.parallel.process_worker")
        except OSError as error:
            raise WorkerError(f"cannot start a worker process: {error.strerror}; --workers 1 needs none") from None
        self._messages, self._number = messages, -1
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def start(self, number: int, order: Order) -> None:
        self._number = number
        self.tell(order)
        if self._popen.poll() is not None:  # It died while it had no job.
            self._report_death()

    def tell(self, order: Order | None) -> None:
        """None interrupts the current job."""
        assert self._popen.stdin is not None
        with suppress(OSError):
            send(self._popen.stdin, pickle.dumps(order))

    def close(self) -> None:
        """A worker holds nothing that it would have to save."""
        assert self._popen.stdin is not None
        self._popen.kill()
        self._popen.wait()
        with suppress(OSError):
            self._popen.stdin.close()

    def _listen(self) -> None:
        assert self._popen.stdout is not None
        with self._popen.stdout as stream:
            await_greeting(stream)
            while (data := receive(stream)) is not None:
                self._messages.put((self._number, Message.of(data)))
        self._report_death()

    def _report_death(self) -> None:
        code = self._popen.wait()
        cause = f"was killed by signal {-code}" if code < 0 else f"ended with exit code {code}"
        self._messages.put((self._number, Message("lost", cause)))
