"""Empty the outbox, apart from all other work, so that a mail server which is down delays nothing."""

import asyncio
import logging

from server.logs import log
from server.mail import smtp
from server.settings import Settings
from server.store import deliveries
from server.store.transactions import Transactions


async def deliver_mail(store: Transactions, settings: Settings) -> None:
    delay = settings.mail_delay_seconds
    if not await store.read(deliveries.any_due, delay):
        return
    if letters := await store.write(deliveries.take, delay):
        outcomes = await asyncio.to_thread(smtp.send, settings, letters)
        await store.write(deliveries.report, outcomes)
        for problem in {outcome.problem for outcome in outcomes} - {None}:
            log(logging.WARNING, "mail not sent", cause=problem)
