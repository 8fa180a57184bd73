"""What each bidder won, at what price, and what it owes."""

from collections.abc import Sequence
from fractions import Fraction

from fastapi import APIRouter

from auctioneer.market.invoices import Line, invoices
from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import write_money
from server.api.access import AsSeat, NamedAuction
from server.api.auction_shapes import Receipt
from server.api.sale_shapes import Statement, StatementLine, Statements
from server.api.seat_shapes import Rejected
from server.live.mirror import Mirror
from server.problems import StateError
from server.store.record import written_time
from server.store.rows import Seat

router = APIRouter(prefix="/api/v1")

_RULES = ("id", "name", "format", "payments", "tick", "lot")


@router.get("/seat/statement", tags=["Seat"])
async def read_statement(holder: AsSeat) -> Statements:
    """This seat's statement, once the auction has finished."""
    return _statements(holder.mirror, [holder.seat])


@router.get("/auctions/{id}/statements", tags=["Records"])
async def read_statements(mirror: NamedAuction) -> Statements:
    """Every seat's statement, once the auction has finished."""
    return _statements(mirror, sorted(mirror.seats.values()))


def _statements(mirror: Mirror, seats: list[Seat]) -> Statements:
    if mirror.status != "finished" or mirror.result is None:
        raise StateError(
            f"there are statements only once an auction has finished; this one is {mirror.status}"
        )
    own: Json = {"allocation": {seat.name: mirror.result["allocation"][seat.name] for seat in seats}}
    if "awards" in mirror.result:
        own["awards"] = [each for seat in seats for each in mirror.awards.get(seat.name, ())]
    lines = invoices(mirror.scenario, mirror.result | own)
    return Statements(
        **{field: mirror.rules[field] for field in _RULES},
        quote=mirror.scenario.quote,
        currency=mirror.rules.get("currency"),
        terms=mirror.rules.get("terms"),
        ended=written_time(mirror.row.ended) if mirror.row.ended else None,
        receipt=Receipt.of(mirror),
        statements=[_statement(mirror, mirror.result, seat, lines.get(seat.name, ())) for seat in seats],
    )


def _statement(mirror: Mirror, result: Json, seat: Seat, won: Sequence[Line]) -> Statement:
    market, lines = mirror.market, []
    for bid, name, lots, price, amount in won:
        good = market.goods[market.number(name)]
        line = StatementLine(
            bid=bid,
            good=name,
            description=good.description,
            unit=good.unit,
            lots=lots,
            quantity=write_money(lots * market.lot),
            price=None if price is None else write_money(price),
            amount=None if amount is None else write_money(amount),
        )
        lines.append(line)
    payment = result["payments"].get(seat.name, "0")
    adjustment = Fraction(payment) - sum(line.amount or 0 for line in won)
    return Statement(
        seat=seat.number,
        bidder=seat.name,
        invited=mirror.invited(seat),
        lines=lines,
        adjustment=write_money(adjustment) if result["prices"] else None,
        payment=payment,
        rejected=Rejected.of(result, seat.name),
        unsettled=seat.name in result.get("unsettled", ()),
        withdrawn=seat.withdrawn if seat.is_struck else None,
        left=seat.withdrawn if seat.held else None,
        accepted=written_time(seat.accepted) if seat.accepted else None,
        **mirror.ranks(seat),
    )
