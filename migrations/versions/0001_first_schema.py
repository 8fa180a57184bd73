"""The first schema."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "operator",
        sa.Column("number", sa.Integer, primary_key=True, autoincrement=False),
        *_required(token_hash=sa.Text),
    )
    op.create_table(
        "auctions",
        sa.Column("number", sa.Integer, primary_key=True),
        sa.Column("id", sa.Text, nullable=False, unique=True),
        *_required(name=sa.Text, format=sa.Text, seats=sa.Integer, created=sa.Double, room_hash=sa.Text),
        *_required(on_timeout=sa.Text, version=sa.BigInteger, status=sa.Text, round=sa.Integer),
        *_required(missing=sa.Integer, overdue=sa.Boolean, log_length=sa.Integer, log_head=sa.Text),
        *(sa.Column(name, sa.Double) for name in ("round_seconds", "due", "deadline", "ticked")),
    )
    op.create_index("auctions_by_status", "auctions", ["status"])
    op.create_table("scenarios", *_key(), *_required(fingerprint=sa.Text, document=sa.Text))
    op.create_table(
        "positions",
        *_key(),
        *_required(revision=sa.BigInteger, progress=sa.Text),
        *(sa.Column(name, sa.Text) for name in ("asked", "result")),
    )
    op.create_table(
        "seats",
        *_key("number"),
        *_required(revision=sa.BigInteger, name=sa.Text, token_hash=sa.Text),
        *_required(claimed=sa.Boolean, proxy=sa.Boolean, bot=sa.Boolean, concealed=sa.Boolean),
        *(sa.Column(name, sa.Text) for name in ("withdrawn", "play_values", "valuation")),
    )
    op.create_table("answers", *_key("round", "seat"), *_required(revision=sa.BigInteger, answer=sa.Text))
    op.create_table(
        "entries",
        *_key("seq"),
        sa.Column("round", sa.Integer),
        sa.Column("brief", sa.Text),
        *_required(line=sa.Text),
    )
    op.create_index("entries_by_round", "entries", ["auction", "round"], unique=True)
    op.create_table(
        "presence",
        sa.Column("auction", sa.Text, primary_key=True),
        sa.Column("seat", sa.Integer, primary_key=True),
        *_required(seen=sa.Double),
    )


def _key(*numbers: str) -> list[sa.Column[Any]]:
    auction: sa.Column[Any] = sa.Column("auction", sa.Text, sa.ForeignKey("auctions.id"), primary_key=True)
    return [auction, *(sa.Column(name, sa.Integer, primary_key=True) for name in numbers)]


def _required(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in kinds.items()]
