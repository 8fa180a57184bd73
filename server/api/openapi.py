"""The OpenAPI document, made when it is first asked for.

Routes read and write their own bodies, so they name their types through `documented`.
"""

from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from auctioneer.scenario.documents import Json
from auctioneer.scenario.formats import FORMATS
from auctioneer.scenario.optioned import options_of
from server.api.access import SHORTEST_KEY
from server.api.errors import MEDIA_TYPE
from server.api.samples import SAMPLES
from server.api.shapes import Problem


class Events(NamedTuple):
    """Server-sent events, each with a `shape` as its data."""

    shape: type[BaseModel]


Body = type[BaseModel] | Events | str
"""A JSON document's type, a stream of them, or the media types of something else with spaces between."""

FILE = "application/octet-stream"

_DESCRIPTION = (
    "An auction house over HTTP. Send a token as `Authorization: Bearer TOKEN`. Money is exact: it is read "
    "as written, from a number or a string, and comes back as a string."
)

_KEY = {
    "name": "Walras-Key",
    "in": "header",
    "description": "A secret of the sender's own. With the same again, it can read back what it sent",
    "schema": {"type": "string", "minLength": SHORTEST_KEY},
}

_Route = TypeVar("_Route", bound=Callable[..., Any])
_bodies: dict[Callable[..., Any], tuple[Body, Body | None]] = {}


def documented(gives: Body, takes: Body | None = None) -> Callable[[_Route], _Route]:
    """Say what a route replies with, and what it reads."""

    def note(route: _Route) -> _Route:
        _bodies[route] = gives, takes
        return route

    return note


def install(app: FastAPI, prefix: str) -> None:
    app.openapi = cache(lambda: _document(app, prefix))  # type: ignore[method-assign]


def _document(app: FastAPI, prefix: str) -> Json:
    routes = [route for route in app.routes if isinstance(route, APIRoute) and route.include_in_schema]
    models = {body for route in routes for body in _bodies[route.endpoint] if isinstance(body, type)}
    own_options = {each for name in FORMATS for each in options_of(name, "scenario")}
    models |= {Problem, *own_options}
    references, definitions = models_json_schema(
        [(model, "validation") for model in sorted(models, key=str)],
        ref_template="#/components/schemas/{model}",
    )

    def content(body: Body) -> Json:
        if isinstance(body, str):
            return {each: {"schema": {"type": "string", "format": "binary"}} for each in body.split()}
        if isinstance(body, Events):
            data: Json = {"type": "string", "contentMediaType": "application/json"}
            data["contentSchema"] = references[body.shape, "validation"]
            return {"text/event-stream": {"schema": {"type": "object", "properties": {"data": data}}}}
        sample = {"example": SAMPLES[body]} if body in SAMPLES else {}
        media = MEDIA_TYPE if body is Problem else "application/json"
        return {media: {"schema": references[body, "validation"], **sample}}

    document = get_openapi(title="Walras", version=version("walras"), description=_DESCRIPTION, routes=routes)
    if prefix:
        document["servers"] = [{"url": quote(prefix)}]
    document["tags"] = [
        {"name": name} for name in ("Auctions", "Seat", "Lobby", "People", "Records", "Scenarios", "Server")
    ]
    schemas = document["components"]["schemas"] = definitions["$defs"]
    for options in own_options:
        # A plug-in's options are fields only of its own format's scenarios, so the model lacks them.
        name = references[options, "validation"]["$ref"].rpartition("/")[2]
        schemas["Scenario"]["properties"] |= schemas.pop(name)["properties"]
    for route in routes:
        gives, takes = _bodies[route.endpoint]
        operation = document["paths"][route.path][min(route.methods or ()).lower()]
        operation["operationId"] = route.name
        refusal = {"description": "A refusal, whose `detail` names the field and the cause"}
        operation["responses"] = {
            str(route.status_code or 200): {"description": "Done", "content": content(gives)},
            "4XX": refusal | {"content": content(Problem)},
            "503": {"description": "The database is away or full; try again", "content": content(Problem)},
        }
        if takes:
            operation["requestBody"] = {"required": True, "content": content(takes)}
        if route.path.startswith(("/api/v1/seat/answers", "/api/v1/seat/proxy")):
            operation.setdefault("parameters", []).append(_KEY)
    return document
