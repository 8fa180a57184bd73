"""The application."""

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware
from starlette.routing import Mount, Route

from server import pages
from server.api import (
    answers,
    auctions,
    awards,
    editing,
    errors,
    housekeeping,
    lobby,
    messages,
    openapi,
    people,
    records,
    reference,
    scenarios,
    seat,
    series,
    solving,
    statements,
    system,
)
from server.api.access import TokenGuard
from server.api.held_replies import HoldingApp
from server.api.prefix import PathPrefix
from server.api.privacy import KeepPrivate
from server.api.request_log import RequestLog
from server.running.replica import Replica
from server.running.scheduler import running
from server.settings import Settings


def create_app(settings: Settings) -> FastAPI:
    """The service, on a database whose schema it brings up to date first. Raises WalrasError."""
    replica = Replica(settings)
    app = HoldingApp(
        lifespan=lambda _: running(replica),
        openapi_url=None,
        redirect_slashes=False,
        # Traces would hold paths and exceptions, which may tell of bids.
        telemetry={"tracing": False, "metrics": False, "logs": False},
    )
    app.state.replica, app.state.guard = replica, TokenGuard(replica)
    # Routes are tried in order, and nearly every request is a seat's.
    areas = (answers, seat, auctions, lobby, records, scenarios, system, reference)
    for area in (*areas, awards, editing, housekeeping, messages, people, series, solving, statements):
        app.router.routes += area.router.routes
    errors.install(app)
    openapi.install(app, settings.prefix)
    app.add_middleware(RequestLog, metrics=replica.metrics)
    pages.install(app, settings.allowed_origins)
    if settings.prefix:
        paths = [route.path for route in app.routes if isinstance(route, Route | Mount)]
        app.add_middleware(PathPrefix, prefix=settings.prefix, paths=paths)
    if settings.allowed_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.allowed_origins,
            allow_methods=["GET", "POST", "PUT", "DELETE"],
            allow_headers=["*"],
            expose_headers=["Content-Disposition", "Retry-After"],
        )
    app.add_middleware(KeepPrivate)
    return app
