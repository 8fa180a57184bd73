"""A valuation that wants the same as another anywhere in a window, and tells as little as it can of the rest.

Ann takes one room, and values them at 900, 880 and 300. With both prices from 100 to 200, all that matters is
that she wants one of the first two, and the first by 20 more:

>>> rooms = Bid.of(1, [Offer(0, 900, 1), Offer(1, 880, 1), Offer(2, 300, 1)])
>>> trimmed(rooms, Box((100, 100, 100), (200, 200, 200))).offers
(Offer(good=0, value=201, lots=1), Offer(good=1, value=181, lots=1))
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import product
from math import prod

from auctioneer.formats.legs.box import Box
from auctioneer.market import Market
from auctioneer.market.budgets import budget_of
from auctioneer.market.demand.direction import NOTHING, with_nothing
from auctioneer.market.payments import cost
from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.budget import fitted
from auctioneer.market.valuations.limited import LimitedBids, Written, limit, limit_table
from auctioneer.market.valuations.table import Table
from auctioneer.scenario import limits


def least_said(market: Market, bidder: str, whole: BidList | Table, box: Box) -> BidList | Table:
    """The house applies the bidder's limits and budget to this, as it would to the `whole` valuation."""
    valuation = limit(whole, market.caps(bidder))
    said = _in_window(valuation, box)
    if budget_of(market, bidder) is None:
        return said
    is_unaffected = _in_window(fitted(market, bidder, valuation), box) == said == fitted(market, bidder, said)
    seen = box.joined(_with_charges(valuation, box)) if isinstance(valuation, LimitedBids) else box
    if is_unaffected and is_affordable(market, bidder, said, seen):
        return said
    # Which lots a budget gives up depends on values far above the window, so only those below it are hidden.
    return whole if isinstance(whole, Table) else BidList.of(_levelled(bid, box) for bid in whole)


def is_affordable(market: Market, bidder: str, valuation: Written, box: Box) -> bool:
    """Whether the budget surely pays for all that the valuation may want, up to a tick past the window."""
    if (budget := budget_of(market, bidder)) is None:
        return True
    dear = [max(abs(low), abs(high)) + 1 for low, high in zip(*box, strict=True)]
    if isinstance(valuation, Table):
        return all(
            sum(dear[g] * abs(n) for g, n in bundle.items()) <= budget for bundle, _ in valuation.entries
        )
    bids = valuation.whole if isinstance(valuation, LimitedBids) else valuation
    wanted = (Bid.of(bid.quantity, _live(bid, box)) for bid in bids if not bid.cancels)
    costs = (bid._replace(values=tuple(dear[good] for good in bid.goods)) for bid in wanted)
    return sum(bid.utility((0,) * len(dear)) for bid in costs) <= budget


def trimmed(bid: Bid, box: Box) -> Bid:
    """Of a bid that takes its best L lots, only the L-th and the next surplus decide anything."""
    side, quantity = bid.side, bid.quantity
    cheap, dear = box[::side]
    live = _live(bid, box)
    taken = _surplus(live, side, dear, quantity)
    refused = _surplus(live, side, cheap, quantity + 1)
    lowering = max(0, min(taken - 1, refused))
    lots = Counter[tuple[int, int]]()
    for good, value, more in live:
        if side * (value - cheap[good]) >= taken:
            lots[good, side * (min(side * value, side * dear[good] + refused + 1) - lowering)] += more
    return Bid.of(quantity, [Offer(*key, count) for key, count in lots.items()], side, bid.cancels)


def _in_window(valuation: Written, box: Box) -> BidList | Table:
    if isinstance(valuation, Table):
        return _table_in_window(valuation, box)
    if isinstance(valuation, LimitedBids):
        box = _with_charges(valuation, box)
        valuation = valuation.whole
    bids = (trimmed(bid, box) for bid in valuation.bids)
    return BidList.of(_pooled(bid for bid in bids if bid.goods))


def _live(bid: Bid, box: Box) -> list[Offer]:
    """The offers that make no loss somewhere in the window."""
    side, cheap = bid.side, box.low if bid.side > 0 else box.high
    offers = zip(bid.goods, bid.values, bid.caps, strict=True)
    return [Offer(good, value, lots) for good, value, lots in offers if side * (value - cheap[good]) >= 0]


def _surplus(offers: list[Offer], side: int, prices: tuple[int, ...], place: int) -> int:
    """What the lot in that place gains, counted from the best; 0 if there is none that gains."""
    for surplus, lots in sorted(
        ((side * (value - prices[g]), lots) for g, value, lots in offers), reverse=True
    ):
        if (place := place - lots) <= 0:
            return max(surplus, 0)
    return 0


def _levelled(bid: Bid, box: Box) -> Bid:
    """A budget looks a tick ahead, so values are raised only to two ticks below the window."""
    side, cheap = bid.side, box[:: bid.side][0]
    values = (side * max(side * value, side * cheap[good] - 2) for good, value, _ in bid.offers)
    return bid._replace(values=tuple(values))


def _pooled(bids: Iterable[Bid]) -> Iterator[Bid]:
    """Bids for one good at one value become one, and so do not show how many there were."""
    lots = Counter[tuple[int, int, int, bool]]()
    for bid in bids:
        if len(bid.goods) == 1:
            lots[bid.goods[0], bid.values[0], bid.side, bid.cancels] += min(bid.quantity, bid.caps[0])
        else:
            yield bid
    for (good, value, side, cancels), count in sorted(lots.items()):
        yield Bid.of(count, [Offer(good, value, count)], side, cancels)


def _with_charges(bids: LimitedBids, box: Box) -> Box:
    """The prices that the bids see once the limits have added their charges, which rise with the prices."""
    charges = [bids.charges(prices) for prices in box]
    common = [each.get(NOTHING, 0) for each in charges]
    ends = [
        [price + each.get(g, 0) for g, price in enumerate(p)] for p, each in zip(box, charges, strict=True)
    ]
    return Box(
        tuple(min(both) - max(common) for both in zip(*ends, strict=True)),
        tuple(max(both) - min(common) for both in zip(*ends, strict=True)),
    )


def _table_in_window(table: Table, box: Box) -> Table:
    """The bundles from nothing to the largest that are wanted, with values that the window alone decides.

    A bundle is valued as the best that it can be made into by buying lots a tick above the window and
    selling them a tick below. That keeps a table one of substitutes.
    """
    goods = sorted({good for bundle, _ in table.entries for good in bundle})
    everything = dict.fromkeys(goods, 1)
    spans = {NOTHING: _span(table, box, NOTHING, {}, everything)}
    spans |= {good: _span(table, box, good, {good: 1}, everything | {good: 0}) for good in goods}
    reached = {place: (min(fewest, 0), max(most, 0)) for place, (fewest, most) in spans.items()}
    lots = [range(reached[good][0], reached[good][1] + 1) for good in goods]
    if prod(map(len, lots)) > limits.TABLE_ENTRIES:
        return limit_table(table, reached)
    values = {
        tuple(bundle.get(good, 0) for good in goods): value
        for bundle, value in limit_table(table, spans).entries
        if all(spans[good][0] <= 0 <= spans[good][1] for good in goods if good not in bundle)
    }
    for axis, good in enumerate(goods):
        for way, price in ((1, box.low[good] - 1), (-1, box.high[good] + 1)):
            for row in product(*(each[::way] for each in lots)):
                before = (*row[:axis], row[axis] - way, *row[axis + 1 :])
                if before in values:
                    values[row] = max(value := values[before] + way * price, values.get(row, value))
    nothing = values[(0,) * len(goods)]
    entries = (
        ({g: n for g, n in zip(goods, row, strict=True) if n}, values[row] - nothing)
        for row in product(*lots)
    )
    said = limit_table(Table(tuple(entries)), reached)
    return (
        said if all(abs(value) <= limits.TICKS for _, value in said.entries) else limit_table(table, reached)
    )


def _span(
    table: Table, box: Box, place: int, most: dict[int, int], fewest: dict[int, int]
) -> tuple[int, int]:
    """The range of lots wanted on a coordinate, from the corners that favour these two bundles."""

    def wanted(favoured: dict[int, int]) -> list[int]:
        prices = box.favouring(favoured)
        best = table.utility(prices)
        return [
            with_nothing(bundle).get(place, 0)
            for bundle, value in table.entries
            if value - cost(prices, bundle) == best
        ]

    return min(wanted(fewest)), max(wanted(most))
