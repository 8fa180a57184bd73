"""Empty the outbox, apart from all other work, so that a mail server which is down delays nothing."""

import asyncio
import logging
from contextlib import suppress
from typing import NoReturn

from server.logs import described, log
from server.mail import smtp
from server.problems import OutageError
from server.settings import Settings
from server.store import deliveries
from server.store.transactions import Transactions

_INTERVAL = 0.5


async def deliver_mail(store: Transactions, settings: Settings) -> NoReturn:
    while True:
        await asyncio.sleep(_INTERVAL)
        try:
            with suppress(OutageError):
                await _deliver_some(store, settings)
        except Exception as error:
            log(logging.ERROR, "mailer failed", error=described(error))


async def _deliver_some(store: Transactions, settings: Settings) -> None:
    delay = settings.mail_delay_seconds
    if not await store.read(deliveries.any_due, delay):
        return
    if letters := await store.write(deliveries.take, delay):
        outcomes = await asyncio.to_thread(smtp.send, settings, letters)
        await store.write(deliveries.report, outcomes)
        for problem in {outcome.problem for outcome in outcomes} - {None}:
            log(logging.WARNING, "mail not sent", cause=problem)
