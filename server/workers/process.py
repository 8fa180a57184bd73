"""The server's side of a worker process: start it, call a function in it, stop it."""

import asyncio
import logging
import multiprocessing
import os
from collections.abc import Callable
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from threading import Thread
from typing import Any, TypeVar

from pebble import ProcessExpired, ProcessPool

from server.logs import log
from server.problems import OutageError
from server.workers import worker
from server.workers.worker import Allowance, Reply, WorkerError

Returned = TypeVar("Returned")


class WorkerProcess:
    """It takes one call at a time. Each is a pool of its own, since a pool lets nobody choose the process."""

    def __init__(self, preload: str) -> None:
        """`preload` is a module for it to import before the first call. Raises OutageError."""
        # A forked process would inherit the server's sockets, and locks that other threads hold.
        context: Any = multiprocessing.get_context("spawn")
        try:
            self.slate = worker.Slate(context)
            given = [preload, self.slate]
            self._pool = ProcessPool(1, initializer=worker.prepare, initargs=given, context=context)
            self._greeting = self._pool.schedule(os.getpid)
        except (OSError, RuntimeError) as error:
            raise _cannot_start(error) from None
        self.status: int | None = None
        """The exit status, if it died during a call."""
        self._stopped = False

    @property
    def alive(self) -> bool:
        return not self._stopped and self._pool.active

    @property
    def ready(self) -> bool:
        return self._greeting.done()

    async def started(self) -> None:
        """Raises OutageError."""
        try:
            await self._result(self._greeting)
        except (ProcessExpired, BrokenProcessPool) as error:
            self.stop()
            raise _cannot_start(error) from None

    async def call(
        self, function: Callable[..., Any], arguments: Any, seconds: float, allowance: Allowance | None = None
    ) -> Reply:
        """Raises TimeoutError after `seconds` by the clock, and WorkerError if the process ends."""
        await self.started()
        try:
            call = self._pool.schedule(worker.run, (function, arguments, allowance), timeout=seconds)
            return await self._result(call)
        except TimeoutError:
            self.stop()
            raise
        except (ProcessExpired, RuntimeError) as error:
            self.status = getattr(error, "exitcode", None)
            self.stop()
            raise WorkerError(f"the worker ended with status {self.status}") from None

    async def _result(self, call: Future[Returned]) -> Returned:
        """A pool that breaks or is stopped may leave a call without an end, so the pool is watched too."""
        if not call.done():
            waited = asyncio.wrap_future(call)
            waited.add_done_callback(lambda done: done.cancelled() or done.exception())
            while not call.done():
                if not self.alive:
                    raise BrokenProcessPool("its pool has ended")
                await asyncio.wait([waited], timeout=0.5)
        return call.result()

    def stop(self) -> None:
        if not self._stopped:
            self._stopped = True
            self._pool.stop()  # type: ignore[no-untyped-call]
            Thread(target=self._pool.join).start()


def _cannot_start(error: Exception) -> OutageError:
    """The machine's fault and not the call's, so the call may be made again."""
    log(logging.ERROR, "worker cannot start", cause=str(error.__cause__ or error))
    return OutageError("the server cannot start a worker just now; try again shortly")
