"""How far a long solve is. It is kept with the auction's progress, so that every replica can show it."""

import json

from sqlalchemy import Connection, select

from auctioneer.scenario.documents import Json
from server.jobs.steps import Step
from server.store.record import changing
from server.store.tables import positions


def note(connection: Connection, step: Step, solving: Json) -> bool:
    """Says whether the step can still count. The round's close writes the progress anew, without this."""
    with changing(connection, step.auction) as record:
        if (record["log_head"], record["round"]) != (step.log_head, step.round):
            return False
        stored = connection.scalar(select(positions.c.progress).where(positions.c.auction == record.id))
        if (progress := json.loads(stored or "{}")).get("solving") != solving:
            record.set_position(progress=json.dumps(progress | {"solving": solving}))
        return True
