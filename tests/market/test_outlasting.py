"""The lots that outlast a rise, against every way to fill the bids."""

import random
from itertools import product

import pytest

from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.outlasting import outlasting

SIGNS = (1, 1, 1, -1)


def random_bid(rng, *, selling):
    side, quantity = rng.choice((1, 1, -1)), rng.randint(1, 3)
    goods = [good for good, sign in enumerate(SIGNS) if selling or sign == side]
    offers = [Offer(rng.choice(goods), side * rng.randint(0, 6), rng.randint(1, 3)) for _ in range(3)]
    return Bid.of(quantity, offers, side)


def most_lots(bid, prices, good):
    ways = [way for way in product(*(range(cap + 1) for cap in bid.caps)) if sum(way) <= bid.quantity]
    gains = [bid.side * (value - prices[each]) for each, value, _ in bid.offers]
    surplus = {way: sum(lots * gain for lots, gain in zip(way, gains, strict=True)) for way in ways}
    held = [
        bid.side * sum(lots for lots, each in zip(way, bid.goods, strict=True) if each == good)
        for way in ways
        if surplus[way] == max(surplus.values())
    ]
    return max(held) if SIGNS[good] > 0 else min(held)


@pytest.mark.parametrize("selling", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_each_good_keeps_the_most_lots_of_any_best_bundle(seed, selling):
    rng = random.Random(seed)
    bids = [random_bid(rng, selling=selling) for _ in range(3)]
    cancelled = random_bid(rng, selling=False)
    listed = BidList.of([cancelled, *bids, cancelled._replace(cancels=True)])
    prices, goods = [sign * rng.randint(0, 3) for sign in SIGNS], rng.sample(range(4), 4)
    rising, still = goods[:2], goods[2 : rng.randint(2, 4)]
    most = outlasting(listed, SIGNS, tuple(prices), rising, still)
    for rise in range(-1, 8):
        rises = dict.fromkeys(goods, 100) | dict.fromkeys(still, 0) | dict.fromkeys(rising, rise)
        risen = [price + SIGNS[good] * rises[good] for good, price in enumerate(prices)]
        assert most(rise) == {good: sum(most_lots(bid, risen, good) for bid in bids) for good in rising}
