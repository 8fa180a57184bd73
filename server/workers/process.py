"""The server's side of a worker process: start it, call a function in it, stop it."""

import asyncio
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, NamedTuple

from server.logs import log
from server.problems import OutageError, SizeError

PYTHON = sys.executable


class EngineError(Exception):
    """A call raised something unexpected, or its worker died. The message holds no bids."""


class Allowance(NamedTuple):
    """What one call may use: processor time, and the memory of its whole process."""

    seconds: float
    megabytes: int


class Reply(NamedTuple):
    ending: str
    value: Any
    seconds: float
    """Processor time."""

    def result(self) -> Any:
        """What the call returned. Raises WalrasError or EngineError."""
        if self.ending == "refused":
            raise self.value
        if self.ending == "too large":
            raise SizeError("this needs more memory than the server has")
        if self.ending == "raised":
            raise EngineError(self.value)
        return self.value


class WorkerProcess:
    """It takes one call at a time."""

    def __init__(self, preload: str) -> None:
        """`preload` is a module for it to import before the first call. Raises OutageError."""
        # A thread for each core would take memory, and count several times over as processor time.
        variables = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        try:
            self._process = subprocess.Popen(
                [PYTHON, "-P", "-m", "server.workers.worker", preload],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=variables | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
                # Ctrl-C is for the server, which then stops its workers.
                start_new_session=True,
            )
        except OSError as error:
            raise _cannot_start(error.strerror) from None
        self._thread = ThreadPoolExecutor(1, "walras-worker")
        self._greeting = self._thread.submit(self._receive)

    @property
    def status(self) -> int | None:
        """None while it runs."""
        return self._process.poll()

    @property
    def ready(self) -> bool:
        return self._greeting.done()

    async def started(self) -> None:
        """Raises OutageError."""
        if not self.ready:
            await asyncio.wait([asyncio.wrap_future(self._greeting)])
        if self._greeting.result() is None:
            self.stop()
            raise _cannot_start(f"status {self.status}")

    async def call(
        self, function: Callable[..., Any], arguments: Any, seconds: float, allowance: Allowance | None = None
    ) -> Reply:
        """Raises TimeoutError after `seconds` by the clock, and EngineError if the process ends."""
        await self.started()
        sent = pickle.dumps((function, arguments)), allowance and tuple(allowance)
        try:
            async with asyncio.timeout(seconds):
                reply = await asyncio.get_running_loop().run_in_executor(self._thread, self._exchange, sent)
        except TimeoutError:
            self.stop()
            raise
        if reply is None:
            self.stop()
            raise EngineError(f"the worker ended with status {self.status}")
        return Reply(*reply)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._thread.shutdown(wait=False)
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()

    def _exchange(self, sent: object) -> Any:
        assert self._process.stdin
        with suppress(OSError, ValueError):
            pickle.dump(sent, self._process.stdin)
            self._process.stdin.flush()
        return self._receive()

    def _receive(self) -> Any:
        """None if the process has ended."""
        assert self._process.stdout
        with suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            return pickle.load(self._process.stdout)
        return None


def _cannot_start(cause: str | None) -> OutageError:
    """The machine's fault and no auction's, so none fails for it."""
    log(logging.ERROR, "worker cannot start", cause=cause)
    return OutageError("the server cannot start a worker just now; try again shortly")
