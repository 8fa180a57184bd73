"""A few processes that read what comes from outside, within limits, and apart from all other work.

How much work a body makes is up to its sender. So senders stand in lines. A line has one process at a time,
and the other processes stay free for other lines.
"""

import asyncio
import signal
import sys
from collections import defaultdict
from collections.abc import Awaitable, Callable
from contextlib import suppress
from time import monotonic
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

from server.problems import STOPPING, BusyError, OutageError, SizeError
from server.workers.process import WorkerProcess
from server.workers.waiting_line import BUSY, Line
from server.workers.worker import Allowance, Reply, WorkerError

Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")

PROCESSES = 3
MEGABYTES = 512

_PATIENCE = 4 / 3
"""Within this many times the limit a body has its verdict or is sent back, however slow those before it."""

_SLOW = 1 / 6
"""The share of the limit from which a body is slow. A wait behind quick, valid ones costs no patience."""

_SPARE_SECONDS = 0.25
"""When a body takes this long, a process is started for whoever comes next."""

_IDLE_SECONDS = 60.0

_BUFFERED_BYTES = 2**16
"""Past this, uvicorn stops reading a connection until the body has been taken."""

# The system keeps the limit on processor time, except on Windows. There the clock has to stand in for it.
_CLOCK_FACTOR = 2 if sys.platform == "win32" else 30


class Sender(NamedTuple):
    line: str
    member: int | None = None
    """Which of those who share the line. One who is no member waits however long it takes."""
    shares: float = 1
    """For one who is no member: how many times a member's largest body this one is."""
    watch: Callable[[], Awaitable[object]] | None = None
    """Waits until the sender has gone, and then raises."""


class _Judge(WorkerProcess):
    def __init__(self, preload: str, line: str = "") -> None:
        super().__init__(preload)
        self.line = line
        """Whom it served last. A line returns to its own, so that it cannot use up those that are ready."""
        self.is_replacement = bool(line)
        """Its line has cost a process and may do so again, so other lines leave it this one."""
        self.busy = False
        self.used = monotonic()


class Judges:
    def __init__(self, preload: str, seconds: float) -> None:
        """`seconds` is the processor time for one body of a member."""
        self._preload, self._seconds = preload, seconds
        self._judges: list[_Judge] = []
        self._vacancies = asyncio.Semaphore(PROCESSES)
        self._lines: defaultdict[str, Line] = defaultdict(lambda: Line(_PATIENCE * seconds, _SLOW * seconds))
        self._closed = False

    def open(self) -> None:
        self._judges.append(_Judge(self._preload))

    def close(self) -> None:
        self._closed = True
        while self._judges:
            self._judges.pop().stop()

    def tidy(self) -> None:
        """Give back the memory of all but one, once none has had anything to do for long."""
        if not self._lines and all(each.used < monotonic() - _IDLE_SECONDS for each in self._judges):
            while len(self._judges) > 1:
                self._judges.pop().stop()

    async def judge(
        self,
        sender: Sender,
        function: Callable[[bytes, *Arguments], Returned],
        body: bytes,
        *arguments: *Arguments,
    ) -> Returned:
        """Raises SizeError past a limit, and BusyError. The work ends if the sender goes."""
        verdict = asyncio.ensure_future(self._in_turn(sender, function, body, arguments))
        gone = asyncio.ensure_future(sender.watch() if sender.watch else asyncio.Future())
        try:
            await asyncio.wait([verdict, gone], return_when=asyncio.FIRST_COMPLETED)
            if not verdict.done():
                await gone
            returned: Returned = verdict.result()
            return returned
        finally:
            verdict.cancel()
            if not gone.cancel():
                gone.exception()

    async def _in_turn(self, sender: Sender, function: Any, body: bytes, arguments: Any) -> Any:
        if len(body) > _BUFFERED_BYTES:
            # A hang-up right behind the body is seen only once reading resumes, and would cost a judge.
            await asyncio.sleep(0.01)
        line, full = self._lines[sender.line], self._allowance(sender)
        try:
            async with line.turn(sender.member, len(body)) as place, self._vacancies:
                allowance = full._replace(seconds=min(full.seconds, place.patience))
                reply = await self._call(sender, allowance, function, (body, *arguments))
        finally:
            if not line.places:
                del self._lines[sender.line]
        if isinstance(reply.error, TimeoutError):
            raise _too_slow(full) if allowance == full else BusyError(BUSY)
        if isinstance(reply.error, MemoryError):
            raise _too_large(full)
        return reply.result()

    def _allowance(self, sender: Sender) -> Allowance:
        if sender.member is not None:
            return Allowance(self._seconds, MEGABYTES)
        shares = sender.shares
        return Allowance(_PATIENCE * self._seconds * max(shares, 1), round(MEGABYTES * max(shares / 2, 1)))

    async def _call(self, sender: Sender, allowance: Allowance, function: Any, arguments: Any) -> Reply:
        judge = self._take(sender.line)
        try:
            await judge.started()
            spare = asyncio.get_running_loop().call_later(_SPARE_SECONDS, self._start_spare)
            began, reply = monotonic(), None
            try:
                reply = await judge.call(function, arguments, _CLOCK_FACTOR * allowance.seconds, allowance)
                return reply
            except (TimeoutError, WorkerError) as error:
                return Reply(allowance.seconds, error=self._limit_met(error, judge.status))
            finally:
                spare.cancel()
                spent = reply.seconds if reply else min(monotonic() - began, allowance.seconds)
                self._lines[sender.line].charge(sender.member, spent, not reply or reply.error is not None)
                if reply is None or isinstance(reply.error, MemoryError):
                    self._replace(judge)
        finally:
            judge.busy, judge.used = False, monotonic()

    def _limit_met(self, error: Exception, status: int | None) -> Exception:
        """Which limit a judge was ended for; `error` itself if none."""
        if self._closed:
            return OutageError(STOPPING)
        if sys.platform != "win32" and status == -signal.SIGPROF:
            return TimeoutError()
        # Compiled code that is refused memory aborts.
        return MemoryError() if status == -signal.SIGABRT else error

    def _take(self, line: str) -> _Judge:
        if self._closed:
            raise OutageError(STOPPING)
        self._keep_one_free()
        free = (judge for judge in self._judges if not judge.busy)
        judge = min(
            free, key=lambda each: (each.line != line, not each.ready, each.is_replacement, each.used)
        )
        judge.line, judge.busy = line, True
        return judge

    def _start_spare(self) -> None:
        with suppress(OutageError):
            self._keep_one_free()

    def _keep_one_free(self) -> None:
        for dead in [judge for judge in self._judges if not judge.busy and not judge.alive]:
            self._judges.remove(dead)
            dead.stop()
        if not self._closed and len(self._judges) < PROCESSES and all(each.busy for each in self._judges):
            self.open()

    def _replace(self, judge: _Judge) -> None:
        judge.stop()
        if not self._closed:
            self._start_spare()
            self._judges.remove(judge)
            with suppress(OutageError):
                self._judges.append(_Judge(self._preload, judge.line))


def _too_slow(allowance: Allowance) -> SizeError:
    return SizeError(
        f"checking this takes longer than the limit of {allowance.seconds:.3g} seconds of processor time; "
        "send something smaller or simpler, or have WALRAS_INPUT_SECONDS raised"
    )


def _too_large(allowance: Allowance) -> SizeError:
    return SizeError(
        f"checking this needs more memory than the limit of {allowance.megabytes:,} MB, or than the server "
        "has; send something smaller or simpler"
    )
