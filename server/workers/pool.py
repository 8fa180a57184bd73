"""Workers for long calls, and for residents: work that keeps something in a worker from call to call.

A resident stays in one worker, since to move it means doing its work again. It moves to an idle one once it
has waited for others as long as that would take. So a light one soon leaves a heavy one's worker, the heavy
one stays, and nobody has to guess which is which.

A long call, which may take minutes by design, has its worker over and above the pool's limit. Long calls
have a limit of their own, so they can keep only each other waiting.
"""

import asyncio
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from time import monotonic
from typing import TypeVar, TypeVarTuple

from server.problems import STOPPING, OutageError, SizeError
from server.workers.process import WorkerProcess
from server.workers.worker import (
    Reply,
    Reporter,
    Slate,
    WorkerError,
    keeping_nothing,
    resume,
    resume_reporting,
)

Argument = TypeVar("Argument")
Kept = TypeVar("Kept")
Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")

_MOVE_SECONDS = 0.25
"""What a move costs besides doing the work again: a process may have to start."""

_IDLE_SECONDS = 60.0

_LONG_CALLS_EACH = 2


class _Worker(WorkerProcess):
    def __init__(self, preload: str) -> None:
        super().__init__(preload)
        self.turn = asyncio.Lock()
        self.callers = 0
        self.is_in_long_call = False
        self.used = monotonic()
        self.residents: set[Resident] = set()
        self.departed: list[int] = []
        """Residents that have left, and whose memory the next call gives back."""


@dataclass(eq=False)
class Resident:
    home: _Worker | None = None
    spent: float = 0.0
    """Processor time used so far, which is about what it would take to do the work again."""
    waited: float = 0.0
    """Time spent behind others in this home."""

    def move_to(self, home: _Worker | None) -> None:
        if self.home:
            self.home.residents.discard(self)
            self.home.departed.append(id(self))
        if home:
            home.residents.add(self)
        self.home, self.waited = home, 0.0


@dataclass
class LongCall:
    seconds: float
    """What it may take beyond the pool's own limit."""
    reporter: Reporter
    slate: Slate | None = None
    """Its worker's, while it runs."""


class Pool:
    def __init__(self, preload: str, most: int, seconds: float) -> None:
        """Up to `most` workers, each of which imports `preload`, and gives a call `seconds` by the clock."""
        self._preload, self._most, self._seconds = preload, most, seconds
        self._workers: list[_Worker] = []
        self._long_calls = asyncio.Semaphore(_LONG_CALLS_EACH * most)
        self._closed = False

    def __len__(self) -> int:
        return len(self._workers)

    def open(self) -> None:
        self._workers.append(_Worker(self._preload))

    def close(self) -> None:
        self._closed = True
        while self._workers:
            self._workers.pop().stop()

    async def chore(
        self, function: Callable[[*Arguments], Returned], *arguments: *Arguments, long: LongCall | None = None
    ) -> Returned:
        """Make a call that keeps nothing. What comes from outside is for the judges instead."""
        visitor = Resident()
        try:
            return await self.resume(visitor, keeping_nothing, partial(function, *arguments), long)
        except TimeoutError:
            seconds = self._seconds + (long.seconds if long else 0)
            raise SizeError(f"this takes longer than the limit of {seconds:g} seconds") from None
        finally:
            visitor.move_to(None)

    async def resume(
        self,
        resident: Resident,
        function: Callable[[Kept | None, Argument], tuple[Kept | None, Returned]],
        argument: Argument,
        long: LongCall | None = None,
    ) -> Returned:
        """Call `function` with what it kept last time, or with None in a new home. Raises TimeoutError."""
        async with self._long_calls if long else nullcontext():
            if long and resident.home and self._stake(resident.home) > resident.spent + _MOVE_SECONDS:
                # Another resident there would lose more by moving than this one does.
                resident.move_to(None)
            worker = await self._take_turn(resident)
            departed, worker.departed = worker.departed, []
            try:
                reply = await self._call(worker, (id(resident), departed, function, argument), long)
            except WorkerError:
                self._require_open()
                raise
            finally:
                worker.callers -= 1
                worker.used = monotonic()
                worker.turn.release()
        resident.spent += reply.seconds
        returned: Returned = reply.result()
        return returned

    async def _call(self, worker: _Worker, arguments: tuple[object, ...], long: LongCall | None) -> Reply:
        if long is None:
            return await worker.call(resume, arguments, self._seconds)
        worker.slate.wipe()
        worker.is_in_long_call, long.slate = True, worker.slate
        try:
            return await worker.call(
                resume_reporting, (long.reporter, *arguments), self._seconds + long.seconds
            )
        finally:
            worker.is_in_long_call, long.slate = False, None

    def tidy(self) -> None:
        """Give back the memory of workers that have long had nothing to do."""
        for worker in self._workers[1:]:
            if not worker.callers and not worker.residents and worker.used < monotonic() - _IDLE_SECONDS:
                self._workers.remove(worker)
                worker.stop()

    async def _take_turn(self, resident: Resident) -> _Worker:
        while True:
            worker = self._home(resident)
            if not worker.callers:
                # Without giving way to other tasks, of which many may have just been woken.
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
                if taken := turn.done() and resident.home is worker and worker.alive:
                    return worker
            finally:
                if not taken:
                    worker.callers -= 1
                    if not turn.cancel():
                        worker.turn.release()

    def _home(self, resident: Resident) -> _Worker:
        """Where it lives, after moving it if that pays."""
        self._require_open()
        for dead in [worker for worker in self._workers if not worker.alive]:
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
            resident.move_to(home)
        return home

    def _least_used(self) -> _Worker:
        if not self._workers:
            self.open()
        return min(self._workers, key=lambda worker: (worker.callers, self._stake(worker)))

    def _stake(self, worker: _Worker) -> float:
        """The longest that one of its residents would sit behind a newcomer, rather than move."""
        return max((each.spent for each in worker.residents), default=0.0)

    def _new_worker(self) -> _Worker | None:
        if sum(not worker.is_in_long_call for worker in self._workers) >= self._most:
            return None
        self.open()
        return self._workers[-1]

    def _require_open(self) -> None:
        if self._closed:
            raise OutageError(STOPPING)
