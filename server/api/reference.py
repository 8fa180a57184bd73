"""`/docs`: the OpenAPI document as one page, with no script and nothing from another host."""

import json
import re
from base64 import b64encode
from hashlib import sha256
from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse
from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup, escape

from auctioneer.documents import Json

router = APIRouter(include_in_schema=False)

_FOLDER = Path(__file__).parent


@router.get("/openapi.json")
def read_openapi(request: Request) -> Response:
    return JSONResponse(request.app.openapi())


@router.get("/docs")
def read_reference(request: Request) -> Response:
    document = request.app.openapi()
    sections: dict[str, list[Json]] = {tag["name"]: [] for tag in document["tags"]}
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            sections[operation["tags"][0]].append({"path": path, "method": method, **operation})
    templates = Environment(loader=FileSystemLoader(_FOLDER), autoescape=True, trim_blocks=True)
    templates.filters.update(prose=_prose, type_of=_type_of, pretty=lambda value: json.dumps(value, indent=2))
    style = (_FOLDER / "reference.css").read_text(encoding="utf-8")
    page = templates.get_template("reference.html").render(
        api=document, sections=sections, style=Markup(style)
    )
    policy = f"default-src 'none'; style-src 'sha256-{b64encode(sha256(style.encode()).digest()).decode()}'"
    return HTMLResponse(page, headers={"Content-Security-Policy": f"{policy}; img-src data:"})


def _prose(text: str) -> Markup:
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _type_of(schema: Json | bool) -> Markup:
    """A schema in a few words, with links to the types that it names."""
    if not isinstance(schema, dict):
        return Markup("anything")
    either = Markup(" | ").join
    if "$ref" in schema:
        return Markup('<a href="#{0}">{0}</a>').format(schema["$ref"].rpartition("/")[2])
    if choices := schema.get("anyOf") or schema.get("oneOf"):
        return either(map(_type_of, choices))
    if "enum" in schema or "const" in schema:
        return either(json.dumps(each) for each in schema.get("enum") or [schema["const"]])
    if "prefixItems" in schema:
        return Markup("[{}]").format(Markup(", ").join(map(_type_of, schema["prefixItems"])))
    if "items" in schema:
        return Markup("[{}, …]").format(_type_of(schema["items"]))
    if schema.get("additionalProperties"):
        return Markup("{{name: {}}}").format(_type_of(schema["additionalProperties"]))
    kind = schema.get("type", "anything")
    return either(kind) if isinstance(kind, list) else escape(kind)
