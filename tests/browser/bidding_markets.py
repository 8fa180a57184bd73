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
    "unbounded_deficit": True,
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

# Ann can use three items, and would take two of some.
SIX_GOODS = {
    "binding": True,
    "top_value": 100,
    "goods": [{"name": name, "supply": 2} for name in ("Book", "Mug", "Pen", "Lamp", "Plant", "Clock")],
    "bidders": [
        marginal("ann", 3, Book=[73, 41], Mug=[45], Pen=[30, 12], Lamp=[88, 52], Plant=[37], Clock=[64]),
        marginal("b", 4, Book=[66, 58], Mug=[29, 21], Pen=[35], Lamp=[94, 71], Plant=[18], Clock=[47, 33]),
        marginal("c", 4, Book=[81], Mug=[53, 38], Pen=[24, 19], Lamp=[60], Plant=[49, 26], Clock=[77, 55]),
        marginal("d", 4, Book=[50, 23], Mug=[34], Pen=[42, 15], Lamp=[79, 44], Plant=[57, 31], Clock=[69]),
    ],
}
