"""Short ways to write markets of bids, for the tests of the sealed-bid solvers."""

from auctioneer.engine.admission import parse_scenario
from auctioneer.solvers import solve


def bid(quantity, side="buy", caps=None, **values):
    return {"quantity": quantity, "values": values, "side": side, "caps": caps or {}}


def market(supply, *lists, **rules):
    """Bidders b0, b1, ... with these lists of bids. A good is its supply, or all of its fields."""
    goods = [{"name": name} | (n if isinstance(n, dict) else {"supply": n}) for name, n in supply.items()]
    bidders = [
        {
            "name": f"b{index}",
            "valuation": {"kind": "bids", "bids": bids},
            "may_sell": {name: 10**9 for each in bids if each["side"] == "sell" for name in each["values"]},
        }
        for index, bids in enumerate(lists)
    ]
    return {"format": "product-mix", "seed": 0, "goods": goods, "bidders": bidders, **rules}


def answer(document, method="auto", **changes):
    """Without `effort`, which names the method."""
    return solve(parse_scenario(document | changes), method).model_copy(update={"effort": None}).to_json()


LIQUIDITY = [bid(100, A=7), bid(80, B=5), bid(40, A=20, B=18), bid(-40, A=7, B=5)]
"""Example 2 of Baldwin, Bichler, Fichtl and Klemperer (2022)."""
