"""Which lots a bidder keeps when it cannot pay for all, and what it then has to spend on each good.

Amounts are in ticks × lots. With 70, Ann can pay for the book at 45 but not for the mug as well. That leaves
25 for the mug:

>>> prices, both = (45, 45), {0: 1, 1: 1}
>>> affordable_part(70, prices, both, [{0: 1}])
{0: 1}
>>> tightened({}, 70, Cut(prices, both, {0: 1}))
{0: 70, 1: 25}
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from auctioneer.market import Bundle, Market, Prices
from auctioneer.market.payments import cost

Purses = Mapping[int, int]
"""The most that a bidder may spend on each good. One that is left out has the whole budget."""

PATIENCE = 20
"""With budgets no prices need clear the market. So a search starts again only so often for one bidder."""


class Cut(NamedTuple):
    """At these prices a bidder was to get a bundle, and could pay only for the part that it kept."""

    prices: Prices
    bundle: Bundle
    kept: Bundle


def budget_of(market: Market, bidder: str) -> int | None:
    budget = market.limits[bidder].budget
    return None if budget is None else market.money_in(budget)


def common_part(one: Bundle, other: Bundle) -> Bundle:
    part = {}
    for good, lots in one.items():
        if lots * (others := other.get(good, 0)) > 0:
            part[good] = lots if abs(lots) < abs(others) else others
    return part


def affordable_part(budget: int, prices: Prices, bundle: Bundle, preferred: Iterable[Bundle] = ()) -> Bundle:
    """A part of `bundle` to which the budget can add no lot. It is filled from each of `preferred` in turn.

    Where that leaves a choice, cheap lots come first.
    """
    part = {good: lots for good, lots in bundle.items() if prices[good] * lots <= 0}
    money = budget - cost(prices, part)
    for layer in (*(common_part(each, bundle) for each in preferred), bundle):
        for good in sorted(layer, key=lambda good: (abs(prices[good]), good)):
            price, lacking = abs(prices[good]), abs(layer[good]) - abs(part.get(good, 0))
            if lacking > 0 and (lots := min(lacking, money // price)) > 0:
                part[good] = part.get(good, 0) + (lots if layer[good] > 0 else -lots)
                money -= lots * price
    return part


def tightened(purses: Purses, budget: int, cut: Cut) -> dict[int, int]:
    """Each good gets what its kept lots cost, and the money left over.

    That goes for all goods, or a bidder with a choice of them would be cut at one after another.
    """
    prices, _, kept = cut
    spare = max(0, budget - cost(prices, kept))
    return {
        good: min(purses.get(good, budget), max(0, price * kept.get(good, 0)) + spare)
        for good, price in enumerate(prices)
    }
