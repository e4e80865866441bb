"""A Dask scheduler and single-threaded workers, as processes that listen on 127.0.0.1 alone."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_PRIVATE = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
_START_SECONDS = 60


class Loopback:
    """Use it in a `with` block, which ends every process. `path` goes before the workers' module path."""

    def __init__(self, workers: int, path: Path | None = None) -> None:
        self._count, self._folder = workers, tempfile.TemporaryDirectory()
        paths = filter(None, (path, os.environ.get("PYTHONPATH")))
        self._environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))}
        self._file = Path(self._folder.name, "scheduler.json")
        self.scheduler = self._start("scheduler", "--port", "0")
        self.workers = [self._start_worker() for _ in range(workers)]

    def __enter__(self) -> "Loopback":
        try:
            deadline = time.monotonic() + _START_SECONDS
            while not (self._file.exists() and self._file.read_text().endswith("}")):
                if time.monotonic() > deadline or self.scheduler.poll() is not None:
                    raise RuntimeError("the Dask scheduler did not start")
                time.sleep(0.05)
            self.address = json.loads(self._file.read_text())["address"]
            self._await_workers()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()
        self._folder.cleanup()

    def _await_workers(self) -> None:
        from distributed import Client

        with Client(self.address, set_as_default=False) as client:
            if self._count:
                client.wait_for_workers(self._count, timeout=_START_SECONDS)

    def _start_worker(self) -> subprocess.Popen:
        return self._start("worker", "--nthreads", "1", "--no-nanny", "--local-directory", self._folder.name)

    def _start(self, role: str, *options: str) -> subprocess.Popen:
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", "--scheduler-file", str(self._file)]
        quiet = subprocess.DEVNULL
        return subprocess.Popen(
            [*command, *_PRIVATE, *options], cwd=self._folder.name, env=self._environment, stdout=quiet, stderr=quiet
        )
