"""Workers, and which auction lives in which.

A running auction stays in one worker, since moving it means running its log again. Light auctions share
the first worker. When a heavy one turns up among them, it is they who move, because that is cheap.
"""

import asyncio
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from time import monotonic
from typing import Any, TypeVar, TypeVarTuple

from server.engine.steps import KEPT_SECONDS
from server.logs import log
from server.problems import OutageError, RequestError, SizeError

Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")

_SLOW = 0.025
"""An auction is heavy once two steps running have each taken this many seconds of processor time."""

_PATIENCE = 0.1
"""The least that anyone waits behind one call before looking for another worker."""

_IDLE = 60.0


class EngineError(Exception):
    """A call raised something unexpected, or its worker died. The message holds no bids."""


def _cannot_start(cause: str | None) -> OutageError:
    """The machine's fault and no auction's, so none fails for it."""
    log(logging.ERROR, "worker cannot start", cause=cause)
    return OutageError("the server cannot start a worker just now; try again shortly")


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "server.engine.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            # Ctrl-C is for the server, which then stops its workers.
            start_new_session=True,
        )
        self._thread = ThreadPoolExecutor(1, "walras-worker")
        self.turn = asyncio.Lock()
        self.callers = 0
        self.used = monotonic()
        self.held_up_at = float("inf")
        """From when on the running call counts as holding others up."""
        self.heavy_until = 0.0
        self.ready = False

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def calm(self) -> bool:
        return self.heavy_until < monotonic() < self.held_up_at

    async def exchange(self, call: bytes, seconds: float) -> tuple[str, Any, float]:
        try:
            async with asyncio.timeout(seconds):
                return await asyncio.get_running_loop().run_in_executor(self._thread, self._exchange, call)
        except TimeoutError:
            self.stop()
            raise
        except (OSError, EOFError, ValueError, RuntimeError, pickle.UnpicklingError):
            self.stop()
            if not self.ready:
                raise _cannot_start(f"status {self._process.returncode}") from None
            raise EngineError(f"the worker ended with status {self._process.returncode}") from None

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._thread.shutdown(wait=False)
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()

    def _exchange(self, call: bytes) -> tuple[str, Any, float]:
        assert self._process.stdin and self._process.stdout
        self.ready = self.ready or bool(pickle.load(self._process.stdout))
        pickle.dump(call, self._process.stdin)
        self._process.stdin.flush()
        ending, value, seconds = pickle.load(self._process.stdout)
        return ending, value, seconds


@dataclass
class _Tenant:
    home: _Worker | None = None
    spent: float = 0.0
    """Processor time used in its home, which is about what a move would cost."""
    slow_steps: int = 0
    used: float = 0.0


class Pool:
    def __init__(self, most: int, seconds: float) -> None:
        self._most, self._seconds = most, seconds
        self._workers: list[_Worker] = []
        self._tenants: dict[str, _Tenant] = {}
        self._closed = False

    def __len__(self) -> int:
        return len(self._workers)

    def open(self) -> None:
        try:
            self._workers.append(_Worker())
        except OSError as error:
            raise _cannot_start(error.strerror) from None

    def close(self) -> None:
        self._closed = True
        while self._workers:
            self._workers.pop().stop()

    async def chore(
        self, function: Callable[[*Arguments], Returned], *arguments: *Arguments, bulky: bool = False
    ) -> Returned:
        """Make a call that needs no auction in memory. One known to be `bulky` keeps away from auctions."""
        try:
            returned: Returned = await self._call(_Tenant(), bulky, function, arguments)
        except TimeoutError:
            raise SizeError(f"this takes longer than the limit of {self._seconds:g} seconds") from None
        return returned

    async def step(
        self, auction: str, function: Callable[[*Arguments], Returned], *arguments: *Arguments
    ) -> Returned:
        """Make a call in the worker that holds `auction`, or in a new home for it. Raises TimeoutError."""
        tenant = self._tenants.setdefault(auction, _Tenant())
        returned: Returned = await self._call(tenant, False, function, arguments)
        return returned

    def release(self, auction: str) -> None:
        self._tenants.pop(auction, None)

    def tidy(self) -> None:
        """Give back the memory of workers that have long had nothing to do."""
        now = monotonic()
        for auction in [name for name, tenant in self._tenants.items() if tenant.used < now - KEPT_SECONDS]:
            self.release(auction)
        homes = {tenant.home for tenant in self._tenants.values()}
        for worker in self._workers[1:]:
            if not worker.callers and worker not in homes and worker.used < now - _IDLE:
                self._workers.remove(worker)
                worker.stop()

    async def _call(self, tenant: _Tenant, bulky: bool, function: Any, arguments: Any) -> Any:
        call = pickle.dumps((function, arguments))
        tenant.used = monotonic()
        worker = await self._take_turn(tenant, bulky)
        settled = tenant.home is worker and tenant.spent > 0
        if tenant.home is not worker:
            tenant.home, tenant.spent, tenant.slow_steps = worker, 0.0, 0
        # A newcomer may import its format or run its log again. If that drove others out, they would too.
        allowance = (
            0 if bulky else _PATIENCE if settled else 5 * _PATIENCE if worker.ready else 50 * _PATIENCE
        )
        worker.held_up_at = monotonic() + allowance
        try:
            ending, value, seconds = await worker.exchange(call, self._seconds)
        except EngineError:
            self._require_open()
            raise
        finally:
            worker.callers -= 1
            worker.used, worker.held_up_at = monotonic(), float("inf")
            worker.turn.release()
        tenant.spent += seconds + 1e-6
        tenant.slow_steps = tenant.slow_steps + 1 if seconds > _SLOW else 0
        if tenant.slow_steps >= 2:
            worker.heavy_until = monotonic() + 2
        if ending == "refused":
            raise RequestError(*value)
        if ending == "too large":
            raise SizeError("this needs more memory than the server has")
        if ending == "raised":
            raise EngineError(value)
        return value

    async def _take_turn(self, tenant: _Tenant, bulky: bool) -> _Worker:
        began = monotonic()
        while True:
            worker = self._choose(tenant, bulky, monotonic() - began)
            worker.callers += 1
            turn = asyncio.ensure_future(worker.turn.acquire())
            try:
                # The place in the queue is given up only for a better worker.
                while not (await asyncio.wait([turn], timeout=_PATIENCE / 2))[0]:
                    if not worker.calm and self._choose(tenant, bulky, monotonic() - began) is not worker:
                        break
                else:
                    if worker.alive:
                        return worker
            except BaseException:
                self._leave(worker, turn)
                raise
            self._leave(worker, turn)

    @staticmethod
    def _leave(worker: _Worker, turn: "asyncio.Future[Any]") -> None:
        worker.callers -= 1
        if not turn.cancel():
            worker.turn.release()

    def _choose(self, tenant: _Tenant, bulky: bool, waited: float) -> _Worker:
        self._require_open()
        for dead in [worker for worker in self._workers if not worker.alive]:
            self._workers.remove(dead)
            dead.stop()
        home = tenant.home if tenant.home in self._workers else None
        if home is not None:
            among_heavy = home.heavy_until > monotonic() and not tenant.slow_steps
            if home.calm or not (among_heavy or waited > tenant.spent + _PATIENCE / 2):
                return home
        homes = {other.home for other in self._tenants.values()} if bulky else set()
        for worker in self._workers:
            if worker.calm and worker not in homes:
                return worker
        if len(self._workers) < self._most:
            self.open()
            return self._workers[-1]
        return home or min(self._workers, key=lambda worker: (worker in homes, not worker.calm, worker.used))

    def _require_open(self) -> None:
        if self._closed:
            raise OutageError("the server is stopping")
