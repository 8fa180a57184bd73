"""The worst bid that was accepted for each good. It need not be a price that clears the market."""

from collections.abc import Mapping
from fractions import Fraction

from auctioneer.scenario.model import Scenario
from auctioneer.scenario.valuations import BidsSpec
from auctioneer.scenario.written_bids import BidSpec


def cut_offs(scenario: Scenario, allocation: Mapping[str, Mapping[str, int]]) -> dict[str, Fraction] | None:
    """None unless the winners' bids are known, each is for one good, and each good has only one side."""
    accepted: dict[str, list[tuple[bool, Fraction]]] = {}
    for bidder in (each for each in scenario.bidders if allocation.get(each.name)):
        valuation = bidder.valuation
        if not isinstance(valuation, BidsSpec) or bidder.budget is not None:
            return None
        plain = [
            bid
            for bid in valuation.bids
            if isinstance(bid, BidSpec) and len(bid.values) == 1 and bid.quantity >= 0 and not bid.caps
        ]
        if len(plain) < len(valuation.bids):
            return None
        left = {good: abs(lots) for good, lots in allocation[bidder.name].items()}
        bids = [(bid.side == "sell", *each, bid.quantity) for bid in plain for each in bid.values.items()]
        for sells, good, price, lots in sorted(bids, key=lambda bid: bid[2] if bid[0] else -bid[2]):
            if lots and left.get(good, 0) > 0:
                left[good] -= lots
                accepted.setdefault(good, []).append((sells, price))
    if any(len({sells for sells, _ in own}) > 1 for own in accepted.values()):
        return None
    return {good: (max if own[0][0] else min)(own)[1] for good, own in accepted.items()}
