"""Who gets what at the final prices, when no one round of answers need clear the market.

The seed gives each bidder a tiny liking for each good. The allocations that clear the market are the
whole points of an integral polytope, so the mixture that is liked best is one of them, and no other ties
with it. It thus depends on the valuations and the seed alone, however bidders break their ties.
"""

from collections.abc import Iterable
from functools import cache, partial

from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.formats.single_bundle.mixture import Mixture
from auctioneer.formats.single_bundle.probe import Probe, nudged
from auctioneer.formats.single_bundle.set_aside import overspending
from auctioneer.formats.single_bundle.wording import UNFIT
from auctioneer.market import Bundle, Prices
from auctioneer.market.payments import cost
from auctioneer.numerics.common_units import in_common_units
from auctioneer.numerics.simplex import Number
from auctioneer.protocol.proceedings import Conversation, Proceedings
from auctioneer.scenario.errors import MarketError

_DRAWS = 2**64


def allocate(inquiry: Inquiry, prices: Prices) -> Conversation[dict[str, Bundle]]:
    """Look at prices nudged by each bidder's likings and the duals, until no bundle improves the mixture."""
    market, revealed = inquiry.market, inquiry.revealed
    inquiry.aim = "These prices clear the market. Each bidder's prices are now nudged, to share out the ties."
    likings = cache(partial(_likings, inquiry.proceedings, prices))
    tied = inquiry.standing.in_doubt_near(prices)
    probes: dict[str, Probe] = {}

    def nudges(bidders: Iterable[str], duals: list[Number]) -> dict[str, Probe]:
        units, scale = in_common_units(duals)
        return {
            bidder: nudged(
                prices, [unit - scale * own for unit, own in zip(units, likings(bidder), strict=True)]
            )
            for bidder in bidders
        }

    def canvass(duals: list[Number]) -> Conversation[dict[str, Bundle]]:
        """A best bundle of each bidder whose nudge is new."""
        new = {bidder: probe for bidder, probe in nudges(tied, duals).items() if probe != probes.get(bidder)}
        probes.update(new)
        best = {bidder: revealed[bidder].best(probe) for bidder, probe in new.items()}
        yield from inquiry.ask_each({bidder: [probe] for bidder, probe in new.items() if not best[bidder]})
        return {
            bidder: revealed[bidder].bundles[found[0] if found else revealed[bidder].said[new[bidder]]]
            for bidder, found in best.items()
        }

    first = inquiry.standing.bundles | (yield from canvass([0] * len(prices)))
    mixture = Mixture.of(market.supply, first)
    # Dearer than any chain of exchanges, which passes each good once at most.
    mixture.charge(market, prices, 8 * _DRAWS * (len(prices) + 1))
    mixture.solve()
    while True:
        for bidder, bundle in (yield from canvass(duals := mixture.duals)).items():
            mixture.offer(
                bidder, bundle, cost(likings(bidder), bundle) - cost(likings(bidder), first[bidder])
            )
        if not mixture.improve():
            break
    if any(prices[good] != market.held_at(good, sign) for good, sign in mixture.unbalanced.items()):
        raise MarketError(f"{UNFIT}: the bundles that would clear the market are no longer wanted")
    shares = {bidder: mixture.average(bidder) for bidder in tied}
    if any(lots.denominator > 1 for share in shares.values() for lots in share.values()):
        raise MarketError(f"{UNFIT}: the market clears only with parts of lots")
    allocation = first | {
        bidder: {good: int(n) for good, n in share.items()} for bidder, share in shares.items()
    }
    # Before a cut only those who cannot pay are asked, since the market must then clear again.
    yield from inquiry.confirm(nudges(overspending(inquiry, prices, allocation) or revealed, duals))
    return allocation


def _likings(proceedings: Proceedings, prices: Prices, bidder: str) -> list[int]:
    """Buyers are keener than sellers, so that a trade which gains nothing is still made.

    At its reserve a good is disliked, since to learn whether a bidder would only just take it, one
    would have to ask below the reserve. At its ceiling it is liked by all, so nobody is asked above that.
    """
    market, likings = proceedings.market, []
    for good, name in enumerate(market.names):
        liking = 1 + proceedings.draw(bidder, name) + (0 if market.may_sell[bidder].get(name) else _DRAWS)
        if prices[good] == market.reserves.get(good):
            liking -= 2 * _DRAWS + 1
        likings.append(market.signs[good] * liking)
    return likings
