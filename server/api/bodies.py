"""Bodies of requests. They are read here, not by FastAPI, which would take decimals through floats."""

from dataclasses import dataclass
from typing import Annotated, Any, NamedTuple, TypeVar

from fastapi import Depends, Query, Request, Response
from pydantic import BaseModel

from auctioneer.scenario.documents import parse_json, validate
from server.problems import RequestError, SizeError

Model = TypeVar("Model", bound=BaseModel)

BYTES = {"schema": {"type": "string", "format": "binary"}}

LAST_NUMBER = 2**31 - 2
"""The most that a database's integers can be compared with."""

Limit = Annotated[int, Query(ge=1, le=1000, description="The most items on the page")]

_FORM_BYTES = 2**17
# Parsed, a byte of punctuation can become a hundred bytes of objects.
_MOST_VALUES, _MOST_CONTAINERS = 6_000_000, 2_000_000


async def read_body(request: Request, limit: int) -> bytes:
    """The body, or a refusal as soon as it is known to be past `limit`."""
    declared = request.headers.get("content-length", "")
    size = int(declared) if declared.isdecimal() else 0
    chunks = []
    if size <= limit:
        size = 0
        async for chunk in request.stream():
            chunks.append(chunk)
            if (size := size + len(chunk)) > limit:
                break
    if size > limit:
        shown = f"{limit // 2**20} MB" if limit >= 2**20 else f"{limit // 2**10} kB"
        raise SizeError(f"the body is larger than the limit of {shown}")
    if size > _MOST_CONTAINERS:
        _check_counts(chunks)
    return b"".join(chunks)


async def read_form(request: Request, model: type[Model], *, needed: bool = False) -> Model:
    """A small body. An empty one stands for `{}`, unless it is `needed`, lest a slip widen the act."""
    body = await read_body(request, _FORM_BYTES)
    if needed and not body:
        raise RequestError("the body is missing; to leave every field at its default, send {}")
    return validate(model, parse_json(body or b"{}", RequestError), RequestError)


class Takes(NamedTuple):
    """Marks the request of a route that reads its body itself, mostly to hand it to a judge."""

    shape: type[BaseModel] | None
    """None for a file of any kind."""


@dataclass(frozen=True)
class Form:
    """The dependency of a parameter that is the request's body."""

    shape: type[BaseModel]
    needed: bool

    async def __call__(self, request: Request) -> BaseModel:
        return await read_form(request, self.shape, needed=self.needed)


def form(shape: type[BaseModel], *, needed: bool = False) -> Any:
    return Depends(Form(shape, needed))


def gives(*media_types: str) -> dict[str, Any]:
    """The options of a route whose reply is not JSON."""
    return {"response_class": Response, "responses": {200: {"content": dict.fromkeys(media_types, BYTES)}}}


def link(request: Request, path: str, token: str | None = None) -> str:
    """The token goes in the fragment, which browsers send to no server and so into no log."""
    base = request.app.state.replica.settings.public_url or str(request.base_url)
    return base.rstrip("/") + path + (f"#{token}" if token else "")


def mail_site(request: Request) -> str | None:
    """Where links in mail would lead; None if this server sends none."""
    return link(request, "") if request.app.state.replica.settings.smtp_url else None


def _check_counts(chunks: list[bytes]) -> None:
    if sum(chunk.count(b"[") + chunk.count(b"{") for chunk in chunks) > _MOST_CONTAINERS:
        raise SizeError(
            f"the body is past the limit of {_MOST_CONTAINERS:,} lists and objects, nested or not"
        )
    if sum(chunk.count(b",") for chunk in chunks) > _MOST_VALUES:
        raise SizeError(f"the body is past the limit of {_MOST_VALUES:,} values")
