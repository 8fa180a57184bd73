"""Carry auctions forward: read the work that is due, have a worker do it, and commit what comes back."""

import asyncio
import logging
from time import monotonic

from sqlalchemy import Connection

from auctioneer.scenario.errors import WalrasError
from server.jobs.steps import KEPT_SECONDS, Advance, Cached, Step, advance
from server.live.mirrors import Mirrors
from server.logs import described, log
from server.metrics import Metrics
from server.problems import OutageError
from server.store import erasure, rounds
from server.store.record import changing
from server.store.transactions import Transactions
from server.workers.pool import Pool
from server.workers.process import EngineError

FAULT = "a fault in Walras"
"""How the reason begins when the engine, and not the market, has ended an auction."""

_ATTEMPTS = 3


class StepRunner:
    """Losing any of this loses nothing: work stays `due` in the store until its outcome is there."""

    def __init__(self, store: Transactions, mirrors: Mirrors, pool: Pool, metrics: Metrics) -> None:
        self._store, self._mirrors, self._pool, self._metrics = store, mirrors, pool, metrics
        self._tasks: dict[str, asyncio.Task[None]] = {}
        self._again: set[str] = set()
        self._cached: dict[str, tuple[Cached, float]] = {}
        self.computing: dict[str, float] = {}
        """When each step that is in hand began."""

    def nudge(self, auction: str, step: Step | None = None) -> None:
        """See whether the auction has work for the engine, and do it. `step` comes from `read_ahead`."""
        self._again.add(auction)
        if auction not in self._tasks:
            self._tasks[auction] = asyncio.create_task(self._run(auction, step))

    def read_ahead(self, connection: Connection, auction: str) -> Step | None:
        """The step, from the transaction that makes it due, unless that would have to read the whole log."""
        cached = self._held(auction)
        return rounds.next_step(connection, auction, cached) if cached.mark else None

    def forget(self, auction: str) -> None:
        self._cached.pop(auction, None)
        self._pool.release(auction)

    def tidy(self) -> None:
        for auction in [name for name, (_, at) in self._cached.items() if at < monotonic() - KEPT_SECONDS]:
            self.forget(auction)

    async def close(self) -> None:
        tasks = list(self._tasks.values())
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    def _held(self, auction: str) -> Cached:
        return self._cached.get(auction, (Cached(), 0))[0]

    async def _run(self, auction: str, ahead: Step | None) -> None:
        faults = 0
        try:
            while auction in self._again:
                self._again.discard(auction)
                cached, step, ahead = self._held(auction), ahead, None
                if step is None or step.cached != cached:
                    step = await self._store.read(rounds.next_step, auction, cached)
                if step is None:
                    continue
                # Only the engine's faults count. One of the database, below, leaves the work due.
                try:
                    done = await self._compute(step)
                except OutageError:
                    raise
                except Exception as error:
                    faults += 1
                    await self._recover(step, error, faults)
                else:
                    faults = 0
                    await self._store_outcome(step, done)
        except OutageError:
            pass  # The work is still due, and the scheduler comes back to it.
        except Exception as error:
            log(logging.ERROR, "step runner failed", auction=auction, error=described(error))
        finally:
            del self._tasks[auction]
            self._again.discard(auction)
            self.computing.pop(auction, None)

    async def _compute(self, step: Step) -> Advance | None:
        self._cached.pop(step.auction, None)
        self.computing[step.auction] = began = monotonic()
        done = await self._pool.step(step.auction, advance, step)
        self._metrics.steps.observe(monotonic() - began)
        return done

    async def _store_outcome(self, step: Step, done: Advance | None) -> None:
        auction = step.auction
        if done is None:
            self._again.add(auction)
            return
        committed, due = await self._mirrors.write(auction, _commit, step, done)
        if due:
            self._again.add(auction)
        if not committed:
            return
        self._cached[auction] = done.cached, monotonic()
        if step.complete and step.round:
            self._metrics.rounds.inc()
            log(logging.DEBUG, "round closed", auction=auction, round=step.round)
        if done.ending:
            self.forget(auction)
            log(logging.INFO, "auction ended", auction=auction, status=done.ending[0], rounds=step.round)
            # The write-ahead log still has the answers as they were sent, with what lay past each leg's end.
            await self._store.maintain(erasure.drop_old_pages)

    async def _recover(self, step: Step, error: Exception, faults: int) -> None:
        """Try again from the log, in case the worker was at fault; then end the auction and say why."""
        self._metrics.faults.inc()
        cause = str(error) if isinstance(error, EngineError) else described(error)
        log(
            logging.ERROR,
            "engine failed",
            auction=step.auction,
            round=step.round,
            attempt=faults,
            error=cause,
        )
        if isinstance(error, TimeoutError):
            reason = f"round {step.round} took longer to compute than the server's WALRAS_STEP_SECONDS allows"
        elif faults < _ATTEMPTS:
            self._again.add(step.auction)
            return
        else:
            what = str(error) if isinstance(error, WalrasError) else cause.partition(" at ")[0]
            reason = f"{FAULT} stopped round {step.round} on {_ATTEMPTS} attempts ({what})"
        await self._mirrors.write(step.auction, _fail, step, reason)
        self.forget(step.auction)


def _commit(connection: Connection, step: Step, done: Advance) -> tuple[bool, bool]:
    """Whether the step counted, and whether there is more to do here."""
    with changing(connection, step.auction) as record:
        committed = rounds.commit(record, step, done)
        # A replica that got there first carries on by itself.
        overtaken = not committed and record["round"] != step.round
        return committed, record["due"] is not None and not overtaken


def _fail(connection: Connection, step: Step, reason: str) -> None:
    with changing(connection, step.auction) as record:
        rounds.fail(record, step.round, reason)
