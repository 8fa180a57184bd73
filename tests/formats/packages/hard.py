"""A market whose best allocation takes minutes to prove."""

import random


def hard_market(goods=120, bidders=900, **rules):
    rng = random.Random(1)

    def package():
        bundle = {f"g{good}": 1 for good in rng.sample(range(goods), 5)}
        return {"kind": "bids", "bids": [{"bundle": bundle, "value": rng.randint(4_000, 5_000)}]}

    return rules | {
        "goods": [{"name": f"g{good}"} for good in range(goods)],
        "bidders": [{"name": f"b{number}", "valuation": package()} for number in range(bidders)],
    }
