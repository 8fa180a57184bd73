"""The way of a round, from its last answer to the next question.

1. Whatever gives the engine work (the last answer, a start, a new proxy) marks the auction as `due`, and
   calls `nudge`.
2. The work is read from the store as a `Step`, less what the auction's worker knows already.
3. The worker closes the round, opens the next and has the proxies answer it: `jobs.steps.advance`.
4. `commit` stores all of that, unless the log has grown meanwhile. So however many replicas try, a round
   closes once. The same transaction reads what the waiting seats are to be told.

Losing what is in memory here loses nothing: work stays due until its outcome is stored.
"""

import asyncio
import json
import logging
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic

from sqlalchemy import Connection

from auctioneer.scenario.errors import WalrasError
from server.jobs.steps import Advance, Cached, Step, advance
from server.live.mirrors import Mirrors
from server.logs import described, log
from server.metrics import Metrics
from server.problems import MissingError, OutageError
from server.running.long_solves import long_call
from server.store import answers, auctions, deadlines, departures, erasure, outbox, rounds, solving, tenders
from server.store.record import Record, changing
from server.store.rows import read_seats
from server.store.transactions import Transactions
from server.workers.pool import LongCall, Pool, Resident
from server.workers.worker import WorkerError

_ATTEMPTS = 3

_NEWS_SECONDS = 1.0

_KEPT_SECONDS = 900.0
"""How long a worker holds an auction in which nothing happens."""


@dataclass
class _Held:
    """The one record of which worker holds an auction, how much of it, and what is being done with it."""

    resident: Resident = field(default_factory=Resident)
    cached: Cached = field(default_factory=Cached)
    task: asyncio.Task[None] | None = None
    again: bool = False
    """Whether to look for more work."""
    used: float = field(default_factory=monotonic)
    """When its latest step began."""


class Rounds:
    def __init__(self, store: Transactions, mirrors: Mirrors, pool: Pool, metrics: Metrics) -> None:
        self._store, self._mirrors, self._pool, self._metrics = store, mirrors, pool, metrics
        self._held: defaultdict[str, _Held] = defaultdict(_Held)
        self.has_erased = asyncio.Event()
        """Set when a window's answers have left the tables, and may yet be in the database's file."""

    def read_ahead(self, connection: Connection, auction: str) -> Step | None:
        """The step, from the transaction that makes it due, unless that would have to read the whole log."""
        held = self._held.get(auction)
        return rounds.next_step(connection, auction, held.cached) if held and held.cached.version else None

    def nudge(self, auction: str, ahead: Step | None = None) -> None:
        """See whether the auction has work for the engine, and do it."""
        held = self._held[auction]
        held.again = True
        if held.task is None:
            held.task, held.used = asyncio.create_task(self._run(auction, held, ahead)), monotonic()

    async def _run(self, auction: str, held: _Held, ahead: Step | None) -> None:
        faults = 0
        try:
            while held.again:
                held.again, step, ahead = False, ahead, None
                if step is None or step.cached != held.cached:
                    step = await self._store.read(rounds.next_step, auction, held.cached)
                if step is None:
                    continue
                # Only the engine's faults count. One of the database, below, leaves the work due.
                try:
                    done = await self._compute(held, step)
                except OutageError:
                    raise
                except Exception as error:
                    faults += 1
                    await self._recover(held, step, error, faults)
                else:
                    faults = 0
                    await self._store_outcome(held, step, done)
        except OutageError:
            pass  # The work is still due, and the scheduler comes back to it.
        except Exception as error:
            log(logging.ERROR, "closing a round failed", auction=auction, error=described(error))
        finally:
            held.task = None

    async def _compute(self, held: _Held, step: Step) -> Advance | None:
        # The worker is ahead of the store from here on, and is of no use unless its step is committed.
        held.cached, held.used = Cached(), monotonic()
        done = await (
            self._solve(held, step) if step.solves else self._pool.resume(held.resident, advance, step)
        )
        self._metrics.steps.observe(monotonic() - held.used)
        return done

    async def _solve(self, held: _Held, step: Step) -> Advance | None:
        long = long_call(await self._mirrors.fresh(step.auction))
        following = asyncio.create_task(self._follow(step, long))
        try:
            return await self._pool.resume(held.resident, advance, step, long)
        finally:
            following.cancel()

    async def _follow(self, step: Step, long: LongCall | None) -> None:
        """Store how far the solver is. Once the auction has moved on, as by a cancellation, stop it."""
        while long and step.complete and step.round:
            await asyncio.sleep(_NEWS_SECONDS)
            with suppress(OutageError, json.JSONDecodeError):
                news = json.loads((long.slate and long.slate.read()) or '{"task": "winners"}')
                try:
                    counts = await self._store.write(solving.note, step, news)
                except MissingError:
                    counts = False
                self._mirrors.hint(step.auction)
                if not counts and long.slate:
                    long.slate.give_up()

    async def _store_outcome(self, held: _Held, step: Step, done: Advance | None) -> None:
        if done is None:
            held.again = True
            return
        auction = step.auction
        committed, due = await self._mirrors.write(auction, _try_commit, step, done)
        held.again |= due
        if not committed:
            return
        held.cached = done.cached
        if step.complete and step.round:
            self._metrics.rounds.inc()
            log(logging.DEBUG, "round closed", auction=auction, round=step.round)
        if done.ending:
            self.forget(auction)
            log(logging.INFO, "auction ended", auction=auction, status=done.ending[0], rounds=step.round)
            # The write-ahead log still has the answers as they were sent, with what lay past each leg's end.
            await self._store.maintain(erasure.drop_old_pages)
        if done.erases:
            self.has_erased.set()

    async def _recover(self, held: _Held, step: Step, error: Exception, faults: int) -> None:
        """Try again from the log, in case the worker was at fault; then end the auction and say why."""
        self._metrics.faults.inc()
        auction, cause = step.auction, str(error) if isinstance(error, WorkerError) else described(error)
        log(logging.ERROR, "engine failed", auction=auction, round=step.round, attempt=faults, error=cause)
        if isinstance(error, TimeoutError):
            reason = f"round {step.round} took longer to compute than the server's WALRAS_STEP_SECONDS allows"
        elif faults < _ATTEMPTS:
            held.again = True
            return
        else:
            what = str(error) if isinstance(error, WalrasError) else cause.partition(" at ")[0]
            reason = f"a fault in Walras stopped round {step.round} on {_ATTEMPTS} attempts ({what})"
        await self._mirrors.write(auction, _fail, step, reason)
        self.forget(auction)

    def busy_since(self, moment: float) -> list[str]:
        """The auctions whose step in hand began before `moment`."""
        return [auction for auction, held in self._held.items() if held.task and held.used < moment]

    def forget(self, auction: str) -> None:
        """Have the auction's worker let go of it."""
        if held := self._held.get(auction):
            held.resident.move_to(None)
            held.cached, held.used = Cached(), monotonic() - _KEPT_SECONDS

    def tidy(self) -> None:
        for auction, held in list(self._held.items()):
            if not held.task and held.used < monotonic() - _KEPT_SECONDS:
                self._held.pop(auction).resident.move_to(None)

    async def close(self) -> None:
        tasks = [held.task for held in self._held.values() if held.task]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)


def _try_commit(connection: Connection, step: Step, done: Advance) -> tuple[bool, bool]:
    """Whether the step counted, and whether there is more to do here."""
    with changing(connection, step.auction) as record:
        committed = commit(record, step, done)
        # A replica that got there first carries on by itself.
        overtaken = not committed and record["round"] != step.round
        return committed, record["due"] is not None and not overtaken


def commit(record: Record, step: Step, done: Advance) -> bool:
    """Store what the engine did, unless the auction has moved on since `step` was read.

    Whatever bears on a round's outcome (a withdrawal, a pause, another replica closing it) lengthens the log.
    """
    if (record["log_head"], record["round"]) != (step.log_head, step.round):
        return False
    for sealed in done.lines:
        record.add_line(*sealed)
    answers.shorten(record, done.shortened)
    if done.erases:
        erasure.owe(record.connection)
    if done.progress is not None:
        record.set_position(asked=done.asked, progress=done.progress)
    if done.struck:
        record.set_seats({seat: {"withdrawn": reason} for seat, reason in done.struck.items()})
    record.set_seats({seat: {"withdrawn": reason, "held": True} for seat, reason in done.held.items()})
    if done.ending is not None:
        answers.forget_unlogged(record)
        record.end(*done.ending)
        outbox.auction_ended(record)
        return True
    untouched = record.revision == step.version + 1
    changed = [] if untouched else read_seats(record.connection, record.id, step.version)
    # What a proxy said does not count if its seat has changed meanwhile. If still there, it is asked again.
    stale = {seat.number for seat in changed}
    if done.asked is not None:
        record.set(round=step.round + 1, missing=done.missing)
        deadlines.set_deadline(record)
    else:
        stale.update(rounds.answered(record))
    given = {seat: answer for seat, answer in done.answers.items() if seat not in stale}
    record.add_answers({seat: (answer, None) for seat, answer in given.items()})
    tenders.receive_from_proxies(record, given)
    stuck = [seat for seat in done.stuck if seat not in stale]
    if stuck:
        record.set_alike(stuck, proxy=False)
        record.add_event("proxy-stopped", bidders=[record.seat(seat).name for seat in stuck])
    if refused := [record.seat(seat) for seat in done.refused if seat not in stale]:
        departures.leave(record, refused, "its bot's values contradict its earlier bids")
    if done.asked is not None:
        outbox.round_opened(record)
    tenders.close_if_due(record)
    more = not (record["missing"] or tenders.is_waiting(record)) or any(seat.proxy for seat in changed)
    record.set(due=record.now if more and record["status"] != "closed" else None)
    return True


def _fail(connection: Connection, step: Step, reason: str) -> None:
    """Give up on an auction, unless another replica has got it past that round."""
    with changing(connection, step.auction) as record:
        if record["status"] == "running" and record["round"] == step.round:
            auctions.stop(record, "failed", reason)
