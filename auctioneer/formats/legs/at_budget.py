"""Whose budget held its demand back where the market cleared."""

from collections.abc import Mapping

from auctioneer.formats.legs.leg import Spot
from auctioneer.market import Bundle
from auctioneer.market.clearing.membership import contains, left_out
from auctioneer.market.demand.sets import DemandSet
from auctioneer.market.demand.wire import SetDocument, read_set
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario.documents import Json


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
    is_last = True
    while spot:
        past, direction = proceedings.history[spot.leg.number - 1], spot.leg.direction
        if (written := past.under_budget.get(bidder)) is not None:
            said = [written, *(each for each in written.get("changes", ()) if each["after"] <= spot.after)]
            wish = spot.leg.answered[bidder][0].demand
            if "demand" in said[-1]:
                wish = read_set(proceedings.market, SetDocument.model_validate(said[-1]["demand"]))
            wanted = wish.face(direction.raised)
            if is_last and _says_so(spot, bidder, bundle, said, wanted):
                return True
            # The house may have let it have the lots later, but only in a tie that it then lost.
            judged = spot if contains(wanted, bundle) else Spot(spot.leg, said[-1].get("after", 0))
            if any(left_out(wanted, each.demand(bidder)) is not None for each in (spot, judged)):
                return True
            # A cut at a leg's last tick is only a tie there, and shows in what stands after it.
            standing = spot.demand(bidder).face(direction.raised)
            if not contains(wanted, bundle) and left_out(wanted, standing) is not None:
                return True
            if direction.sign < 0:
                return False
            is_last = False
        spot = spot.leg.origin
    return False


def _says_so(spot: Spot, bidder: str, bundle: Bundle, said: list[Json], wanted: DemandSet) -> bool:
    """A change speaks for what stands after it. Of a tie, the bidder may get what stood before."""
    marks = [bool(each.get("at_budget")) for each in said]
    if len(said) == 1 or contains(wanted, bundle):
        return marks[-1]
    before = spot.leg.piece(bidder, said[-1]["after"] - 1).standing
    return marks[-2] if contains(before, bundle) else any(marks[-2:])
