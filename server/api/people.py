"""Others than the first operator and the bidders: observers, and further operators."""

from functools import partial

from fastapi import APIRouter, Request, Response

from server import tokens
from server.api import sale_shapes, shapes
from server.api.access import AsFirstOperator, AsOperator, NamedAuction, operator_name
from server.api.bodies import link, read_form, reply
from server.api.openapi import documented
from server.api.retries import Repeatable
from server.store import further_operators, observers

router = APIRouter(prefix="/api/v1", tags=["People"])


@router.post("/auctions/{id}/observers", status_code=201)
@documented(sale_shapes.ObserverLink, sale_shapes.NewObserver)
async def add_observer(
    request: Request, replica: AsOperator, mirror: NamedAuction, attempt: Repeatable
) -> Response:
    """A link to the monitor or the projector that can change nothing."""
    wanted = await read_form(request, sale_shapes.NewObserver, needed=True)
    token = tokens.token_for(mirror.id, attempt.secret, "observer")
    add = partial(observers.add, token_hash=tokens.hashed(token), view=wanted.view, name=wanted.name)
    await replica.change(mirror.id, attempt.once(add, wanted.to_json()))
    page = f"/auctions/{mirror.id}{'/projector' if wanted.view == 'projector' else ''}"
    made = {"id": observers.id_of(tokens.hashed(token)), "token": token, "link": link(request, page, token)}
    return reply(made, 201)


@router.get("/auctions/{id}/observers")
@documented(sale_shapes.Observers)
async def list_observers(replica: AsOperator, mirror: NamedAuction) -> Response:
    """The observers' links that work."""
    return reply({"observers": await replica.store.read(observers.listed, mirror.id)})


@router.delete("/auctions/{id}/observers/{observer}")
@documented(sale_shapes.Deleted)
async def revoke_observer(replica: AsOperator, mirror: NamedAuction, observer: str) -> Response:
    """End an observer's link, and the streams that it has open."""
    await replica.change(mirror.id, observers.revoke, observer)
    return reply({"deleted": observer})


@router.get("/operator")
@documented(sale_shapes.SignedIn)
async def read_operator(request: Request, replica: AsOperator) -> Response:
    """Which operator this token is."""
    return reply({"name": operator_name(request), "mail": replica.settings.smtp_url is not None})


@router.post("/operators", status_code=201)
@documented(shapes.Link, sale_shapes.NewOperator)
async def add_operator(request: Request, replica: AsFirstOperator, attempt: Repeatable) -> Response:
    """A further operator, who sees only the auctions that it makes."""
    name = (await read_form(request, sale_shapes.NewOperator)).name
    token = tokens.derived(attempt.secret, "operator", name).hex()
    await replica.store.write(further_operators.add, name, tokens.hashed(token))
    return reply({"token": token, "link": link(request, "/", token)}, 201)


@router.get("/operators")
@documented(sale_shapes.Operators)
async def list_operators(replica: AsFirstOperator) -> Response:
    """The further operators."""
    return reply({"operators": await replica.store.read(further_operators.listed)})


@router.post("/operators/{name}/link")
@documented(shapes.Link)
async def reissue_operator(
    request: Request, replica: AsFirstOperator, name: str, attempt: Repeatable
) -> Response:
    """A new link for a further operator. The old one stops working."""
    token = tokens.derived(attempt.secret, "new link", name).hex()
    await replica.store.write(further_operators.replace_token, name, tokens.hashed(token))
    return reply({"token": token, "link": link(request, "/", token)})


@router.delete("/operators/{name}")
@documented(sale_shapes.Deleted)
async def remove_operator(replica: AsFirstOperator, name: str) -> Response:
    """End its link and those that it made for observers. Its auctions pass to the first operator."""
    await replica.store.write(further_operators.remove, name)
    return reply({"deleted": name})
