"""Who may read back what a seat has sent while it is secret: its open answer, and its proxy's values.

The operator has a copy of each personal link, so a seat's token is not enough. What is sent is stored with
its `readers`, the hashes of whatever its sender showed that the operator was never given. Only a request
that shows one of the same can read it.

To say whether something sent again is the same would tell it to a guesser. Yet a sender who showed no secret
must be able to try again after a lost reply, so for such a one that is said until a few guesses have missed.
"""

from sqlalchemy import ColumnElement, Connection, Table, or_, update

from auctioneer.scenario.documents import Json
from server import tokens

ANYONE = "*"
"""The readers of what the operator gave a bot."""

GUESSES = 3


def shown(seat_hash: str, token: str, key: str | None) -> str:
    """The `readers` that a request stands for. They lapse when the seat's link is replaced."""
    secrets = (key, token if tokens.is_private(token) else None)
    return " ".join(tokens.hashed(f"{seat_hash} {secret}")[:32] for secret in secrets if secret)


def columns(readers: str) -> Json:
    return {"readers": readers, "guesses": 0 if readers else GUESSES}


def may_read(table: Table, readers: str) -> ColumnElement[bool]:
    return or_(*(table.c.readers.contains(each) for each in (ANYONE, *readers.split())))


def may_tell(connection: Connection, table: Table, row: ColumnElement[bool], same: bool) -> bool:
    """Whether someone who may not read `row` can be told if it has sent the `same`. A miss is counted."""
    counted = update(table).where(row, table.c.guesses > 0).values(guesses=table.c.guesses - int(not same))
    return connection.execute(counted).rowcount == 1
