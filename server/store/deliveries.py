"""What mail and webhooks share once they are in the outbox: each is with one replica at a time."""

import random
from collections.abc import Collection
from typing import Any

from sqlalchemy import ColumnElement, Connection, Row, bindparam, select, update

from server.mail.failures import Failure, doubled
from server.store.database import clock
from server.store.tables import messages

LEASE = 6.0
"""A message whose replica has not renewed its lease for this long is taken again."""

_LONGEST_WAIT = 300.0
_HOLD = update(messages).where(messages.c.number == bindparam("row"))


def is_free(now: float) -> ColumnElement[bool]:
    return messages.c.held.is_(None) | (messages.c.held <= now)


def hold(connection: Connection, row: Row[Any], now: float) -> None:
    taken = {"held": now + LEASE, "attempts": row.attempts + 1}
    connection.execute(_HOLD, {"row": row.number, **taken})


def renew(connection: Connection, ids: Collection[str]) -> None:
    # Rows that are locked are passed over, since to wait for one while holding another could deadlock.
    held = select(messages.c.number).where(messages.c.id.in_(ids), messages.c.held.is_not(None))
    numbers = connection.scalars(held.with_for_update(skip_locked=True)).all()
    connection.execute(
        update(messages).where(messages.c.number.in_(numbers)), {"held": clock(connection) + LEASE}
    )


def wait_after(attempts: int, failure: Failure) -> float:
    """Partly at random, so that messages which failed together do not all come back at once."""
    return max(failure.wait, doubled(1, attempts, _LONGEST_WAIT) * random.uniform(0.75, 1))
