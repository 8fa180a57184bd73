"""A few processes that read what comes from outside, within limits, and apart from those that run auctions.

How much work a body makes is up to its sender. So all the seats of an auction stand in one line, which has
one process at a time, and the other processes stay free for other auctions and for the operator.
"""

import asyncio
import signal
import sys
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any, NamedTuple, TypeVar, TypeVarTuple

from auctioneer.scenario import limits
from server.problems import STOPPING, BusyError, OutageError, SizeError
from server.workers.process import Allowance, EngineError, Reply, WorkerProcess
from server.workers.waiting_line import BUSY, Line

Arguments = TypeVarTuple("Arguments")
Returned = TypeVar("Returned")

PROCESSES = 3
MEGABYTES = 512

_PATIENCE = 4 / 3
"""Within this many times the limit a body has its verdict or is sent back, however slow those before it."""

_SLOW = 1 / 6
"""The share of the limit from which a body is slow. A wait behind quick, valid ones costs no patience."""

_FILE_DENSITY = 8
"""A byte of a spreadsheet says about as much as this many of JSON."""

_SPARE_SECONDS = 0.25
"""When a body takes this long, a process is started for whoever comes next."""

_IDLE_SECONDS = 60.0

# The system keeps the limit on processor time, except on Windows. There the clock has to stand in for it.
_CLOCK_FACTOR = 2 if sys.platform == "win32" else 30


class Sender(NamedTuple):
    line: str
    seat: int | None = None
    """None for the operator."""
    is_file: bool = False


class _Judge(WorkerProcess):
    def __init__(self, line: str = "") -> None:
        super().__init__("server.jobs.outside_input")
        self.line = line
        """Whom it served last. A line returns to its own, so that it cannot use up those that are ready."""
        self.is_replacement = bool(line)
        """Its line has cost a process and may do so again, so other lines leave it this one."""
        self.busy = False
        self.used = monotonic()


class Judges:
    def __init__(self, seconds: float) -> None:
        """`seconds` is the processor time for one body of a seat."""
        self._seconds = seconds
        self._judges: list[_Judge] = []
        self._vacancies = asyncio.Semaphore(PROCESSES)
        self._lines: defaultdict[str, Line] = defaultdict(lambda: Line(_PATIENCE * seconds, _SLOW * seconds))
        self._closed = False

    def open(self) -> None:
        self._judges.append(_Judge())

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
        """Raises SizeError past a limit, and BusyError. To cancel the call ends the work."""
        line, full = self._lines[sender.line], self._allowance(sender, len(body))
        try:
            async with line.turn(sender.seat, len(body)) as place, self._vacancies:
                allowance = full._replace(seconds=min(full.seconds, place.patience))
                reply = await self._call(sender, allowance, function, (body, *arguments))
        finally:
            if not line.places:
                del self._lines[sender.line]
        if reply.ending == "too slow":
            raise _too_slow(full) if allowance == full else BusyError(BUSY)
        if reply.ending == "too large":
            raise _too_large(full)
        returned: Returned = reply.result()
        return returned

    def _allowance(self, sender: Sender, size: int) -> Allowance:
        """The operator may send more than a seat, and has an allowance in proportion."""
        if sender.seat is not None:
            return Allowance(self._seconds, MEGABYTES)
        shares = size * (_FILE_DENSITY if sender.is_file else 1) / limits.ANSWER_BYTES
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
            except (TimeoutError, EngineError) as error:
                return Reply(self._ending(error, judge.status), None, allowance.seconds)
            finally:
                spare.cancel()
                spent = reply.seconds if reply else min(monotonic() - began, allowance.seconds)
                self._lines[sender.line].charge(sender.seat, spent, not reply or reply.ending != "returned")
                if reply is None or reply.ending == "too large":
                    self._replace(judge)
        finally:
            judge.busy, judge.used = False, monotonic()

    def _ending(self, error: Exception, status: int | None) -> str:
        """Which limit a judge was ended for. Raises `error` if none."""
        if self._closed:
            raise OutageError(STOPPING)
        if isinstance(error, TimeoutError) or (sys.platform != "win32" and status == -signal.SIGPROF):
            return "too slow"
        # Compiled code that is refused memory aborts.
        if status == -signal.SIGABRT:
            return "too large"
        raise error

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
        for dead in [judge for judge in self._judges if not judge.busy and judge.status is not None]:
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
                self._judges.append(_Judge(judge.line))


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
