"""Small auctions for people to play in."""

import json

from tests.live import ROOT


def marginal(name, limit=None, **values):
    return {
        "name": name,
        "valuation": {"kind": "marginal", "values": values} | ({"limit": limit} if limit else {}),
    }


def unit(name, **values):
    return {"name": name, "valuation": {"kind": "unit-demand", "values": values}}


def bids(name, *listed, **fields):
    return {"name": name, "valuation": {"kind": "bids", "bids": list(listed)}, **fields}


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text(encoding="utf-8"))


ONE_GOOD = {
    "tick": "0.5",
    "step": 4,
    "goods": [{"name": "desk", "supply": 3}],
    "bidders": [
        marginal("ann", desk=[11, 7.5, 7.5]),
        marginal("bob", desk=[9, 3, 0]),
        marginal("bot", desk=[8, 5]),
    ],
}

# Ann starts out indifferent, and values this small tie again and again.
SEVERAL_GOODS = {
    "step": 4,
    "goods": [{"name": "low", "supply": 2, "reserve": 1}, {"name": "mid", "supply": 2}],
    "bidders": [
        marginal("ann", 2, low=[8, 6], mid=[5, 3]),
        marginal("bob", low=[3, 1], mid=[9, 6]),
        marginal("bot", 3, low=[8, 2], mid=[9, 6]),
    ],
}

ROOMS = {
    "goods": [{"name": name, "start": 4} for name in ("attic", "bay", "den")],
    "bidders": [
        unit("ann", attic=7, bay=7, den=5),
        unit("bob", attic=8, bay=6, den=1),
        unit("bot", attic=6, bay=6, den=2),
    ],
}

EXCHANGE = {
    "format": "two-phase",
    "lot": "0.1",
    "step": 6,
    "goods": [{"name": "power", "supply": 0, "reserve": None, "start": 3}],
    "bidders": [
        bids(
            "ann",
            {"side": "sell", "quantity": 3, "values": {"power": -5}},
            {"side": "sell", "quantity": 2, "values": {"power": 4}},
            may_sell={"power": 5},
        ),
        bids("bob", {"quantity": 2, "values": {"power": 6}}, {"quantity": 4, "values": {"power": -2}}),
        bids("bot", {"side": "sell", "quantity": 4, "values": {"power": -3}}, may_sell={"power": 4}),
    ],
}
