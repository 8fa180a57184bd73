"""Small clocks, and bids for them."""

from auctioneer.engine.admission import read_scenario
from auctioneer.engine.auction import Auction

CLOCK = {"format": "spectrum-clock", "seed": 1}


def bids(*each):
    return {"bids": [dict(zip(("good", "lots", "price"), bid, strict=False)) for bid in each]}


def random_caps(rng, scenario):
    goods, bidders = ([each["name"] for each in scenario[part]] for part in ("goods", "bidders"))
    caps = [
        {"weights": {good: rng.choice([1, 2, 3, "0.5"]) for good in goods}, "most": rng.randint(2, 9)},
        {"goods": goods[:2], "most": "50%"},
        {"bidders": bidders[:1], "most": rng.randint(1, 4)},
    ]
    return {"rules": [cap | {"kind": "cap"} for cap in rng.sample(caps, 2)]}


def after_round_one(**limits):
    """A holds all 3 of low, of which B wants one too. Low is posted at 220, and mid at 90."""
    goods = [
        {"name": "low", "supply": 3, "reserve": 220, "points": 2},
        {"name": "mid", "supply": 6, "reserve": 90},
    ]
    auction = Auction(
        read_scenario(CLOCK | {"goods": goods, "bidders": [{"name": "A", **limits}, {"name": "B"}]})
    )
    assert auction.question("A")["eligibility"] is None
    auction.close({"A": bids(("low", 3)), "B": bids(("low", 1))})
    return auction
