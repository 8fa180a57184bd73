"""The operator's routes for a sealed auction whose award is manual."""

import json
from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import Field

from auctioneer.market.result import Result
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Document, Json
from auctioneer.scenario.manual_award import ManualAward
from auctioneer.scenario.money import Money
from auctioneer.scenario.written_bids import WrittenBids
from server.api.access import AsOperator, NamedAuction
from server.api.auction_shapes import AuctionState, Submitted
from server.api.auctions import Expect, operator_state
from server.api.bodies import Takes, read_body
from server.api.shapes import Written
from server.api.waiting import until
from server.live.mirror import OPERATOR
from server.running import awarding

router = APIRouter(prefix="/api/v1/auctions/{id}", tags=["Auctions"])

_CLEARING_SECONDS = 10


class ReceivedList(Document):
    bidder: str
    bids: Annotated[list[Json], Written(WrittenBids)]
    submitted: Annotated[Submitted | None, Field(description="Only where there is a `closes_at`")]


class ReceivedLists(Document):
    lists: list[ReceivedList]


class WithoutRule(Document):
    """What an award would come to without one of the house's rules, or else the `reason` why it fails."""

    rule: Annotated[int | None, Field(description="Its place in `rules`; null where none is left out")]
    without: Annotated[str | None, Field(description="The rule in words")]
    house_balance: Money | None = None
    welfare: Annotated[Money | None, Field(description="By the bids, the reserves and the ceilings")] = None
    winners: int | None = None
    gap: Money | None = None
    reason: str | None = None


class RuleCosts(Document):
    rows: list[WithoutRule]


@router.get("/bids")
async def read_bids(replica: AsOperator, mirror: NamedAuction) -> ReceivedLists:
    """Each list that stands, once bidding has closed."""
    book = await awarding.read_book(replica, mirror, "show the bids")
    counted = (seat for seat in book.seats if seat.number in book.answers and not seat.is_struck)
    lists = [
        ReceivedList(
            bidder=seat.name, bids=json.loads(book.answers[seat.number])["bids"], submitted=Submitted.of(seat)
        )
        for seat in counted
    ]
    return ReceivedLists(lists=lists)


@router.post("/award/preview", response_model=Annotated[Json, Written(Result)])
async def preview_award(
    request: Annotated[Request, Takes(ManualAward)], replica: AsOperator, mirror: NamedAuction
) -> Json:
    """The result that this award would have. Nothing is stored."""
    result, _ = await awarding.try_award(replica, mirror, await read_body(request, limits.ANSWER_BYTES))
    return result


@router.post("/award/preview/rules")
async def preview_rules(
    request: Annotated[Request, Takes(ManualAward)], replica: AsOperator, mirror: NamedAuction
) -> RuleCosts:
    """What each rule costs: this award with all the rules, and then without each one. Nothing is stored."""
    body, rows = await read_body(request, limits.ANSWER_BYTES), []
    async for row in awarding.try_without_each_rule(replica, mirror, body):
        rows.append(WithoutRule(**row))
        if await request.is_disconnected():
            break
    return RuleCosts(rows=rows)


@router.post("/award")
async def award(
    request: Annotated[Request, Takes(ManualAward)],
    replica: AsOperator,
    mirror: NamedAuction,
    expect: Expect = None,
) -> AuctionState:
    """End a `closed` auction, perhaps with a smaller supply or without some bids. It cannot be undone."""
    await awarding.make_award(replica, mirror, await read_body(request, limits.ANSWER_BYTES), expect)
    await until(replica, mirror, OPERATOR, lambda: False, _CLEARING_SECONDS)
    return await operator_state(replica, mirror)
