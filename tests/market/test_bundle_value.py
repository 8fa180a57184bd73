"""A list of bids as a table, against trying every way to fill the bids."""

import random
from collections import Counter
from itertools import product

from auctioneer.market.valuations.bids import Bid, BidList, Offer
from auctioneer.market.valuations.bundle_value import tabulated
from tests.extras import picked


def fillings(bid):
    for counts in product(*(range(lots + 1) for lots in bid.caps)):
        if sum(counts) <= bid.quantity:
            yield [offer for offer, lots in zip(bid.offers, counts, strict=True) for _ in range(lots)]


@picked([*range(40), 66], 300)
def test_each_bundle_is_worth_the_best_filling_that_it_holds(seeds):
    for seed in seeds:
        rng = random.Random(seed)

        def bid(quantity, rng=rng):
            lots = [rng.randint(1, 2) for _ in range(rng.randint(1, 3))]
            return Bid.of(quantity, [Offer(rng.randrange(4), rng.randint(-1, 6), each) for each in lots])

        bids = [bid(rng.randint(1, 3)) for _ in range(3)]
        caps = {good: rng.randint(0, 3) for good in rng.sample(range(4), 3)}
        best = Counter()
        for filled in product(*map(fillings, bids)):
            lots = [each for own in filled for each in own]
            goods = tuple(sorted(each.good for each in lots))
            best[goods] = max(best[goods], sum(each.value for each in lots))
        entries = tabulated(BidList.of(bids), caps).entries
        assert len(entries) == len([*product(*(range(lots + 1) for lots in caps.values()))])
        for bundle, value in entries:
            assert value == max(total for goods, total in best.items() if Counter(goods) <= Counter(bundle))
