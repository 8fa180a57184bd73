"""What an auction is for, what a class's projector shows, and what a seat is called and told.

Nobody said what the auctions of earlier releases were for, so they keep every act that they had.
"""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("auctions", sa.Column("purpose", sa.Text))
    op.add_column("auctions", sa.Column("readdressed", sa.BigInteger, nullable=False, server_default="0"))
    op.add_column("auctions", sa.Column("projected", sa.Text))
    op.add_column("seats", sa.Column("called", sa.Text))
    op.add_column("seats", sa.Column("told", sa.Text))
