"""The terms on which a worker is given work that a solver of packages has a part in."""

from server.jobs.watching import reporting, solver_seconds
from server.live.mirror import Mirror
from server.workers.pool import LongCall


def long_call(mirror: Mirror) -> LongCall | None:
    """None if the auction's format has no such solver."""
    seconds = solver_seconds(mirror.scenario)
    return LongCall(seconds, reporting) if seconds else None
