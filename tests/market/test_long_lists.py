"""Long lists under limits, whose bids are mostly passed over as settled, against a linear program."""

import random
from collections import Counter
from itertools import count, pairwise

import pytest
from scipy.optimize import linprog

from auctioneer.market import UNLIMITED
from auctioneer.market.demand.direction import NOTHING, Direction
from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.limited import LimitedBids
from auctioneer.market.valuations.nearby import Nearby

GOODS = 3


def random_bids(rng, top, *, cancelling=False):
    bids = []
    for _ in range(rng.randint(13, 120)):
        quantity, named = rng.randint(1, 4), rng.sample(range(GOODS), rng.randint(1, GOODS))
        offers = [Offer(good, rng.randint(0, top), rng.randint(1, quantity)) for good in named]
        bids.append(Bid.of(quantity, offers, rng.choice((1, 1, -1))))
    return BidList.of(bids + [bid._replace(cancels=True) for bid in bids[: 5 * cancelling]])


def best_surplus(bids, box, prices):
    offers = [(number, bid.side, offer) for number, bid in enumerate(bids) for offer in bid.offers]
    rows = [[owner == number for owner, _, _ in offers] for number in range(len(bids))]
    rows += [[side * (place in (offer.good, NOTHING)) for _, side, offer in offers] for place in box]
    most = [bid.quantity for bid in bids]
    most += [-low if place == NOTHING else high for place, (low, high) in box.items()]
    losses = [side * (prices[offer.good] - offer.value) for _, side, offer in offers]
    return round(-linprog(losses, rows, most, bounds=[(0, offer.lots) for _, _, offer in offers]).fun)


@pytest.mark.parametrize("seed", range(12))
def test_a_view_agrees_with_the_whole_list_wherever_prices_wander(seed):
    rng, top = random.Random(seed), (6, 60, 10_000)[seed % 3]
    bids, prices = random_bids(rng, top, cancelling=True), (top // 2,) * GOODS
    near = Nearby(bids)
    for _ in range(40):
        jump = rng.choice((1, 1, top // 50 + 1, top // 4))
        prices = tuple(price + rng.randint(-jump, jump) for price in prices)
        near = near.at(prices)
        assert (near.demand(prices), near.utility(prices)) == (bids.demand(prices), bids.utility(prices))
        direction = Direction.of(rng.choice((1, -1)), rng.sample(range(GOODS), 2), GOODS)
        changes = bids.changes(prices, direction, jump)
        expected = [(after, demand.least(direction.raised)) for after, demand in changes]
        assert list(near.exposures(prices, direction, jump)) == expected


@pytest.mark.parametrize("seed", range(9))
def test_utility_within_limits_is_the_optimum_and_bends_just_at_the_changes(seed):
    rng, top = random.Random(seed), (6, 60, 10_000)[seed % 3]
    bids = random_bids(rng, top)
    box = {good: (-UNLIMITED, rng.randint(1, 15)) for good in (0, 1)} | {NOTHING: (-20, UNLIMITED)}
    limited, direction = (
        LimitedBids(bids, box),
        Direction.of(1, rng.sample(range(GOODS), 1 + seed % 2), GOODS),
    )
    start = tuple(rng.randint(0, top // 4) for _ in range(GOODS))
    changes = [(0, limited.demand(start)), *limited.changes(start, direction, top), (top, None)]
    assert len(changes) > 3
    utility = limited.utility(start)
    for number, ((after, demand), (end, _)) in enumerate(pairwise(changes)):
        utility -= demand.least(direction.raised) * (end - after)
        if number % 8 == 0 or end == top:
            assert utility == best_surplus(bids.bids, box, direction.move(start, end))


@pytest.mark.parametrize("seed", range(9))
def test_prices_on_the_last_leg_are_answered_as_if_afresh(seed):
    rng, top = random.Random(seed), (6, 20, 60)[seed % 3]
    bids = random_bids(rng, top)
    box = {0: (-UNLIMITED, rng.randint(1, 15)), NOTHING: (-20, UNLIMITED)}
    limited, prices = LimitedBids(bids, box), (top // 3,) * GOODS
    for _ in range(12):
        direction = Direction.of(rng.choice((1, -1)), rng.sample(range(GOODS), rng.randint(1, 3)), GOODS)
        limited.changes(prices, direction, ticks := rng.randint(0, top // 3))
        prices = direction.move(prices, rng.randint(-1, ticks + 1))
        assert limited.utility(prices) == best_surplus(bids.bids, box, prices)
        assert limited.demand(prices).ranges == LimitedBids(bids, box).demand(prices).ranges


@pytest.mark.parametrize("seed", [12, 26, 46, 56, 101, 136])
def test_the_charges_are_found_in_few_steps_however_far_off_they_lie(seed, monkeypatch):
    rng, steps, look = random.Random(seed), count(), Nearby.demand

    def counted(near, prices):
        assert next(steps) < 200
        return look(near, prices)

    def bid():
        lots, named = rng.randint(1, 3), rng.sample(range(4), 2)
        return Bid.of(lots, [Offer(good, rng.randint(1, 1000), lots) for good in named])

    bids, prices = BidList.of(bid() for _ in range(20)), (-(10**7),) * 4
    held = Counter(rng.choice(bid.goods) for bid in bids for _ in range(bid.quantity))
    box = {good: (0, max(0, held[good] - rng.randint(0, 2))) for good in range(4)}
    monkeypatch.setattr(Nearby, "demand", counted)
    assert LimitedBids(bids, box).utility(prices) == best_surplus(bids.bids, box, prices)
