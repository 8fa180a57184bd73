"""A package that a bidder names in a round, and what it must meet in any format."""

from collections.abc import Mapping
from fractions import Fraction

from auctioneer.market import Bundle, Market
from auctioneer.market.budgets import budget_of
from auctioneer.market.rules import check_rules, rules_for
from auctioneer.market.valuations.packages import amount_in
from auctioneer.scenario import limits
from auctioneer.scenario.documents import Json
from auctioneer.scenario.errors import Place, WalrasError
from auctioneer.scenario.money import write_money

Key = tuple[tuple[int, int], ...]
"""A bundle that can be looked up."""


def key_of(bundle: Mapping[int, int]) -> Key:
    return tuple(sorted(bundle.items()))


def add_package(
    market: Market, bidder: str, bids: dict[Key, int], bundle: Mapping[str, int], amount: Fraction
) -> tuple[Bundle, int]:
    """Check a bid, and put it after the others of its list."""
    if (value := amount_in(market, amount)) < 0:
        raise WalrasError("it cannot be below 0", Place("value"))
    if not (numbered := checked_package(market, bidder, bundle, value)):
        raise WalrasError("a package needs at least one lot", Place("bundle"))
    if key_of(numbered) in bids:
        raise WalrasError("this package is in the list twice")
    bids[key_of(numbered)] = value
    return numbered, value


def checked_package(market: Market, bidder: str, bundle: Mapping[str, int], ticks: int) -> Bundle:
    """The bundle in the engine's terms, if the bidder may bid so much on it."""
    market.check_bundle(bidder, bundle)
    check_rules(rules_for(market, bidder), numbered := market.bundle_in(bundle))
    bid = f"this bids {market.written_money(ticks)}"
    if (budget := budget_of(market, bidder)) is not None and ticks > budget:
        raise WalrasError(f"{bid}, and the budget is {market.written_money(budget)}", code="past-limit")
    if ticks > limits.PACKAGE_TICKS:
        limit = write_money(market.money_out(limits.PACKAGE_TICKS))
        raise WalrasError(f"{bid}, and no package can take more than {limit}", code="past-limit")
    return numbered


def write_bid(market: Market, bundle: Bundle, value: int) -> Json:
    return {"bundle": market.bundle_out(bundle), "value": market.written_money(value)}
