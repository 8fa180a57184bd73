"""What each bidder won, at what price, and what it owes."""

from fractions import Fraction

from fastapi import APIRouter, Response

from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import write_money
from server.api import sale_shapes
from server.api.access import AsSeat, NamedAuction
from server.api.bodies import reply
from server.api.openapi import documented
from server.live.mirror import Mirror
from server.problems import StateError
from server.store.record import written_time
from server.store.rows import Seat

router = APIRouter(prefix="/api/v1")

_RULES = ("id", "name", "format", "payments", "tick", "lot", "currency", "terms")


@router.get("/seat/statement", tags=["Seat"])
@documented(sale_shapes.Statements)
async def read_statement(holder: AsSeat) -> Response:
    """This seat's statement, once the auction has finished."""
    return reply(_statements(holder.mirror, [holder.seat]))


@router.get("/auctions/{id}/statements", tags=["Records"])
@documented(sale_shapes.Statements)
async def read_statements(mirror: NamedAuction) -> Response:
    """Every seat's statement, once the auction has finished."""
    return reply(_statements(mirror, sorted(mirror.seats.values())))


def _statements(mirror: Mirror, seats: list[Seat]) -> Json:
    if mirror.status != "finished" or mirror.result is None:
        raise StateError(
            f"there are statements only once an auction has finished; this one is {mirror.status}"
        )
    row = mirror.row
    return {field: mirror.rules.get(field) for field in _RULES} | {
        "ended": row.ended and written_time(row.ended),
        "receipt": {"seq": row.log_length - 1, "hash": row.log_head},
        "statements": [_statement(mirror, mirror.result, seat) for seat in seats],
    }


def _statement(mirror: Mirror, result: Json, seat: Seat) -> Json:
    market, lines, cost = mirror.market, [], Fraction(0)
    for name, lots in result["allocation"].get(seat.name, {}).items():
        good, quantity = market.goods[market.number(name)], lots * market.lot
        line = {"good": name, "description": good.description, "unit": good.unit, "lots": lots}
        line |= {"quantity": write_money(quantity), "price": None, "amount": None}
        if price := result["prices"].get(name):
            cost += (amount := quantity * Fraction(price))
            line |= {"price": price, "amount": write_money(amount)}
        lines.append(line)
    payment = result["payments"].get(seat.name, "0")
    return {
        "seat": seat.number,
        "bidder": seat.name,
        "invited": mirror.invited(seat),
        "lines": lines,
        "adjustment": write_money(Fraction(payment) - cost) if result["prices"] else None,
        "payment": payment,
        "unsettled": seat.name in result.get("unsettled", ()),
        "withdrawn": seat.withdrawn if seat.is_struck else None,
        "left": seat.withdrawn if seat.held else None,
        "accepted": seat.accepted and written_time(seat.accepted),
        **mirror.ranks(seat),
    }
