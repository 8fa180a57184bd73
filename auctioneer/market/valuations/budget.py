"""A valuation under a budget: the k-th lot of a good counts for at most budget / k.

That keeps it one of substitutes. It is all that a budget needs for a bidder who wants one good, or one lot.
Others may still want more than they can pay for, and `most_valued` says which lots they keep then.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache
from itertools import accumulate
from operator import sub
from typing import TypeVar

from auctioneer.market import UNLIMITED, Bundle, Market, Prices
from auctioneer.market.budgets import Purses, budget_of, common_part
from auctioneer.market.payments import cost
from auctioneer.market.valuations import Valuation
from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.limited import LimitedBids, Written, limit
from auctioneer.market.valuations.outlasting import outlasting
from auctioneer.market.valuations.table import Table

_Written = TypeVar("_Written", bound=Written)

Thresholds = dict[tuple[object, ...], list[int]]
"""For a bundle and some of its goods, the prices of those at which enough of it was last given up."""

_EXACT_LOTS = 2_000
"""Past so many lots, each step of a curve adds that share of them, so that a million lots are few bids."""


def fitted(market: Market, bidder: str, valuation: _Written, purses: Purses | None = None) -> _Written:
    """`valuation` with no lot bid for above what the budget, or the good's purse, allows.

    A list with negative bids stays as it is, since lower values could make it cancel what is not there.
    """
    budget, purses = budget_of(market, bidder), purses or {}
    if budget is None:
        return valuation
    # What a seller is paid adds to its budget.
    whole = UNLIMITED if market.sells(bidder) else budget
    match valuation:
        case LimitedBids():
            return replace(valuation, whole=fitted(market, bidder, valuation.whole, purses))
        case Table():
            return replace(valuation, entries=_fitted_table(market, valuation, whole, purses).entries)
        case BidList() if not any(bid.cancels for bid in valuation.bids):
            return valuation.of(_fitted_bids(market, valuation, whole, purses))
    return valuation


def most_valued(
    market: Market,
    valuation: Valuation,
    budget: int,
    prices: Prices,
    bundle: Bundle,
    goods: Collection[int],
    earlier: Thresholds | None = None,
) -> list[Bundle]:
    """For `affordable_part`: the lots that would outlast a rise of `goods`, and those that would go last.

    Along a leg the same lot goes last again and again, so the search begins where `earlier` ones ended.
    """
    bought = [good for good in goods if market.signs[good] * bundle.get(good, 0) > 0]
    others = {good: lots for good, lots in bundle.items() if good not in bought}
    # No lot is to go merely because a good outside the bundle could replace it.
    most = outlasting(valuation, market.signs, prices, bought, others)

    @cache
    def wanted(rise: int) -> Bundle:
        return others | common_part(most(rise), bundle)

    def is_enough(rise: int) -> bool:
        return (part := wanted(rise)) == others or cost(prices, part) <= budget

    earlier, key = {} if earlier is None else earlier, (*bundle.items(), *bought)
    levels = [market.signs[good] * prices[good] for good in bought]
    guesses = map(sub, earlier.get(key, ()), levels)
    rise = next((each for each in guesses if each > 0 and is_enough(each) and not is_enough(each - 1)), None)
    if rise is None:
        near, far = 0, max(1, *map(abs, prices))
        while not is_enough(far):
            near, far = far, 2 * far
        rise = bisect_left(range(far), True, near, key=is_enough)
    earlier[key] = [level + rise for level in levels]
    return [wanted(rise), wanted(rise - 1)]


def surplus_on(whole: BidList | Table, prices: Prices, bundle: Bundle) -> int:
    """The value less the cost of a bundle of which every lot is wanted at these prices."""
    box = {good: (min(0, lots := bundle.get(good, 0)), max(0, lots)) for good in range(len(prices))}
    return limit(whole, box).utility(prices)


def _fitted_bids(market: Market, valuation: BidList, budget: int, purses: Purses) -> Iterator[Bid]:
    """A good's lots are counted from the highest bid down.

    Those of a bid with a choice of goods are not counted unless the good has a purse. A curve for each good
    would have the bid spread itself over them, even where its favourite is cheap.
    """
    bids, counted = valuation.bids, Counter[int]()
    steps = [Counter[tuple[int, int]]() for _ in bids]
    left = {(number, offer.good): bid.quantity for number, bid in enumerate(bids) for offer in bid.offers}
    choices = Counter(number for number, _ in left)
    ranked = [(number, offer) for number, bid in enumerate(bids) for offer in bid.offers]
    for number, offer in sorted(ranked, key=lambda each: -bids[each[0]].side * each[1].value):
        (good, value, lots), side = offer, bids[number].side
        if side != market.signs[good]:
            steps[number][good, value] += lots
        elif choices[number] > 1 and good not in purses:
            steps[number][good, side * min(side * value, budget)] += lots
        else:
            lots = min(lots, left[number, good])
            for price, more in _curve(side * value, counted[good], lots, purses.get(good, budget)):
                steps[number][good, side * price] += more
            counted[good] += lots
            left[number, good] -= lots
    for number, bid in enumerate(bids):
        own = [Offer(good, value, lots) for (good, value), lots in steps[number].items()]
        if sorted(own) == sorted(bid.offers):
            yield bid
        elif choices[number] > 1:
            yield Bid.of(bid.quantity, own, bid.side)
        else:
            yield from (Bid.of(offer.lots, (offer,), bid.side) for offer in own)


def _curve(value: int, before: int, lots: int, purse: int) -> Iterator[tuple[int, int]]:
    """The price and the lots of each step, for `lots` that come after `before` others.

    >>> list(_curve(50, 0, 6, 199))
    [(50, 3), (49, 1), (39, 1), (33, 1)]
    """
    end = before + lots
    while before < end:
        price = min(value, purse // (before + 1))
        last = purse // price if price > 0 else end
        if price < value:
            last = max(last, before + before // _EXACT_LOTS)
        last = min(last, end)
        yield min(value, purse // last), last - before
        before = last


def _fitted_table(market: Market, table: Table, budget: int, purses: Purses) -> Table:
    """The k-th lot of a good loses, in every bundle, what it adds to any of them beyond purse / k."""
    values = {frozenset(bundle.items()): value for bundle, value in table.entries}
    losses: dict[int, list[int]] = {}
    for bundle, value in table.entries:
        for good, held in bundle.items():
            if (lots := market.signs[good] * held) > 0:
                own = losses.setdefault(good, [])
                own += [0] * (lots - len(own))
                fewer = (bundle | {good: held - market.signs[good]}).items()
                without = values.get(frozenset(each for each in fewer if each[1]), value)
                own[lots - 1] = max(own[lots - 1], value - without - purses.get(good, budget) // lots)

    def less(losses: dict[int, list[int]]) -> Table:
        def loss(bundle: Bundle) -> int:
            return sum(sum(own[: max(0, market.signs[g] * bundle.get(g, 0))]) for g, own in losses.items())

        return Table(tuple((bundle, value - loss(bundle)) for bundle, value in table.entries))

    # Losses that never fall from one lot to the next are sure to leave substitutes, but take more.
    rising = {good: list(accumulate(own, max)) for good, own in losses.items()}
    lowered = less(losses)
    return less(rising) if rising != losses and lowered.complements() else lowered
