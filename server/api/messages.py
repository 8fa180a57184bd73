"""Reaching the bidders: notices on their pages, and mail."""

from functools import partial

from fastapi import APIRouter, Request, Response

from server.api import auction_shapes, sale_shapes
from server.api.access import AsOperator, NamedAuction
from server.api.auctions import state_reply
from server.api.bodies import mail_site, read_form, reply
from server.api.lobby import SeatNumber
from server.api.openapi import documented
from server.api.retries import Repeatable
from server.problems import StateError
from server.store import notices, outbox, seats

router = APIRouter(prefix="/api/v1/auctions/{id}", tags=["People"])


@router.post("/notices")
@documented(auction_shapes.AuctionState, sale_shapes.NewNotice)
async def post_notice(
    request: Request, replica: AsOperator, mirror: NamedAuction, attempt: Repeatable
) -> Response:
    """Tell every seat something. It is logged."""
    text = (await read_form(request, sale_shapes.NewNotice)).text
    await replica.change(mirror.id, attempt.once(partial(notices.post, text=text), text))
    return await state_reply(replica, mirror)


@router.get("/mail")
@documented(sale_shapes.Mail)
async def read_mail(replica: AsOperator, mirror: NamedAuction) -> Response:
    """Each seat's address, and what has become of its mail."""
    progress = await replica.store.read(outbox.progress, mirror.id)
    return reply({"enabled": replica.settings.smtp_url is not None, "seats": progress})


@router.post("/invitations")
@documented(sale_shapes.Mail, sale_shapes.SeatsToInvite)
async def invite(
    request: Request, replica: AsOperator, mirror: NamedAuction, attempt: Repeatable
) -> Response:
    """Mail an invitation to the seats numbered, or to all that have had none."""
    numbers = (await read_form(request, sale_shapes.SeatsToInvite, needed=True)).seats
    if (site := mail_site(request)) is None:
        raise StateError("this server sends no mail, since WALRAS_SMTP_URL is not set")
    send = partial(outbox.invite, site=site, numbers=None if numbers is None else set(numbers))
    await replica.change(mirror.id, attempt.once(send, numbers))
    return await read_mail(replica, mirror)


@router.put("/seats/{number}/email")
@documented(sale_shapes.Mail, sale_shapes.NewAddress)
async def readdress(
    request: Request, replica: AsOperator, mirror: NamedAuction, number: SeatNumber
) -> Response:
    """Change a seat's address. That replaces its link, and invites the new address. Null only stops mail."""
    email = (await read_form(request, sale_shapes.NewAddress)).email
    await replica.change(mirror.id, seats.readdress, number, email, mail_site(request))
    return await read_mail(replica, mirror)
