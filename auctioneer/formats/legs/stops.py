"""Where along a leg the house must stop a bidder: at its budget, or at the limit on prices."""

from fractions import Fraction

from auctioneer.formats.legs.leg import Leg, Spot
from auctioneer.formats.legs.pieces import stretches
from auctioneer.market.demand.corners import dearest
from auctioneer.market.demand.direction import Direction
from auctioneer.market.payments import cost
from auctioneer.scenario import limits


def last_affordable(leg: Leg, bidder: str, most: int | Fraction) -> int | None:
    """The last tick before something that the bidder asks for costs more than `most`, if anything does.

    It is −1 if that is so from the start.
    """
    for piece, end in stretches(leg.pieces[bidder], leg.ticks):
        prices = Spot(leg, piece.after).prices
        if cost(prices, dearest(piece.demand, prices)) > most:
            return piece.after - 1
        if piece.exposure > 0:
            last = piece.after + (most - cost(prices, dearest(piece.standing, prices))) // piece.exposure
            if last < end:
                return last
    return None


def is_at_the_limit(spot: Spot, direction: Direction) -> bool:
    """Whether some price can go no further that way."""
    return direction.sign * limits.TICKS in map(spot.prices.__getitem__, direction.moving)


def holding_at_the_limit(leg: Leg) -> list[str]:
    """The bidders whom the move still hurts where a price can go no further."""
    if not is_at_the_limit(Spot(leg, leg.ticks), leg.direction):
        return []
    return [bidder for bidder, pieces in leg.pieces.items() if pieces[-1].exposure > 0]
