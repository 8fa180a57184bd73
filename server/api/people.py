"""Others than the first operator and the bidders: observers, and further operators."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Request

from server import tokens
from server.api.access import AsFirstOperator, AsOperator, NamedAuction, operator_name
from server.api.bodies import form, link
from server.api.retries import Repeatable
from server.api.sale_shapes import (
    Deleted,
    NewObserver,
    NewOperator,
    ObserverLink,
    Observers,
    Operators,
    SignedIn,
)
from server.api.shapes import Link
from server.store import further_operators, observers

router = APIRouter(prefix="/api/v1", tags=["People"])


@router.post("/auctions/{id}/observers", status_code=201)
async def add_observer(
    request: Request,
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    wanted: Annotated[NewObserver, form(NewObserver, needed=True)],
) -> ObserverLink:
    """A link to the monitor or the projector that can change nothing."""
    token = tokens.token_for(mirror.id, attempt.secret, "observer")
    add = partial(observers.add, token_hash=tokens.hashed(token), view=wanted.view, name=wanted.name)
    await replica.change(mirror.id, attempt.once(add, wanted.to_json()))
    page = f"/auctions/{mirror.id}{'/projector' if wanted.view == 'projector' else ''}"
    return ObserverLink(
        id=observers.id_of(tokens.hashed(token)), token=token, link=link(request, page, token)
    )


@router.get("/auctions/{id}/observers")
async def list_observers(replica: AsOperator, mirror: NamedAuction) -> Observers:
    """The observers' links that work."""
    return Observers(observers=await replica.store.read(observers.listed, mirror.id))


@router.delete("/auctions/{id}/observers/{observer}")
async def revoke_observer(replica: AsOperator, mirror: NamedAuction, observer: str) -> Deleted:
    """End an observer's link, and the streams that it has open."""
    await replica.change(mirror.id, observers.revoke, observer)
    return Deleted(deleted=observer)


@router.get("/operator")
async def read_operator(request: Request, replica: AsOperator) -> SignedIn:
    """Which operator this token is."""
    return SignedIn(name=operator_name(request), mail=replica.settings.smtp_url is not None)


@router.post("/operators", status_code=201)
async def add_operator(
    request: Request,
    replica: AsFirstOperator,
    attempt: Repeatable,
    given: Annotated[NewOperator, form(NewOperator)],
) -> Link:
    """A further operator, who sees only the auctions that it makes."""
    name = given.name
    token = tokens.derived(attempt.secret, "operator", name).hex()
    await replica.store.write(further_operators.add, name, tokens.hashed(token))
    return Link(token=token, link=link(request, "/", token))


@router.get("/operators")
async def list_operators(replica: AsFirstOperator) -> Operators:
    """The further operators."""
    return Operators(operators=await replica.store.read(further_operators.listed))


@router.post("/operators/{name}/link")
async def reissue_operator(
    request: Request, replica: AsFirstOperator, name: str, attempt: Repeatable
) -> Link:
    """A new link for a further operator. The old one stops working."""
    token = tokens.derived(attempt.secret, "new link", name).hex()
    await replica.store.write(further_operators.replace_token, name, tokens.hashed(token))
    return Link(token=token, link=link(request, "/", token))


@router.delete("/operators/{name}")
async def remove_operator(replica: AsFirstOperator, name: str) -> Deleted:
    """End its link and those that it made for observers. Its auctions pass to the first operator."""
    await replica.store.write(further_operators.remove, name)
    return Deleted(deleted=name)
