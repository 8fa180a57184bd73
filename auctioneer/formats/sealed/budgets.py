"""Keep every payment within its budget, where all the valuations are in hand.

The market clears. Whoever cannot pay then gives up its least valuable lots, and bids for them only what it
has left. The market clears again, until everyone can pay.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from auctioneer.market import UNLIMITED, Bundle, Market, Prices
from auctioneer.market.budgets import PATIENCE, Cut, affordable_part, budget_of, tightened
from auctioneer.market.result import Outcome
from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.budget import fitted, most_valued, surplus_on
from auctioneer.market.valuations.build import restricted
from auctioneer.market.valuations.limited import Written, limit
from auctioneer.market.valuations.table import Table
from auctioneer.scenario.errors import WalrasError


@dataclass
class _Spender:
    """A bidder with a budget, and what counts of its bids so far."""

    market: Market
    bidder: str
    budget: int
    whole: BidList | Table
    counted: Written = field(init=False)

    def __post_init__(self) -> None:
        self._box = dict(self.market.caps(self.bidder))
        self._purses: dict[int, int] = {}
        self._cuts = 0
        self.limited = limit(self.whole, self._box)
        # Paid as bid, many lots cost what was bid for each, and no curve of one price for all applies.
        self._as_bid = self.market.rules.payment_rule.as_bid
        self.counted = self.limited if self._as_bid else fitted(self.market, self.bidder, self.limited)

    def cut(self, prices: Prices, bundle: Bundle) -> None:
        market, budget = self.market, self.budget
        self._cuts += 1
        if self._as_bid or self._cuts > PATIENCE:
            self.counted = BidList.of(())
            # Negative bids among sales cannot be cut so, and must not fail the others' auction.
            with suppress(WalrasError):
                self.counted = restricted(market, self.bidder, self.whole, budgeted=True)
        else:
            preferred = most_valued(market, self.limited, budget, prices, bundle, bundle)
            kept = affordable_part(budget, prices, bundle, preferred)
            if isinstance(self.whole, BidList) and any(bid.cancels for bid in self.whole.bids):
                self.counted = self._without_lots(bundle, kept) if kept else BidList.of(())
            else:
                self._purses = tightened(self._purses, budget, Cut(prices, bundle, kept))
                self.counted = fitted(market, self.bidder, self.limited, self._purses)
        if self.counted == BidList.of(()) or (
            isinstance(self.counted, Table) and not self.counted.entries[1:]
        ):
            self.counted = self._one_lot()

    def _without_lots(self, bundle: Bundle, kept: Bundle) -> Written:
        """Values cannot be lowered among negative bids, so the lots that are given up go for good."""
        for good, lots in bundle.items():
            if (left := kept.get(good, 0)) != lots:
                self._box[good] = (-UNLIMITED, left) if lots > 0 else (left, UNLIMITED)
        return limit(self.whole, self._box)

    def _one_lot(self) -> BidList:
        """Whoever would be left with nothing bids for one lot, at no more than its budget."""
        market, free = self.market, (0,) * len(self.market.goods)
        goods = [good for good in range(len(free)) if market.rights(self.bidder, good)[1] > 0]
        values = {good: surplus_on(self.whole, free, {good: 1}) for good in goods if market.signs[good] > 0}
        offers = tuple(Offer(good, min(value, self.budget), 1) for good, value in values.items() if value > 0)
        return BidList.of((Bid.of(1, offers),) if offers and market.limits[self.bidder].max_lots != 0 else ())


def within_budgets(
    market: Market, wholes: Mapping[str, BidList | Table], clear: Callable[[Mapping[str, Written]], Outcome]
) -> Outcome:
    """`wholes` are the valuations of those with a budget. `clear` solves the market with others for them."""
    spenders = [
        _Spender(market, bidder, budget, whole)
        for bidder, whole in wholes.items()
        if (budget := budget_of(market, bidder)) is not None
    ]
    while True:
        outcome = clear({each.bidder: each.counted for each in spenders})
        if not spenders:
            return outcome
        prices = market.prices_in(outcome.prices)
        bundles = {each.bidder: market.bundle_in(outcome.allocation[each.bidder]) for each in spenders}
        over = [
            each for each in spenders if outcome.payments.get(each.bidder, 0) > market.money_out(each.budget)
        ]
        for each in over:
            each.cut(prices, bundles[each.bidder])
        if not over:
            return outcome


def at_budget(market: Market, wholes: Mapping[str, BidList | Table], outcome: Outcome) -> list[str]:
    """Those who, but for their budget, would rather have another bundle at the final prices."""
    if not wholes:
        return []
    # Some methods find prices between ticks, which those just below stand in for.
    prices = tuple(price // 1 for price in market.fine_prices_in(outcome.prices))
    return [
        bidder
        for bidder, whole in wholes.items()
        if surplus_on(whole, prices, market.bundle_in(outcome.allocation.get(bidder, {})))
        < limit(whole, market.caps(bidder)).utility(prices)
    ]
