"""Whose budget held its demand back where the market cleared."""

from collections.abc import Mapping

from auctioneer.formats.legs.leg import Spot
from auctioneer.market import Bundle
from auctioneer.market.clearing.membership import contains, left_out
from auctioneer.market.demand.wire import read_set
from auctioneer.protocol.proceedings import Proceedings


def at_budget(proceedings: Proceedings, cleared: Spot, allocation: Mapping[str, Bundle]) -> list[str]:
    return [
        bidder
        for bidder, bundle in allocation.items()
        if proceedings.is_within_budget(bidder) and _is_held_back(proceedings, cleared, bidder, bundle)
    ]


def _is_held_back(proceedings: Proceedings, cleared: Spot, bidder: str, bundle: Bundle) -> bool:
    """Its last answer says so, or the house has cut one and prices have not fallen since."""
    if bidder in cleared.holds and cleared.holds[bidder].cause == "budget":
        return True
    spot: Spot | None = cleared
    if cleared.after and contains((before := Spot(cleared.leg, cleared.after - 1)).demand(bidder), bundle):
        # What it offered to give up at the last tick, it has kept after all.
        spot = before
    is_last = True
    while spot:
        past, direction = proceedings.history[spot.leg.number - 1], spot.leg.direction
        if (written := past.under_budget.get(bidder)) is not None:
            said = [written, *(each for each in written.get("changes", ()) if each["after"] <= spot.after)][
                -1
            ]
            wish = read_set(proceedings.market, said["demand"]) if "demand" in said else None
            wanted = (wish or spot.leg.answered[bidder][0].demand).face(direction.raised)
            if (is_last and said.get("at_budget")) or left_out(wanted, spot.demand(bidder)) is not None:
                return True
            if direction.sign < 0:
                return False
            is_last = False
        spot = spot.leg.origin
    return False
