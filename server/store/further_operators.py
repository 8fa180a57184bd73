"""The operators whom the first one has added. Each has a name, and owns the auctions that it makes."""

from sqlalchemy import Connection, delete, select, update

from auctioneer.scenario.documents import Json, quoted
from auctioneer.scenario.errors import Place
from server import actors
from server.names import as_seen
from server.problems import MissingError, StateError
from server.store import observers
from server.store.database import clock, insert_new
from server.store.record import changing, written_time
from server.store.tables import auctions, operators
from server.store.tables import observers as observer_table


def name_of(connection: Connection, token_hash: str) -> str | None:
    name: str | None = connection.scalar(select(operators.c.name).where(operators.c.token_hash == token_hash))
    return name


def listed(connection: Connection) -> list[Json]:
    rows = connection.execute(select(operators).order_by(operators.c.created))
    return [{"name": row.name, "created": written_time(row.created)} for row in rows]


def add(connection: Connection, name: str, token_hash: str) -> None:
    """Nothing changes if this same request added it before."""
    if name_of(connection, token_hash) == name:
        return
    alike = any(as_seen(each["name"]) == as_seen(name) for each in listed(connection))
    row = {"name": name, "token_hash": token_hash, "created": clock(connection)}
    if alike or not insert_new(connection, operators, row):
        raise StateError(f"there is already an operator {quoted(name)}", Place("name"))


def replace_token(connection: Connection, name: str, token_hash: str) -> None:
    _check_known(connection, name)
    connection.execute(update(operators).where(operators.c.name == name).values(token_hash=token_hash))


def remove(connection: Connection, name: str) -> None:
    """Its auctions pass to the first operator, and the observers' links that it made are revoked."""
    _check_known(connection, name)
    connection.execute(delete(operators).where(operators.c.name == name))
    owned = select(auctions.c.id).where(auctions.c.owner == name).order_by(auctions.c.id).with_for_update()
    made = select(observer_table.c.token_hash).where(observer_table.c.maker == actors.operator(name))
    for auction in connection.scalars(owned).all():
        with changing(connection, auction, actor=actors.operator(None)) as record:
            record.set(owner=None)
            for token_hash in connection.scalars(made.where(observer_table.c.auction == auction)).all():
                observers.revoke(record, observers.id_of(token_hash))


def _check_known(connection: Connection, name: str) -> None:
    if all(each["name"] != name for each in listed(connection)):
        raise MissingError(f"there is no operator {quoted(name)}")
