"""The bidders for whom the house answers, and those whose answers in settlement do not count.

Prices jump about in these formats, so there is no one place where a bidder leaves. It is held to its largest
bid: the dearest bundle that it named, at the prices where it named it.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Self

from auctioneer.formats.single_bundle.probe import Probe
from auctioneer.formats.single_bundle.purses import Spending, is_held_back
from auctioneer.formats.single_bundle.questions import BundleQuestion
from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.budgets import budget_of
from auctioneer.market.payments import cost
from auctioneer.market.valuations.held import HeldBids
from auctioneer.protocol.proceedings import Proceedings
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json
from auctioneer.scenario.money import read_money

Cause = Literal["left", "budget", "limit", "unfit"]


class Hold(NamedTuple):
    prices: Prices
    bundle: Bundle
    cause: Cause

    def bids(self, market: Market) -> HeldBids:
        return HeldBids.of_bundle(market, self.prices, self.bundle)


@dataclass
class StandIns:
    holds: dict[str, Hold] = field(default_factory=dict)
    probes: dict[str, list[Probe]] = field(default_factory=dict)
    """Where the house has answered for each, apart from the prices that everyone else was asked about."""
    muted: dict[str, int] = field(default_factory=dict)
    """The round from which a bidder's answers in settlement do not count."""
    spending: dict[str, Spending] = field(default_factory=dict)
    """For each bidder whose budget shrinks its demand."""

    @classmethod
    def at_first(cls, proceedings: Proceedings) -> Self:
        budgeted = filter(proceedings.is_within_budget, proceedings.bidders)
        return cls(spending={each: Spending(budget_of(proceedings.market, each) or 0) for each in budgeted})

    def hold(self, bidder: str, hold: Hold) -> None:
        self.holds[bidder], self.probes[bidder] = hold, []

    def stopped(self, proceedings: Proceedings) -> set[str]:
        return {
            bidder for bidder, hold in self.holds.items() if proceedings.counts_as_left(bidder, hold.cause)
        }

    def at_budget(self, proceedings: Proceedings) -> list[str]:
        stopped = {bidder for bidder, hold in self.holds.items() if hold.cause == "budget"}
        return [
            bidder
            for bidder, own in self.spending.items()
            if bidder in proceedings.bidders
            and (own.cuts or bidder in stopped or is_held_back(proceedings, bidder))
        ]

    def to_json(self, market: Market) -> Json:
        holds = {
            bidder: {
                "cause": hold.cause,
                "prices": market.written_prices(hold.prices),
                "bundle": market.bundle_out(hold.bundle),
                "asked": [market.written_prices(probe.prices) for probe in self.probes[bidder]],
            }
            for bidder, hold in self.holds.items()
        }
        spending = {
            name: own.to_json(market) for name, own in self.spending.items() if own.cuts or own.revisions
        }
        parts = {"held": holds, "muted": self.muted, "budgets": spending}
        return {key: each for key, each in parts.items() if each}

    @classmethod
    def from_json(cls, proceedings: Proceedings, evidence: Json) -> Self:
        market, read = proceedings.market, cls.at_first(proceedings)
        read.muted.update(evidence.get("muted", {}))
        for bidder in read.spending.keys() & evidence.get("budgets", {}).keys():
            read.spending[bidder] = Spending.from_json(market, bidder, evidence["budgets"][bidder])
        for bidder, hold in evidence.get("held", {}).items():
            read.hold(
                bidder,
                Hold(market.read_prices(hold["prices"]), market.bundle_in(hold["bundle"]), hold["cause"]),
            )
            for prices in hold["asked"]:
                amounts = {name: read_money(price) for name, price in prices.items()}
                read.probes[bidder].append(Probe(market.fine_prices_in(amounts)))
        return read


def bids_of(proceedings: Proceedings, bidder: str) -> Iterator[tuple[Prices, Bundle]]:
    """What a bidder named outside settlement, each with the whole-tick prices at or just below."""
    for past in proceedings.history:
        question = past.questions.get(bidder)
        if isinstance(question, BundleQuestion) and bidder in past.answers and not past.settlement:
            for prices, bundle in zip(question.prices, past.answers[bidder], strict=True):
                yield tuple(max(int(price // 1), -limits.TICKS) for price in prices), bundle


def largest_bid(proceedings: Proceedings, bidder: str, cause: Cause) -> Hold:
    named = [bid for bid in bids_of(proceedings, bidder) if bid[1]]
    prices, bundle = max(reversed(named), key=lambda bid: cost(*bid), default=(proceedings.market.start, {}))
    return within_budget(proceedings, bidder, Hold(prices, bundle, cause))


def within_budget(proceedings: Proceedings, bidder: str, hold: Hold) -> Hold:
    """The same bundle at the last tick, on the way up from the reserves, at which the bidder can pay."""
    market = proceedings.market
    if bidder not in proceedings.budgets:
        return hold

    def lowered(ticks: int) -> Prices:
        return tuple(
            sign * max(sign * price - ticks, sign * market.reserves[good])
            for good, (sign, price) in enumerate(zip(market.signs, hold.prices, strict=True))
        )

    def affordable(ticks: int) -> bool:
        return market.money_out(cost(lowered(ticks), hold.bundle)) <= proceedings.budgets[bidder]

    ticks = bisect_left(range(max(map(abs, hold.prices)) + 1), True, key=affordable)
    return Hold(lowered(ticks), hold.bundle if affordable(ticks) else {}, hold.cause)
