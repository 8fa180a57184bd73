"""Markets where every bid is for one lot and goods are many: an assignment problem, which scipy solves."""

import numpy as np

from auctioneer.formats.sealed.solver.bid_arrays import ANY_AMOUNT, BidArrays
from auctioneer.numerics.submodular import Integers

_FEWEST_GOODS = 100
"""With fewer, shortest paths are done before scipy is imported."""


def match(arrays: BidArrays) -> tuple[Integers, Integers] | None:
    """The lowest prices and what each slot holds at them, or None for a book of another kind."""
    goods, supply = len(arrays.supply) - 1, arrays.supply[1:]
    bids = len(arrays.lots) - goods
    if not (
        goods >= _FEWEST_GOODS
        and bids > 0
        and (arrays.lots[:goods] == ANY_AMOUNT).all()
        and (arrays.lots[goods:] == 1).all()
        and not arrays.sells.any()
        and supply.min() >= 0
        and bids * max(goods, int(supply.sum())) <= 4 * len(arrays.place)
    ):
        return None
    from scipy.optimize import linear_sum_assignment

    reserves = np.zeros(goods + 1, dtype=np.int64)
    reserves[arrays.place[: 2 * goods]] = arrays.value[: 2 * goods]
    surplus = arrays.surplus(reserves)
    cells = (np.arange(bids) * (goods + 1)).repeat(arrays.size[goods:])
    cells += arrays.place[2 * goods :]
    # A bid that is matched with a good worth nothing to it goes without.
    gains = np.zeros((bids, goods + 1), dtype=np.int64)
    np.maximum.at(gains.reshape(-1), cells, surplus[2 * goods :])
    del cells
    lots = np.arange(1, goods + 1).repeat(supply)
    # Floats hold these costs, and their sums along any path through the goods, exactly.
    costs = np.negative(gains.take(lots, axis=1), dtype=float)
    if len(lots) == bids:
        # Every lot is matched, so this changes no answer, and scipy starts nearer to it.
        costs -= costs.min(axis=0)
    winners, won = linear_sum_assignment(costs)
    del costs
    places = np.zeros(bids, dtype=np.int64)
    places[winners] = lots[won] * (gains[winners, lots[won]] > 0)

    prices = reserves + _lowest(gains, places)
    surplus[
        arrays.place != np.concatenate([np.zeros(goods, dtype=np.int64), places]).repeat(arrays.size)
    ] = -1
    held = arrays.fill(surplus)
    kept = -arrays.excess(held)[arrays.place[1 : 2 * goods : 2]]
    held[1 : 2 * goods : 2] += kept
    held[: 2 * goods : 2] -= kept
    return prices, held


def _lowest(gains: Integers, places: Integers) -> Integers:
    """The least prices, above the reserves, at which no bid envies another place: Bellman and Ford."""
    prices = np.zeros(gains.shape[1], dtype=np.int64)
    bids = np.arange(len(places))
    own = gains[bids, places]
    while len(bids):
        envy = gains[bids]
        envy -= (own[bids] - prices[places[bids]])[:, None]
        tempting = envy.max(axis=0)
        bids = (tempting > prices)[places].nonzero()[0]
        prices = np.maximum(prices, tempting)
    return prices
