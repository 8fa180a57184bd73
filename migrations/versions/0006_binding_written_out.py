"""Stored scenarios that leave `binding` out were made when that meant false, and now say so."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

_scenarios = sa.table("scenarios", sa.column("auction"), sa.column("document"))


def upgrade() -> None:
    connection = op.get_bind()
    for auction in connection.scalars(sa.select(_scenarios.c.auction)).all():
        own = _scenarios.c.auction == auction
        document = json.loads(connection.execute(sa.select(_scenarios.c.document).where(own)).scalar_one())
        if "binding" not in document:
            written = json.dumps(document | {"binding": False})
            connection.execute(sa.update(_scenarios).where(own).values(document=written))
