"""All the bidders' values near the final prices, for the market without each winner in turn.

There most bidders keep to the bundle that they want at the final prices. Those bundles are added up once, so
the work for a winner grows only with the number of others who may move.
"""

from collections import ChainMap
from collections.abc import Hashable, Iterator, Mapping

from auctioneer.formats.single_bundle.inquiry import Inquiry
from auctioneer.formats.single_bundle.mixture import Mixture, left_over
from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.revealed_values import FloorValues, RevealedValues
from auctioneer.formats.single_bundle.standing import Standing
from auctioneer.market import Bundle, Prices


class ValuedMarket:
    def __init__(self, inquiry: Inquiry, final: Prices, allocation: Mapping[str, Bundle]) -> None:
        self.final, self.muted = final, inquiry.stand_ins.muted.keys() & inquiry.revealed.keys()
        self.bidders = {
            bidder: (FloorValues if bidder in self.muted else RevealedValues)(bidder, revealed, final)
            for bidder, revealed in inquiry.revealed.items()
        }
        named = {
            bidder: _final_bundle(own, final, allocation[bidder]) for bidder, own in self.bidders.items()
        }
        self._inquiry = inquiry
        self._bundles = {bidder: inquiry.revealed[bidder].bundles[each] for bidder, each in named.items()}
        self._left = left_over(inquiry.market.supply, self._bundles.values())
        # One who is asked no more counts at its floors, whatever its answers imply.
        self._trusted = {bidder: each for bidder, each in named.items() if bidder not in self.muted}
        self._standing, self._rounds = Standing(inquiry.revealed), -1

    @property
    def standing(self) -> Standing:
        """The bundles of the final prices, with all that is known of them by now."""
        rounds = len(self._inquiry.proceedings.history)
        if self._rounds != rounds:
            self._rounds = rounds
            self._standing.set(self._trusted)
        return self._standing

    def share(self, bidder: str) -> Hashable:
        """The same for bidders who hold the same bundle."""
        return frozenset(self._bundles[bidder].items())

    def movers(self, probe: Probe, without: str) -> Iterator[RevealedValues]:
        """The others who are not known to want at these prices what they want at the final ones."""
        return (self.bidders[bidder] for bidder in self.standing.in_doubt(probe) if bidder != without)

    def mixture(self, without: str, moved: Mapping[str, Bundle]) -> Mixture:
        """The others each hold their bundle of the final prices, unless they have `moved` to another."""
        return Mixture(self._left_by(without, moved), ChainMap(dict(moved), self._bundles))

    def saving(self, prices: Prices, without: str) -> int:
        """h₋ᵢ at the final prices less that at these, by the values known so far."""
        favourites = [(own, own.favourite(prices)) for own in self.movers(Probe(prices), without)]
        moved = {own.bidder: own.revealed.bundles[each] for own, each in favourites}
        lost = -sum(int(own.surplus(self.final, each)) for own, each in favourites)
        changes = zip(self.final, prices, self._left_by(without, moved), strict=True)
        return lost + sum((before - after) * lots for before, after, lots in changes)

    def _left_by(self, without: str, moved: Mapping[str, Bundle]) -> list[int]:
        left = left_over(self._left, moved.values())
        for bidder in (without, *moved):
            for good, lots in self._bundles[bidder].items():
                left[good] += lots
        return left


def _final_bundle(own: RevealedValues, final: Prices, allocated: Bundle) -> int:
    """The one allocated, which leaves least to be balanced, unless that only lies between those named."""
    named = (each for each in own.values if own.revealed.bundles[each] == allocated)
    return next((each for each in named if not own.surplus(final, each)), own.favourite(final))
