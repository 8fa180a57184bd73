"""Routes for whoever keeps the server running."""

from contextlib import suppress
from typing import get_args

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from server.api.access import AsFirstOperator
from server.api.bodies import gives
from server.api.shapes import Health, Status
from server.problems import OutageError
from server.running.replica import Replica
from server.store import auctions

router = APIRouter(tags=["Server"])


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def check_health(request: Request) -> Health:
    """Whether this replica can write to its database."""
    replica: Replica = request.app.state.replica
    await replica.health.check()
    return Health()


@router.get("/metrics", **gives("text/plain"))
async def read_metrics(replica: AsFirstOperator) -> Response:
    """This replica's metrics, for Prometheus."""
    metrics = replica.metrics
    # The rest is most wanted just when the database is away.
    with suppress(OutageError):
        counts = await replica.store.read(auctions.counts)
        for status in get_args(Status):
            metrics.auctions.labels(status).set(counts.get(status, 0))
    metrics.workers.set(len(replica.pool))
    metrics.waiting.set(sum(len(mirror.waiters) for mirror in replica.mirrors))
    return Response(generate_latest(metrics.registry), media_type=CONTENT_TYPE_LATEST)
