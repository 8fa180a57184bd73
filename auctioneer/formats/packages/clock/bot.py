"""A sincere bidder: the best package in each round, and then its values as far as the caps allow."""

import numpy as np

from auctioneer.formats.packages.clock.activity import anchor_for, cap_by, points_of
from auctioneer.formats.packages.clock.questions import PackageQuestion, SupplementaryQuestion
from auctioneer.formats.packages.menus import menu_of
from auctioneer.formats.packages.named_packages import Key, key_of, write_bid
from auctioneer.market import Market
from auctioneer.market.payments import cost
from auctioneer.scenario.documents import Json
from auctioneer.scenario.valuations import ValuationSpec

_FURTHER_BIDS = 100


class ClockBot:
    def __init__(self, market: Market, bidder: str, spec: ValuationSpec, seed: int) -> None:
        self._market, self._menu = market, menu_of(market, bidder, spec)
        self._of_goods = points_of(market)
        self._points = self._menu.weights(self._of_goods)

    def __call__(self, question: PackageQuestion | SupplementaryQuestion) -> Json:
        return self._package(question) if isinstance(question, PackageQuestion) else self._bids(question)

    def _package(self, question: PackageQuestion) -> Json:
        menu, prices, drops = self._menu, question.prices, question.drops or ()
        costs = menu.weights(prices)
        allowed = menu.values >= costs
        if question.eligibility is not None:
            first = drops[0].eligibility if drops else question.eligibility
            larger = np.flatnonzero(allowed & (self._points > question.eligibility))
            allowed[larger] = first is None or self._points[larger] <= first
            for drop in drops:
                risen = [now - then for now, then in zip(prices, drop.prices, strict=True)]
                allowed[larger] &= menu.weights(risen, larger) <= cost(risen, drop.bundle)
        best = menu.best(prices, 1, among=allowed)
        return {"bundle": self._market.bundle_out(best[0][0]) if best else {}}

    def _bids(self, question: SupplementaryQuestion) -> Json:
        """On the packages that set caps, the latest first, and on the best at the last prices."""
        menu, anchors, raised = self._menu, question.anchors, dict[Key, int]()
        first = anchors[0].eligibility
        named = [(each.bundle, menu.value(each.bundle) or 0) for each in reversed(anchors) if each.bundle]
        further = menu.best(
            anchors[-1].prices, _FURTHER_BIDS, among=None if first is None else self._points <= first
        )
        for bundle, value in [*named, *further]:
            if bundle != anchors[-1].bundle and (anchor := anchor_for(anchors, cost(self._of_goods, bundle))):
                value = min(value, cap_by(anchor, raised, bundle))
            if value > 0:
                raised[key_of(bundle)] = value
        return {"bids": [write_bid(self._market, dict(key), value) for key, value in raised.items()]}
