"""A valuation written as the bids that say the same.

At prices p, bids to buy demand in all the quantity of every bid but those whose values are all at most
p. So the lots that a valuation gives up as prices rise are the distribution function of its bids, and
their quantities are the mixed differences of its total demand on the grid of its marginal values.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import compress
from math import prod

import numpy as np

from auctioneer.market import Market
from auctioneer.market.tender_lists import build_list, check_slips
from auctioneer.market.valuations.bids import Bid, BidList
from auctioneer.market.valuations.build import build_whole, restricted
from auctioneer.market.valuations.table import Table
from auctioneer.numerics.submodular import Integers
from auctioneer.protocol.format import Responder
from auctioneer.protocol.sealed_bids import BidsAnswer
from auctioneer.scenario.amounts import Column
from auctioneer.scenario.documents import quoted
from auctioneer.scenario.errors import WalrasError, at
from auctioneer.scenario.valuations import BidsSpec, ValuationSpec
from auctioneer.scenario.written_bids import WrittenBids

_GRID_POINTS = 100_000
_BIDS = 1_000
_OTHERWISE = "use a format with rounds, such as ausubel, or solve the scenario directly"


def sealed_bot(market: Market, bidder: str, spec: ValuationSpec, seed: int) -> Responder:
    answer = sincere_bids(market, bidder, spec)
    return lambda question: answer.to_json()


def sincere_bids(market: Market, bidder: str, spec: ValuationSpec) -> BidsAnswer:
    """They leave a budget to the house, which knows the prices at which it bites."""
    whole = (
        build_list(market, bidder, spec.bids)
        if isinstance(spec, BidsSpec)
        else build_whole(market, bidder, spec)
    )
    valuation = restricted(market, bidder, whole, budgeted=False)
    as_written = isinstance(spec, BidsSpec) and valuation != whole
    if not isinstance(spec, BidsSpec):
        if isinstance(valuation, BidList):
            bids = [simple for bid in valuation.bids for simple in _one_value_a_good(bid)]
        else:
            assert isinstance(valuation, Table)
            bids = _from_table(market, valuation)
        spec = BidsSpec(kind="bids", bids=_written(market, bids))
        with at("written as bids"):
            if any(bid.cancels for bid in bids):
                build_list(market, bidder, spec.bids)
            else:
                check_slips(market, spec.bids)
    return BidsAnswer(bids=spec.bids, within_limits=as_written)


def _one_value_a_good(bid: Bid) -> list[Bid]:
    """Marginal values under a limit, as bids that name each good once."""
    offers, taken = [], Counter[int]()
    for offer in bid.offers:
        if lots := min(offer.lots, bid.quantity - taken[offer.good]):
            offers.append(offer._replace(lots=lots))
            taken[offer.good] += lots
    if len(offers) == len(taken):
        return [Bid.of(bid.quantity, tuple(offers), bid.side)]
    if taken.total() <= bid.quantity:
        return [Bid.of(offer.lots, (offer,), bid.side) for offer in offers]
    margins = {good: {bid.side * offer.value for offer in offers if offer.good == good} for good in taken}

    def demanded(axes: Sequence[Integers]) -> Integers:
        wanted = [
            sum(offer.lots * (bid.side * offer.value > prices) for offer in offers if offer.good == good)
            for good, prices in zip(margins, np.ix_(*axes), strict=True)
        ]
        return np.asarray(np.minimum(sum(wanted), bid.quantity))

    return _differences(margins, demanded, bid.side)


def _from_table(market: Market, table: Table) -> list[Bid]:
    trading = {
        (1 if lots > 0 else -1, market.signs[good]): quoted(market.names[good])
        for bundle, _ in table.entries
        for good, lots in bundle.items()
    }
    if len(trading) > 1:
        raise WalrasError(
            f"this table cannot be written as bids, since it ties together {' and '.join(trading.values())}, "
            f"and one bid is either to buy or to sell, within one class of goods; {_OTHERWISE}"
        )
    if not trading:
        return []
    side, _ = next(iter(trading))
    goods = sorted({good for bundle, _ in table.entries for good in bundle})
    worth = {tuple(side * bundle.get(good, 0) for good in goods): value for bundle, value in table.entries}
    margins: dict[int, set[int]] = {good: set() for good in goods}
    for bundle, value in worth.items():
        for index, good in enumerate(goods):
            if (fewer := (*bundle[:index], bundle[index] - 1, *bundle[index + 1 :])) in worth:
                margins[good].add(value - worth[fewer])
    smallest_first = sorted(worth, key=sum)
    bundles, values = np.array(smallest_first), np.array([worth[bundle] for bundle in smallest_first])

    def demanded(axes: Sequence[Integers]) -> Integers:
        grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        points = grid.reshape(-1, len(axes))
        parts = (points[first : first + 512] for first in range(0, len(points), 512))
        best = np.concatenate([(values - prices @ bundles.T).argmax(axis=1) for prices in parts])
        return np.asarray(bundles.sum(axis=1)[best].reshape(grid.shape[:-1]))

    return _differences(margins, demanded, side)


def _differences(
    margins: Mapping[int, set[int]], demanded: Callable[[Sequence[Integers]], Integers], side: int
) -> list[Bid]:
    """`demanded` gives the fewest lots wanted at each point of a grid. For a seller, all are negated."""
    # Each axis begins below every margin, which stands for a good that a bid does not name.
    axes = [np.array([min(values) - 1, *sorted(values)]) for values in margins.values()]
    if prod(map(len, axes)) > _GRID_POINTS:
        raise _too_many(f"a search of more than the limit of {_GRID_POINTS:,} combinations of its values")
    totals = demanded(axes)
    quantities = totals.flat[0] - totals
    for axis in range(len(axes)):
        quantities = np.diff(quantities, axis=axis, prepend=0)
    if np.count_nonzero(quantities) > _BIDS:
        raise _too_many(f"{np.count_nonzero(quantities):,} of them, past the limit of {_BIDS:,}")
    corners = quantities.nonzero()
    values = np.transpose([side * axis[steps] for axis, steps in zip(axes, corners, strict=True)])
    bids = []
    for lots, steps, own in zip(
        quantities[corners].tolist(), np.transpose(corners).tolist(), values.tolist(), strict=True
    ):
        goods, named = tuple(compress(margins, steps)), tuple(compress(own, steps))
        bids.append(Bid(abs(lots), goods, named, (abs(lots),) * len(goods), side, lots < 0))
    return bids


def _too_many(cause: str) -> WalrasError:
    return WalrasError(f"writing this valuation as bids takes {cause}; {_OTHERWISE}")


def _written(market: Market, bids: Sequence[Bid]) -> WrittenBids:
    names, signs, (size, parts) = market.names, market.signs, market.tick.as_integer_ratio()
    named = {goods: tuple(names[good] for good in goods) for goods in {bid.goods for bid in bids}}
    offers = (offer for bid in bids for offer in zip(bid.goods, bid.values, strict=True))
    numerators = [signs[good] * size * value for good, value in offers]
    return WrittenBids.of_columns(
        [-bid.quantity if bid.cancels else bid.quantity for bid in bids],
        [named[bid.goods] for bid in bids],
        Column.of(numerators, [parts] * len(numerators)),
        ["buy" if bid.side == signs[bid.goods[0]] else "sell" for bid in bids],
        [
            {names[good]: lots for good, lots in zip(bid.goods, bid.caps, strict=True) if lots < bid.quantity}
            for bid in bids
        ],
    )
