"""Every package that a buyer could bid on, with its value, for the bots of the formats in rounds."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from auctioneer.formats.packages.named_packages import Key, key_of
from auctioneer.formats.packages.sincere_bids import sincere_bids
from auctioneer.market import Bundle, Market
from auctioneer.market.budgets import budget_of
from auctioneer.market.demand.direction import NOTHING
from auctioneer.market.rules import rules_for
from auctioneer.market.valuations.packages import PackageBid, build_packages
from auctioneer.market.valuations.synergy import Synergy
from auctioneer.numerics.integer_program import NO_BOUND, Integers
from auctioneer.scenario import limits
from auctioneer.scenario.errors import WalrasError
from auctioneer.scenario.valuations import SynergySpec, ValuationSpec


@dataclass(frozen=True)
class Menu:
    goods: list[int]
    lots: Integers
    """A row for each package, the smallest first, and a column for each of `goods`."""
    values: Integers

    def weights(
        self, of_goods: Sequence[int] | Mapping[int, int], rows: Integers | slice = slice(None)
    ) -> Integers:
        """Each package's cost, or its points."""
        return self.lots[rows] @ np.array([of_goods[good] for good in self.goods], np.int64)

    def best(
        self,
        prices: Sequence[int],
        count: int,
        besides: Collection[Key] = (),
        among: NDArray[np.bool_] | None = None,
    ) -> list[tuple[Bundle, int]]:
        """The packages that leave most at these prices, with their values. Of equal ones, the smallest."""
        rows = np.arange(len(self.values)) if among is None else np.flatnonzero(among)
        losses = (self.weights(prices) - self.values)[rows]
        if (enough := count + len(besides)) < len(rows):
            near = losses <= np.partition(losses, enough)[enough]
            rows, losses = rows[near], losses[near]
        ranked = map(self._entry, rows[np.argsort(losses, kind="stable")][:enough].tolist())
        return [(bundle, value) for bundle, value in ranked if key_of(bundle) not in besides][:count]

    def value(self, bundle: Bundle) -> int | None:
        listed = (self.lots == [bundle.get(good, 0) for good in self.goods]).all(axis=1)
        return int(self.values[listed][0]) if listed.any() and bundle.keys() <= {*self.goods} else None

    def _entry(self, row: int) -> tuple[Bundle, int]:
        pairs = zip(self.goods, self.lots[row].tolist(), strict=True)
        return {good: lots for good, lots in pairs if lots}, int(self.values[row])


def menu_of(market: Market, bidder: str, spec: ValuationSpec) -> Menu:
    """Without the packages that the bidder may not have, or that are not worth their reserves to it."""
    if isinstance(spec, SynergySpec):
        synergy = Synergy(market, spec)
        whole, most = Menu(synergy.goods, synergy.lots(), synergy.values()), synergy.limit
    else:
        bids = build_packages(market, bidder, sincere_bids(market, bidder, spec))
        whole, most = _tabulated(_attainable(market, bidder, bids)), NO_BOUND
    budget, sizes = budget_of(market, bidder), whole.lots.sum(axis=1)
    values = whole.values if budget is None else np.minimum(whole.values, min(budget, NO_BOUND))
    if values.max(initial=0) > limits.PACKAGE_TICKS:
        raise WalrasError(f"a package is worth more than the limit of {limits.PACKAGE_TICKS:,} ticks")
    allowed = (values > 0) & (values >= whole.weights(market.reserves))
    allowed &= sizes <= min(most, -market.rights(bidder, NOTHING)[0])
    allowed &= (whole.lots <= [_most_lots(market, bidder, good) for good in whole.goods]).all(axis=1)
    for rule in rules_for(market, bidder):
        weights = whole.weights({good: rule.weights.get(good, 0) for good in whole.goods})
        allowed &= ((weights >= rule.least) | (weights == 0)) & (rule.most is None or weights <= rule.most)
    rows = np.flatnonzero(allowed)[np.argsort(sizes[allowed], kind="stable")]
    return Menu(whole.goods, whole.lots[rows], values[rows])


def _most_lots(market: Market, bidder: str, good: int) -> int:
    return min(market.rights(bidder, good)[1], market.supply[good])


def _tabulated(values: Mapping[Key, int]) -> Menu:
    goods = sorted({good for key in values for good, _ in key})
    if len(values) * len(goods) > limits.MENU_CELLS:
        raise _too_many()
    columns, lots = (
        {good: column for column, good in enumerate(goods)},
        np.zeros((len(values), len(goods)), np.int64),
    )
    for row, key in enumerate(values):
        for good, each in key:
            lots[row, columns[good]] = each
    return Menu(goods, lots, np.array([min(each, NO_BOUND) for each in values.values()], np.int64))


def _attainable(market: Market, bidder: str, bids: Sequence[PackageBid]) -> dict[Key, int]:
    """The most that some of the bids together put on each bundle."""
    most = [_most_lots(market, bidder, good) for good in range(len(market.goods))]
    in_all = -market.rights(bidder, NOTHING)[0]
    # By the groups that are used up, so that a long list of alternatives meets only the empty choice.
    chosen: dict[frozenset[str], dict[Key, int]] = {frozenset(): {(): 0}}
    tried = 0
    for bid in bids:
        usable = [(used, [*values.items()]) for used, values in chosen.items() if used.isdisjoint(bid.groups)]
        for bundle, value in _fillings(bid, most):
            for used, before in usable:
                after = chosen.setdefault(used.union(bid.groups), {})
                if (tried := tried + len(before)) > limits.MENU_TRIES:
                    raise _too_many()
                for key, worth in before:
                    both = dict(key)
                    both |= {good: both.get(good, 0) + lots for good, lots in bundle.items()}
                    if all(both[good] <= most[good] for good in bundle) and sum(both.values()) <= in_all:
                        key = key_of(both)
                        after[key] = max(worth + value, after.get(key, worth + value))
    best: dict[Key, int] = {}
    for key, value in (entry for values in chosen.values() for entry in values.items()):
        best[key] = max(value, best.get(key, value))
    return best


def _fillings(bid: PackageBid, most: Sequence[int]) -> Iterator[tuple[Bundle, int]]:
    """Each way in which one bid can win."""
    waiting: list[tuple[Bundle, int, int, int]] = [({}, 0, 0, 0)]
    while waiting:
        bundle, value, times, start = waiting.pop()
        if times >= bid.fewest:
            yield bundle, value
        for place, part in enumerate(bid.parts[start:] if times < bid.most else (), start):
            fits = min(most[good] // lots for good, lots in part.bundle.items())
            if len(waiting) + (more := min(part.most, bid.most - times, fits)) > limits.MENU_TRIES:
                raise _too_many()
            for each in range(1, more + 1):
                taken = {good: lots * each for good, lots in part.bundle.items()}
                waiting.append((bundle | taken, value + part.value * each, times + each, place + 1))


def _too_many() -> WalrasError:
    return WalrasError(
        "this valuation makes too many packages for a bot to rank them all; give the bidder max_lots, or "
        "use the format sealed-packages"
    )
