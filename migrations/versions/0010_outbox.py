"""One outbox for mail and webhooks, in which each message has a lasting id and a lease."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"

_KEPT = ("auction", "seat_hash", "kind", "round", "created", "due", "attempts", "problem")


def upgrade() -> None:
    op.add_column("auctions", sa.Column("announced", sa.Boolean, nullable=False, server_default=sa.false()))
    messages = op.create_table(
        "messages",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("auction", sa.Text, sa.ForeignKey("auctions.id"), nullable=False),
        sa.Column("seat_hash", sa.Text),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("round", sa.Integer, nullable=False),
        sa.Column("deadline", sa.Double),
        sa.Column("created", sa.Double, nullable=False),
        sa.Column("due", sa.Double),
        sa.Column("held", sa.Double),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("problem", sa.Text),
    )
    op.create_index("messages_by_id", "messages", ["id"], unique=True)
    op.create_index("messages_by_auction", "messages", ["auction"])
    op.create_index("messages_by_recipient", "messages", ["seat_hash", "auction", "number"])
    op.create_index("messages_by_due", "messages", ["due"])
    mail = sa.table("mail", sa.column("number"), *map(sa.column, _KEPT))
    rows = op.get_bind().execute(sa.select(*mail.c[_KEPT]).order_by(mail.c.number)).mappings()
    op.bulk_insert(messages, [{**row, "id": f"msg_{secrets.token_hex(16)}"} for row in rows])
    op.drop_table("mail")
