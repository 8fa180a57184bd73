"""Which of the operator's rules cannot hold together."""

from collections.abc import Sequence
from itertools import chain, combinations, islice

import numpy as np

from auctioneer.formats.packages.book import Book, Lists
from auctioneer.market import Market
from auctioneer.market.rules import Weighed, weighed_rules
from auctioneer.market.valuations.packages import PackageBid, Part
from auctioneer.numerics.effort import Effort
from auctioneer.numerics.highs import maximise, relax
from auctioneer.scenario.errors import MarketError, Place, ScenarioError

_MOST_TRIED = 300
_MOST_HOLDINGS = 20_000
_SECONDS_BEFOREHAND = 2


def no_allocation(market: Market, lists: Lists, effort: Effort) -> MarketError:
    """Why these bids have no allocation."""
    if clash := _smallest_clash(market, lists, effort):
        return MarketError(f"with these bids, {_worded(clash)}")
    return MarketError(
        "no choice of the bids meets all that the house must buy or sell; give each good that it buys a "
        "ceiling, and each good that it sells a reserve",
        about=(),
    )


def check_rules_can_hold(market: Market) -> None:
    """Refuse rules that clash whatever is bid. Of a very large market, only its bids can tell."""
    is_demanding = any(each.least for each in weighed_rules(market)) or any(
        good.reserve is None or (good.supply < 0 and good.ceiling is None) for good in market.goods
    )
    if weighed_rules(market) and is_demanding and len(market.goods) * len(market.limits) <= _MOST_HOLDINGS:
        lists, effort = {each: _anything(market, each) for each in market.limits}, Effort(_SECONDS_BEFOREHAND)
        if clash := effort.run(lambda: _smallest_clash(market, lists, effort)):
            raise ScenarioError(f"whatever is bid, {_worded(clash)}", Place("rules", text=""))


def _anything(market: Market, bidder: str) -> list[PackageBid]:
    """Bids for every holding that the bidder may have, at amounts that no bound rules out."""
    bids = []
    for good, supply in enumerate(market.supply):
        fewest, most = market.rights(bidder, good)
        there = supply + sum(market.sellable(each, market.names[good]) for each in market.limits)
        for side, lots in ((1, min(most, there)), (-1, -fewest)):
            price = (market.reserves if side > 0 else market.ceilings).get(good, 0)
            bids += [PackageBid((Part({good: side}, side * price, lots),), 1, lots)] * (lots > 0)
    return bids


def _smallest_clash(market: Market, lists: Lists, effort: Effort) -> Sequence[Weighed]:
    """Empty if all can hold, or if there is no allocation even without rules."""

    def clash(rules: Sequence[Weighed]) -> bool:
        program = Book(market, lists, rules).program
        values = np.zeros(len(program.most))
        relaxed = relax(program, values, program.most, effort)
        if relaxed is None:
            return True
        found = maximise(relaxed, values, program.most, effort, any_will_do=True)
        return found.is_whole and not found.points

    rules = needed = weighed_rules(market)
    if not clash(rules) or clash([]):
        return []
    for rule in rules:
        if not effort.is_over and clash(fewer := [each for each in needed if each is not rule]):
            needed = fewer
    # None of those can be spared, but other rules may clash in a smaller set.
    smaller = chain.from_iterable(combinations(rules, size) for size in range(1, len(needed)))
    return next((each for each in islice(smaller, _MOST_TRIED) if not effort.is_over and clash(each)), needed)


def _worded(clash: Sequence[Weighed]) -> str:
    if len(clash) == 1:
        return f"{clash[0]} cannot hold; loosen it or leave it out"
    return f"{' and '.join(map(str, clash))} cannot hold together; loosen one or leave it out"
