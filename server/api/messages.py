"""Notices on the bidders' pages, mail, and webhooks."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Request

from server.api.access import AsOperator, NamedAuction
from server.api.auction_shapes import AuctionState
from server.api.auctions import steer
from server.api.bodies import form, mail_site
from server.api.lobby import SeatNumber
from server.api.retries import Repeatable
from server.api.sale_shapes import Mail, NewAddress, NewNotice, SeatMail, SeatsToInvite
from server.api.webhook_shapes import Webhooks
from server.problems import StateError
from server.store import due_events, notices, outbox, seats

router = APIRouter(prefix="/api/v1/auctions/{id}", tags=["People"])


@router.post("/notices")
async def post_notice(
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    given: Annotated[NewNotice, form(NewNotice)],
) -> AuctionState:
    """Tell every seat something. It is logged."""
    return await steer(replica, mirror, attempt.once(partial(notices.post, text=given.text), given.text))


@router.get("/mail")
async def read_mail(replica: AsOperator, mirror: NamedAuction) -> Mail:
    """Each seat's address, and what has become of its mail."""
    progress = await replica.store.read(outbox.progress, mirror.id)
    return Mail(enabled=replica.settings.smtp_url is not None, seats=[SeatMail(**each) for each in progress])


@router.get("/webhooks")
async def read_webhooks(replica: AsOperator, mirror: NamedAuction) -> Webhooks:
    """The events that the receiver at `WALRAS_WEBHOOK_URL` has yet to take, and why."""
    backlog = await replica.store.read(due_events.backlog, mirror.id)
    return Webhooks(enabled=replica.settings.webhook_url is not None, **backlog)


@router.post("/invitations")
async def invite(
    request: Request,
    replica: AsOperator,
    mirror: NamedAuction,
    attempt: Repeatable,
    given: Annotated[SeatsToInvite, form(SeatsToInvite, needed=True)],
) -> Mail:
    """Mail an invitation to the seats numbered, or to all that have had none."""
    numbers = given.seats
    if (site := mail_site(request)) is None:
        raise StateError("this server sends no mail, since WALRAS_SMTP_URL is not set")
    send = partial(outbox.invite, site=site, numbers=None if numbers is None else set(numbers))
    await replica.change(mirror.id, attempt.once(send, numbers))
    return await read_mail(replica, mirror)


@router.put("/seats/{number}/email")
async def readdress(
    request: Request,
    replica: AsOperator,
    mirror: NamedAuction,
    number: SeatNumber,
    given: Annotated[NewAddress, form(NewAddress)],
) -> Mail:
    """Change a seat's address. That replaces its link, and invites the new address. Null only stops mail."""
    await replica.change(mirror.id, seats.readdress, number, given.email, mail_site(request))
    return await read_mail(replica, mirror)
