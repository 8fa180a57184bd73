"""What a bidder's clock bids allow it later: in the clock, and in the supplementary round.

Both rules ask only that it keep to the preferences that it showed when it gave up points.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from auctioneer.formats.packages.named_packages import Key, key_of
from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.payments import cost
from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import read_money
from auctioneer.scenario.options import Points


class Anchor(NamedTuple):
    """A round in which a bidder gave up points, or its last one. The first is always one."""

    round: int
    eligibility: int | None
    prices: Prices
    bundle: Bundle
    bid: int
    """Its highest clock bid on that package."""


def points_of(market: Market) -> list[int]:
    return [Points.of(good).points for good in market.goods]


class Standing:
    """One bidder's way through the clock."""

    def __init__(self, market: Market, eligibility: int | None) -> None:
        self._points, self.eligibility = points_of(market), eligibility
        self.bids: dict[Key, int] = {}
        self.last: Anchor | None = None
        self._drops: list[Anchor] = []

    def name(self, number: int, prices: Prices, bundle: Bundle) -> None:
        self.last = Anchor(number, self.eligibility, prices, bundle, 0)
        if bundle:
            self.bids[key_of(bundle)] = max(cost(prices, bundle), self.bids.get(key_of(bundle), 0))
        used = cost(self._points, bundle)
        if self.eligibility is None or used < self.eligibility:
            self.eligibility = used
            self._drops.append(self.last)

    def anchors(self, *, with_last: bool) -> tuple[Anchor, ...]:
        last = [self.last] if with_last and self.last and self.last not in self._drops[-1:] else []
        return tuple(
            each._replace(bid=self.bids.get(key_of(each.bundle), 0)) for each in [*self._drops, *last]
        )


def dearer_since(anchors: Sequence[Anchor], prices: Prices, bundle: Bundle) -> Iterator[Anchor]:
    """The rounds since which this package has become dearer, against the one named then."""
    for each in anchors:
        if cost(prices, bundle) - cost(prices, each.bundle) > cost(each.prices, bundle) - cost(
            each.prices, each.bundle
        ):
            yield each


def anchor_for(anchors: Sequence[Anchor], points: int) -> Anchor | None:
    """The last round in which the bidder had so many points."""
    return next(
        (each for each in reversed(anchors) if each.eligibility is None or points <= each.eligibility), None
    )


def cap_by(anchor: Anchor, raised: Mapping[Key, int], bundle: Bundle) -> int:
    """`raised` are the supplementary bids, of which one may be on the anchor's package."""
    on_anchor = max(anchor.bid, raised.get(key_of(anchor.bundle), 0))
    return on_anchor + cost(anchor.prices, bundle) - cost(anchor.prices, anchor.bundle)


def write_anchors(market: Market, anchors: Sequence[Anchor]) -> list[Json]:
    return [
        each._asdict()
        | {
            "prices": market.written_prices(each.prices),
            "bundle": market.bundle_out(each.bundle),
            "bid": market.written_money(each.bid),
        }
        for each in anchors
    ]


def read_anchors(market: Market, written: Sequence[Json]) -> tuple[Anchor, ...]:
    return tuple(
        Anchor(
            each["round"],
            each["eligibility"],
            market.read_prices(each["prices"]),
            market.bundle_in(each["bundle"]),
            int(read_money(each["bid"]) / market.money_out(1)),
        )
        for each in written
    )
