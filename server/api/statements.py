"""What each bidder won, at what price, and what it owes."""

from fractions import Fraction

from fastapi import APIRouter

from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import write_money
from server.api.access import AsSeat, NamedAuction
from server.api.sale_shapes import Statement, StatementLine, Statements
from server.api.seat_shapes import Receipt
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
    return Statements(
        **{field: mirror.rules[field] for field in _RULES},
        currency=mirror.rules.get("currency"),
        terms=mirror.rules.get("terms"),
        ended=written_time(mirror.row.ended) if mirror.row.ended else None,
        receipt=Receipt.of(mirror),
        statements=[_statement(mirror, mirror.result, seat) for seat in seats],
    )


def _statement(mirror: Mirror, result: Json, seat: Seat) -> Statement:
    market, lines, cost = mirror.market, [], Fraction(0)
    for name, lots in result["allocation"].get(seat.name, {}).items():
        good, quantity, price = (
            market.goods[market.number(name)],
            lots * market.lot,
            result["prices"].get(name),
        )
        cost += (amount := quantity * Fraction(price or 0))
        line = StatementLine(
            good=name,
            description=good.description,
            unit=good.unit,
            lots=lots,
            quantity=write_money(quantity),
            price=price,
            amount=price and write_money(amount),
        )
        lines.append(line)
    payment = result["payments"].get(seat.name, "0")
    return Statement(
        seat=seat.number,
        bidder=seat.name,
        invited=mirror.invited(seat),
        lines=lines,
        adjustment=write_money(Fraction(payment) - cost) if result["prices"] else None,
        payment=payment,
        unsettled=seat.name in result.get("unsettled", ()),
        withdrawn=seat.withdrawn if seat.is_struck else None,
        left=seat.withdrawn if seat.held else None,
        accepted=written_time(seat.accepted) if seat.accepted else None,
        **mirror.ranks(seat),
    )
