"""Budgets, where prices jump about.

If the market clears and a bidder cannot pay, it gives up lots, and each good gets a purse. The search starts
again without that bidder's earlier answers, and no bundle then counts for more of a good than its purse pays
for. The search also starts again where a budget explains why a bidder's answers disagree.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from math import ceil, floor
from typing import TYPE_CHECKING, Self, cast

from auctioneer.market import UNLIMITED, Bundle, FinePrices, Market, Prices
from auctioneer.market.budgets import Cut, Purses, affordable_part, budget_of, tightened
from auctioneer.market.payments import cost
from auctioneer.protocol.proceedings import Proceedings, Round
from auctioneer.scenario.documents import Json

if TYPE_CHECKING:
    from auctioneer.formats.single_bundle.questions import BundleQuestion


def rounded_up(market: Market, *prices: FinePrices) -> Prices:
    """Each good's highest price among these, to the tick above."""
    columns = zip(market.signs, zip(*prices, strict=True), strict=True)
    return tuple(max(map(ceil, column)) if sign > 0 else min(map(floor, column)) for sign, column in columns)


def clipped(purses: Purses, prices: Prices, bundle: Bundle) -> Bundle:
    """`bundle` with no more lots of a good than its purse pays for, if it has one."""
    for good, lots in bundle.items():
        if prices[good] * lots > (purse := purses.get(good, UNLIMITED)):
            others = {other: held for other, held in bundle.items() if other != good}
            bundle = others | affordable_part(purse, prices, {good: lots})
    return bundle


@dataclass
class Spending:
    """What the search has had to do about one bidder's budget."""

    budget: int
    cuts: list[Cut] = field(default_factory=list)
    revisions: list[int] = field(default_factory=list)
    """The rounds since the last cut in which its answers took the place of all that came before."""

    @property
    def purses(self) -> Purses:
        purses: Purses = {}
        for cut in self.cuts:
            purses = tightened(purses, self.budget, cut)
        return purses

    def cut(self, prices: Prices, bundle: Bundle, preferred: list[Bundle]) -> None:
        self.cuts.append(Cut(prices, bundle, affordable_part(self.budget, prices, bundle, preferred)))
        self.revisions.clear()

    def to_json(self, market: Market) -> Json:
        cuts = [
            {
                "prices": market.written_prices(prices),
                "bundle": market.bundle_out(bundle),
                "kept": market.bundle_out(kept),
            }
            for prices, bundle, kept in self.cuts
        ]
        return {"cuts": cuts, "revisions": self.revisions}

    @classmethod
    def from_json(cls, market: Market, bidder: str, written: Json) -> Self:
        read = cls(budget_of(market, bidder) or 0)
        for cut in written["cuts"]:
            prices, kept = market.read_prices(cut["prices"]), market.bundle_in(cut["kept"])
            read.cut(prices, market.bundle_in(cut["bundle"]), [kept])
        read.revisions += written["revisions"]
        return read


def prices_of(past: Round) -> list[FinePrices]:
    """The sets of prices that a round asks about. One that goes to several bidders in a row comes once."""
    questions = cast("Iterable[BundleQuestion]", past.questions.values())
    return [prices for prices, _ in groupby(prices for each in questions for prices in each.prices)]


def has_bitten(proceedings: Proceedings, bidder: str) -> bool:
    """Whether the bidder has named a bundle that it cannot pay for at the highest prices of the bidding."""
    market, rounds = proceedings.market, _bidding(proceedings, bidder)
    asked = (prices for past in proceedings.rounds_of("clock") for prices in prices_of(past))
    peak = rounded_up(market, market.start, *asked)
    named = (market.bundle_in(each) for past in rounds for each in past.under_budget[bidder]["bundles"])
    return any(cost(peak, bundle) > (budget_of(market, bidder) or 0) for bundle in named)


def rather_kept(proceedings: Proceedings, bidder: str) -> list[Bundle]:
    """What the bidder last said that it would keep, if it could not pay for all that it named."""
    said = (past.under_budget[bidder].get("keep") for past in _bidding(proceedings, bidder))
    return [proceedings.market.bundle_in(kept) for kept in said if kept][-1:]


def is_held_back(proceedings: Proceedings, bidder: str) -> bool:
    """Whether its last bid says so, or the house has cut that."""
    for past in list(_bidding(proceedings, bidder))[-1:]:
        written = past.under_budget[bidder]
        named = tuple(map(proceedings.market.bundle_in, written["bundles"]))
        return bool(written.get("at_budget")) or named != past.answers[bidder]
    return False


def _bidding(proceedings: Proceedings, bidder: str) -> Iterator[Round]:
    return (past for past in proceedings.history if bidder in past.under_budget and not past.settlement)
