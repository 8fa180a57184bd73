"""Empty the outbox, apart from all other work, so that a recipient which is slow or down delays nothing.

There is a courier for mail and one for webhooks. Each has a few messages under way at once, and renews their
leases. So a message may take as long as it needs, and yet is soon taken again if this replica dies.
"""

import asyncio
import logging
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from time import monotonic
from typing import ClassVar, Generic, NoReturn, TypeVar

from sqlalchemy import Connection

from server.logs import described, log
from server.mail.failures import Failure, doubled
from server.mail.letters import Letter
from server.metrics import Metrics
from server.problems import OutageError
from server.settings import Settings
from server.store import deliveries, due_events, due_letters
from server.store.transactions import Transactions

Message = TypeVar("Message", Letter, due_events.Due)

_INTERVAL = 0.25
_RENEWAL = deliveries.LEASE / 4
_LAST_SECONDS = 0.5
"""How long a server that is stopping waits for the messages under way, which would be sent again."""

_PAUSES_GROW = 60
"""A pause doubles until it is so many times the first."""


@asynccontextmanager
async def delivering(store: Transactions, settings: Settings, metrics: Metrics) -> AsyncIterator[None]:
    async with AsyncExitStack() as stack:
        if settings.smtp_url:
            await stack.enter_async_context(_MailCourier(store, settings, metrics).running())
        if settings.webhook_url:
            await stack.enter_async_context(_WebhookCourier(store, settings, metrics).running())
        yield


class _Courier(ABC, Generic[Message]):
    name: ClassVar[str]
    at_once: ClassVar[int]

    def __init__(self, store: Transactions, metrics: Metrics) -> None:
        self._store, self._metrics = store, metrics
        self._under_way: dict[str, asyncio.Task[None]] = {}
        self._renewed, self._stopping = 0.0, False

    @abstractmethod
    async def _has_work(self) -> bool: ...

    @abstractmethod
    def _take(self, connection: Connection, most: int) -> Sequence[Message]: ...

    @abstractmethod
    async def _send(self, message: Message) -> Failure | None: ...

    @abstractmethod
    def _report(self, connection: Connection, message: Message, failure: Failure | None) -> None: ...

    @abstractmethod
    async def _close(self) -> None: ...

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        loop = asyncio.create_task(self._run())
        try:
            yield
        finally:
            self._stopping = True
            loop.cancel()
            if self._under_way:
                for late in (await asyncio.wait(self._under_way.values(), timeout=_LAST_SECONDS))[1]:
                    late.cancel()
            with suppress(TimeoutError):
                await asyncio.wait_for(self._close(), _LAST_SECONDS / 5)

    async def _run(self) -> NoReturn:
        while True:
            try:
                with suppress(OutageError):
                    await self._look()
            except Exception as error:
                log(logging.ERROR, "scheduler failed", error=described(error))
            await asyncio.sleep(_INTERVAL)

    async def _look(self) -> None:
        if not self._under_way:
            self._renewed = monotonic()
        elif monotonic() > self._renewed + _RENEWAL:
            await self._store.write(deliveries.renew, list(self._under_way))
            self._renewed = monotonic()
        if await self._has_work() and (room := self.at_once - len(self._under_way)) > 0:
            self._begin(await self._store.write(self._take, room))

    def _begin(self, messages: Sequence[Message]) -> None:
        for message in messages:
            # Its lease can have run out while the database was away.
            if message.id not in self._under_way:
                self._under_way[message.id] = asyncio.create_task(self._carry(message))

    async def _carry(self, message: Message) -> None:
        try:
            following = await self._hand_in(message, await self._attempt(message))
        finally:
            del self._under_way[message.id]
        self._begin(following)

    async def _attempt(self, message: Message) -> Failure | None:
        try:
            failure = await self._send(message)
        except OutageError:
            failure = Failure("the database was away")
        except Exception as error:
            log(logging.ERROR, f"{self.name} failed", error=described(error))
            failure = Failure("a fault in Walras, which its log describes", may_have_arrived=True)
        self._metrics.messages.labels(self.name, "failed" if failure else "sent").inc()
        if failure:
            log(logging.WARNING, f"{self.name} not sent", auction=message.auction, cause=failure.cause)
        return failure

    async def _hand_in(self, message: Message, failure: Failure | None) -> Sequence[Message]:
        """Note the outcome and take the next in one transaction, since rounds wait for the same disk."""

        def transaction(connection: Connection) -> Sequence[Message]:
            self._report(connection, message, failure)
            return () if self._stopping else self._take(connection, 1)

        # A message that has gone must not go again just because the database is away for a while.
        while True:
            with suppress(OutageError):
                return await self._store.write(transaction)
            await asyncio.sleep(_INTERVAL)


class _MailCourier(_Courier[Letter]):
    name, at_once = "mail", 4

    def __init__(self, store: Transactions, settings: Settings, metrics: Metrics) -> None:
        from server.mail.smtp import MailServer

        super().__init__(store, metrics)
        self._server, self._delay = MailServer(settings), settings.mail_delay_seconds
        self._pauses, self._paused_until, self._cause = 0, 0.0, ""

    @property
    def _is_paused(self) -> bool:
        return monotonic() < self._paused_until

    async def _has_work(self) -> bool:
        if not self._under_way:
            await self._server.rest()
        if not self._is_paused:
            return await self._store.read(due_letters.any_due, self._delay)
        if await self._store.read(due_letters.any_unexplained, self._delay, self._cause):
            await self._store.write(due_letters.explain, self._delay, self._cause)
        return False

    def _take(self, connection: Connection, most: int) -> Sequence[Letter]:
        return () if self._is_paused else due_letters.take(connection, self._delay, most)

    async def _send(self, message: Letter) -> Failure | None:
        failure = await self._server.send(message)
        if not (failure and failure.pause):
            self._pauses = 0
        elif not self._is_paused:
            self._pauses += 1
            seconds = doubled(failure.pause, self._pauses, failure.pause * _PAUSES_GROW)
            self._paused_until, self._cause = monotonic() + seconds, failure.cause
            log(logging.ERROR, "mail paused", cause=failure.cause, seconds=seconds)
        return failure

    def _report(self, connection: Connection, message: Letter, failure: Failure | None) -> None:
        due_letters.report(connection, message, failure)

    async def _close(self) -> None:
        await self._server.rest()


class _WebhookCourier(_Courier[due_events.Due]):
    name, at_once = "webhook", 8

    def __init__(self, store: Transactions, settings: Settings, metrics: Metrics) -> None:
        from server.mail.webhooks import Receiver

        super().__init__(store, metrics)
        self._receiver = Receiver(settings)

    async def _has_work(self) -> bool:
        return await self._store.read(due_events.any_due)

    def _take(self, connection: Connection, most: int) -> Sequence[due_events.Due]:
        return due_events.take(connection, most)

    async def _send(self, message: due_events.Due) -> Failure | None:
        body = await self._store.read(due_events.written, message)
        return None if body is None else await self._receiver.send(message.id, body)

    def _report(self, connection: Connection, message: due_events.Due, failure: Failure | None) -> None:
        due_events.report(connection, message, failure)

    async def _close(self) -> None:
        await self._receiver.close()
