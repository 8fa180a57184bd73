"""The OpenAPI document, made when it is first asked for.

FastAPI describes the parameters and the replies. Added here are the bodies of requests, and refusals.
"""

import json
from functools import cache
from importlib.metadata import version
from typing import Any, get_args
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
from server.api.bodies import BYTES, Form, Takes
from server.api.errors import MEDIA_TYPE
from server.api.samples import SAMPLES
from server.api.shapes import Problem
from server.api.webhook_shapes import EVENTS

_DESCRIPTION = (
    "An auction house over HTTP. Send a token as `Authorization: Bearer TOKEN`. Money is exact: it is read "
    "as written, from a number or a string, and comes back as a string."
)

_TAGS = ("Auctions", "Seat", "Lobby", "People", "Records", "Scenarios", "Server")

_REFUSALS = {
    "4XX": "A refusal, whose `detail` names the field and the cause",
    "503": "The database is away or full; try again",
}

_KEY = {
    "name": "Walras-Key",
    "in": "header",
    "description": "A secret of the sender's own. With the same again, it can read back what it sent",
    "schema": {"type": "string", "minLength": SHORTEST_KEY},
}

_WEBHOOK = {
    "description": "Posted to `WALRAS_WEBHOOK_URL`, and signed as Standard Webhooks says.",
    "parameters": [
        {"name": f"webhook-{name}", "in": "header", "required": True, "schema": {"type": "string"}}
        for name in ("id", "timestamp", "signature")
    ],
    "responses": {"2XX": {"description": "Taken. After any other reply it is sent again"}},
}


def install(app: FastAPI, prefix: str) -> None:
    app.openapi = cache(lambda: _document(app, prefix))  # type: ignore[method-assign]


def _document(app: FastAPI, prefix: str) -> Json:
    routes = [route for route in app.routes if isinstance(route, APIRoute) and route.include_in_schema]
    document = get_openapi(
        title="Walras",
        version=version("walras"),
        description=_DESCRIPTION,
        routes=routes,
        tags=[{"name": name} for name in _TAGS],
        servers=[{"url": quote(prefix)}] if prefix else None,
        separate_input_output_schemas=False,
    )
    own_options = {each for name in FORMATS for each in options_of(name, "scenario")}
    models: set[Any] = {Problem, *own_options, *EVENTS.values()}
    models.update(shape for route in routes for shape in _taken(route) if shape)
    references, definitions = models_json_schema(
        [(model, "validation") for model in sorted(models, key=str)],
        ref_template="#/components/schemas/{model}",
    )
    schemas = document["components"]["schemas"]
    schemas |= definitions["$defs"]
    for schema in definitions["$defs"].values():
        _spell_out_defaults(schema)
    del schemas["HTTPValidationError"], schemas["ValidationError"]
    for options in own_options:
        # A plug-in's options are fields only of its own format's scenarios, so the model lacks them.
        name = references[options, "validation"]["$ref"].rpartition("/")[2]
        schemas["Scenario"]["properties"] |= schemas.pop(name)["properties"]

    def content(shape: type[BaseModel] | None, media_type: str = "application/json") -> Json:
        if shape is None:
            return {"application/octet-stream": BYTES}
        return {media_type: {"schema": references[shape, "validation"], **_example(shape)}}

    refusals = {
        status: {"description": description, "content": content(Problem, MEDIA_TYPE)}
        for status, description in _REFUSALS.items()
    }
    for route in routes:
        operation = document["paths"][route.path][min(route.methods or ()).lower()]
        operation["operationId"] = route.name
        status = str(route.status_code or 200)
        done = operation["responses"][status]["content"]
        operation["responses"] = {status: {"description": "Done", "content": done}, **refusals}
        done.get("application/json", {}).update(_example(route.response_model))
        if stream := done.get("text/event-stream"):
            data = {
                "type": "string",
                "contentMediaType": "application/json",
                "contentSchema": {"$ref": stream["schema"]["$ref"]},
            }
            done["text/event-stream"] = {"schema": {"type": "object", "properties": {"data": data}}}
        for shape in _taken(route):
            operation["requestBody"] = {"required": True, "content": content(shape)}
        if route.path.startswith(("/api/v1/seat/answers", "/api/v1/seat/proxy")):
            operation.setdefault("parameters", []).append(_KEY)
    document["webhooks"] = {
        name: {
            "post": _WEBHOOK
            | {"summary": shape.__doc__, "requestBody": {"required": True, "content": content(shape)}}
        }
        for name, shape in EVENTS.items()
    }
    return document


def _spell_out_defaults(schema: Json) -> None:
    """In words, since openapi-typescript takes a field with a `default` for one that must be given."""
    for field in schema.get("properties", {}).values():
        if (default := field.pop("default", None)) is not None:
            said = field.get("description", "").rstrip(".")
            field["description"] = f"{said}{'. ' * bool(said)}By default `{json.dumps(default)}`"


def _taken(route: APIRoute) -> list[type[BaseModel] | None]:
    request = route.endpoint.__annotations__.get("request")
    marks = [*get_args(request), *(each.call for each in route.dependant.dependencies)]
    return [mark.shape for mark in marks if isinstance(mark, Takes | Form)]


def _example(shape: Any) -> Json:
    return {"example": SAMPLES[shape]} if shape in SAMPLES else {}
