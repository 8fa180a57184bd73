"""Charging by a payment rule, from what the answers revealed. Amounts are in ticks × lots.

Write U_i for a bidder's utility at given prices, and h(p) = p · supply + Σ U_i(p). Equilibrium
prices are the minima of h, and h₋ᵢ is h without bidder i.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar, cast

from auctioneer.market import Bundle, Market
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import MarketError

_Price = TypeVar("_Price", bound=int | Fraction)


def cost(prices: Sequence[_Price] | Mapping[int, _Price], bundle: Mapping[int, int]) -> _Price:
    return cast(_Price, sum([prices[good] * lots for good, lots in bundle.items()]))


Learnt = Callable[[], Mapping[str, int | Fraction]]
"""An amount for each bidder, worked out only if the rule needs it."""


def charges(
    market: Market,
    prices: Sequence[_Price],
    allocation: Mapping[str, Bundle],
    *,
    discounts: Learnt = dict,
    values: Learnt = dict,
    ledger: Learnt = dict,
) -> dict[str, _Price]:
    """What each bidder pays by the market's rule. A format passes what the rules that it offers need.

    `discounts` gives h₋ᵢ(prices) − min h₋ᵢ for each bidder with a bundle, `values` what each bid for its
    bundle, and `ledger` U_i(prices) − U_i(start) for every bidder.
    """
    rule = market.rules.payment_rule
    if rule.as_bid:
        return cast(dict[str, _Price], dict(values()))
    less: Mapping[str, int | Fraction] = discounts() if rule.truthful else {}
    if rule.by_path:
        # Drexl and Kleiner (2015, section 6) charge a bidder what the others lost along the path, less the
        # worth of what the others end up with. Ausubel (2006) adds the supply's worth at the start.
        gains, supply = ledger(), dict(enumerate(market.supply))
        common = sum(gains.values()) + cost(prices, supply) - rule.from_start * cost(market.start, supply)
        less = {bidder: common - gains[bidder] for bidder in allocation}
    due = {bidder: cost(prices, bundle) - less.get(bidder, 0) for bidder, bundle in allocation.items()}
    return cast(dict[str, _Price], due)


def no_settlement(bidder: str, cause: object, instead: str = "Clearing") -> MarketError:
    """The failure of a market that has no equilibrium without this bidder."""
    return MarketError(
        f"the Vickrey payment of {quoted(bidder)} cannot be settled. Without that bidder, {cause}. "
        f"{instead} payments need no settlement"
    )
