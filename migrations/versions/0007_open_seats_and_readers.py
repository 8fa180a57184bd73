"""Which seats are open, and who may read what a seat has sent.

Earlier releases handed out any seat. Only those that the create page left unnamed stay open.
Nothing says through which link a stored secret came, so it gets no readers.
"""

import json
import re

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

_scenarios = sa.table("scenarios", sa.column("auction"), sa.column("document"))
_seats = sa.table("seats", sa.column("auction"), sa.column("number"), sa.column("email"))


def upgrade() -> None:
    connection = op.get_bind()
    for table in ("seats", "answers"):
        op.add_column(table, sa.Column("readers", sa.Text, nullable=False, server_default=""))
        op.add_column(table, sa.Column("guesses", sa.Integer, nullable=False, server_default="0"))
        op.execute(f"UPDATE {table} SET guesses = 3 WHERE NOT concealed")
        with op.batch_alter_table(table) as altered:
            altered.drop_column("concealed")
    op.execute("UPDATE seats SET readers = '*' WHERE bot")
    for auction in connection.scalars(sa.select(_scenarios.c.auction)).all():
        _open_unnamed_seats(connection, auction)
    if connection.dialect.name == "sqlite":
        # An erasure is owed, for the auctions that earlier releases deleted.
        op.execute("PRAGMA user_version = 1")


def _open_unnamed_seats(connection: sa.Connection, auction: str) -> None:
    own = _scenarios.c.auction == auction
    document = json.loads(connection.execute(sa.select(_scenarios.c.document).where(own)).scalar_one())
    unaddressed = sa.select(_seats.c.number).where(_seats.c.auction == auction, _seats.c.email.is_(None))
    bidders = [document["bidders"][number] for number in connection.scalars(unaddressed)]
    unnamed = [each for each in bidders if re.fullmatch("Seat [0-9]+", each["name"]) and "ranks" not in each]
    for bidder in unnamed:
        bidder["open"] = True
    if unnamed:
        connection.execute(sa.update(_scenarios).where(own).values(document=json.dumps(document)))
