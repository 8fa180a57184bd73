"""The workers that compute auctions, and which auction lives in which.

A running auction stays in one worker, since to move it means running its log again. It moves to an idle one
once it has waited for others as long as that would take. So a light auction soon leaves a heavy one's
worker, the heavy one stays, and nobody has to guess which is which.
"""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import Any, TypeVar, TypeVarTuple

from server.problems import STOPPING, OutageError, SizeError
from server.workers.process import EngineError, WorkerProcess

Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")

_MOVE_SECONDS = 0.25
"""What a move costs besides running the log again: a process may have to start."""

_IDLE_SECONDS = 60.0
KEPT_SECONDS = 900.0


class _Worker(WorkerProcess):
    def __init__(self) -> None:
        super().__init__("server.jobs.steps")
        self.turn = asyncio.Lock()
        self.callers = 0
        self.used = monotonic()


@dataclass
class _Resident:
    """An auction, or for the length of one call a chore."""

    home: _Worker | None = None
    spent: float = 0.0
    """Processor time used so far, which is about what it would take to run the log again."""
    waited: float = 0.0
    """Time spent behind others in this home."""
    used: float = 0.0


class Pool:
    def __init__(self, most: int, seconds: float) -> None:
        self._most, self._seconds = most, seconds
        self._workers: list[_Worker] = []
        self._residents: dict[str, _Resident] = {}
        self._closed = False

    def __len__(self) -> int:
        return len(self._workers)

    def open(self) -> None:
        self._workers.append(_Worker())

    def close(self) -> None:
        self._closed = True
        while self._workers:
            self._workers.pop().stop()

    async def chore(self, function: Callable[[*Arguments], Returned], *arguments: *Arguments) -> Returned:
        """Make a call that needs no auction in memory. What comes from outside is for the judges instead."""
        try:
            returned: Returned = await self._call(_Resident(), function, arguments)
        except TimeoutError:
            raise SizeError(f"this takes longer than the limit of {self._seconds:g} seconds") from None
        return returned

    async def step(
        self, auction: str, function: Callable[[*Arguments], Returned], *arguments: *Arguments
    ) -> Returned:
        """Make a call in the worker that holds `auction`, or in a new home for it. Raises TimeoutError."""
        resident = self._residents.setdefault(auction, _Resident())
        returned: Returned = await self._call(resident, function, arguments)
        return returned

    def release(self, auction: str) -> None:
        self._residents.pop(auction, None)

    def tidy(self) -> None:
        """Give back the memory of workers that have long had nothing to do."""
        now = monotonic()
        for auction in [name for name, each in self._residents.items() if each.used < now - KEPT_SECONDS]:
            self.release(auction)
        homes = {resident.home for resident in self._residents.values()}
        for worker in self._workers[1:]:
            if not worker.callers and worker not in homes and worker.used < now - _IDLE_SECONDS:
                self._workers.remove(worker)
                worker.stop()

    async def _call(self, resident: _Resident, function: Any, arguments: Any) -> Any:
        resident.used = monotonic()
        worker = await self._take_turn(resident)
        try:
            reply = await worker.call(function, arguments, self._seconds)
        except EngineError:
            self._require_open()
            raise
        finally:
            worker.callers -= 1
            worker.used = monotonic()
            worker.turn.release()
        resident.spent += reply.seconds
        return reply.result()

    async def _take_turn(self, resident: _Resident) -> _Worker:
        while True:
            worker = self._home(resident)
            if not worker.callers:
                # Without giving way to the requests that the round's last answers have just woken.
                await worker.turn.acquire()
                worker.callers += 1
                return worker
            worker.callers += 1
            turn, taken = asyncio.ensure_future(worker.turn.acquire()), False
            try:
                while not turn.done() and resident.home is worker:
                    began, behind_others = monotonic(), worker.ready and worker.callers > 1
                    await asyncio.wait([turn], timeout=_MOVE_SECONDS / 4)
                    resident.waited += behind_others * (monotonic() - began)
                    if not turn.done():
                        self._home(resident)
                if taken := turn.done() and resident.home is worker and worker.status is None:
                    return worker
            finally:
                if not taken:
                    worker.callers -= 1
                    if not turn.cancel():
                        worker.turn.release()

    def _home(self, resident: _Resident) -> _Worker:
        """Where it lives, after moving it if that pays."""
        self._require_open()
        for dead in [worker for worker in self._workers if worker.status is not None]:
            self._workers.remove(dead)
            dead.stop()
        home = resident.home if resident.home in self._workers else None
        if home is None:
            home = self._least_used()
            if self._stake(home) > _MOVE_SECONDS:
                home = self._new_worker() or home
        elif home.callers and resident.waited > resident.spent + _MOVE_SECONDS:
            idle = self._least_used()
            home = (self._new_worker() or home) if idle.callers else idle
        if home is not resident.home:
            resident.home, resident.waited = home, 0.0
        return home

    def _least_used(self) -> _Worker:
        if not self._workers:
            self.open()
        return min(self._workers, key=lambda worker: (worker.callers, self._stake(worker)))

    def _stake(self, worker: _Worker) -> float:
        """The longest that one of its auctions would sit behind a newcomer, rather than move."""
        return max((each.spent for each in self._residents.values() if each.home is worker), default=0.0)

    def _new_worker(self) -> _Worker | None:
        if len(self._workers) >= self._most:
            return None
        self.open()
        return self._workers[-1]

    def _require_open(self) -> None:
        if self._closed:
            raise OutageError(STOPPING)
