"""When a sealed round closes, whether its award is manual, and the receipt of each seat's latest list."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("auctions", sa.Column("closes", sa.Double))
    op.add_column("auctions", sa.Column("closed", sa.Double))
    op.add_column("auctions", sa.Column("manual", sa.Boolean, nullable=False, server_default=sa.false()))
    op.add_column("seats", sa.Column("submitted", sa.Text))
